"""Where a suite is, and what its files show before any of them is imported."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...harness.model.study import Study, Suite
from ...harness.suites.asv_discovery import module_files, prefix_of
from ...harness.suites.sources import (
    defined_names,
    is_named_for_pytest,
    pytest_files,
    python_files,
    text_of,
)

_CONFIGURATIONS = ("asv.conf.json", "asv.conf.jsonc")
_CODE = re.compile(r"^(import|from|def|class)\s|^\w+\s*=", re.MULTILINE)
_TEXT_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)


def locate_suite(folder: Path, patterns: Sequence[str], settings: dict[str, Any]) -> Suite:
    """Find a suite in `folder`, which has the benchmarks or the asv.conf.json that names theirs."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    for configuration in filter(Path.is_file, (folder / name for name in _CONFIGURATIONS)):
        text = _TEXT_OR_COMMENT.sub(lambda found: found[1] or "", text_of(configuration))
        stated = re.search(r'"benchmark_dir"\s*:\s*"([^"]*)"', text)
        named = folder / (stated[1] if stated else "benchmarks")
        if named.is_dir():
            folder = named
        if timeout := re.search(r'"default_benchmark_timeout"\s*:\s*(\d+(?:\.\d+)?)', text):
            settings = {"time_limit": float(timeout[1])} | settings
        break
    for pattern in patterns:
        try:
            re.compile(pattern)
        except re.error as error:
            raise InputError(f"{pattern!r} is no regular expression: {error}") from None
    return Suite(folder=str(folder.resolve()), patterns=list(patterns), settings=settings)


def suite_study(
    folder: Path, patterns: Sequence[str], settings: dict[str, Any], seed: int
) -> Study:
    suite = locate_suite(folder, patterns, settings)
    return Study(name="suite", title="suite", seed=seed, experiments=[], suite=suite)


def shared_places(suite: Suite) -> list[str]:
    """List what every version takes from the working tree.

    That is the suite, what it links to, and the files above it that pytest loads with it.
    """
    folder = Path(suite.folder)
    places = [folder]
    for file in module_files(folder).values():
        if not file.resolve().is_relative_to(folder):
            places.append(file.resolve())
    if has_pytest_benchmarks(suite):
        for parent in folder.parents:
            places.append(parent / "conftest.py")
            # One with code may be the project's own package, of which each version has a copy.
            if not _CODE.search(text_of(parent / "__init__.py")):
                places.append(parent / "__init__.py")
    return [str(place) for place in places if place.exists()]


def has_pytest_benchmarks(suite: Suite) -> bool:
    folder = Path(suite.folder)
    if pytest_files(folder):
        return True
    # Its tests may get the fixture through another one, unless it is a suite for asv.
    files = python_files(folder)
    is_mentioned = any("benchmark" in text_of(e) for e in filter(is_named_for_pytest, files))
    return is_mentioned and not any(map(_defines_asv_benchmark, files))


def modules_left_to_pytest(suite: Suite) -> list[str]:
    """Name the modules that are not searched for asv's benchmarks, which may be all."""
    if not has_pytest_benchmarks(suite):
        return []
    files = module_files(Path(suite.folder))
    of_pytest = [name for name, file in files.items() if is_named_for_pytest(file)]
    if any(_defines_asv_benchmark(files[name]) for name in files if name not in of_pytest):
        return of_pytest
    return list(files)


def ignored_files(suite: Suite) -> list[str]:
    """Name the files that seem to hold asv benchmarks, but lie in a folder that is no package."""
    folder = Path(suite.folder)
    searched = set(module_files(folder).values())
    ignored = []
    for file in python_files(folder):
        if file not in searched and not is_named_for_pytest(file) and _defines_asv_benchmark(file):
            ignored.append(str(file.relative_to(folder)))
    return ignored


def _defines_asv_benchmark(file: Path) -> bool:
    return any(prefix_of(name.rpartition(".")[2]) for name in defined_names(file))

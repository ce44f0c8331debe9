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
    uses_benchmark_fixture,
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
    named = filter(is_named_for_pytest, python_files(folder))
    return bool(pytest_files(folder)) or any(map(uses_benchmark_fixture, named))


def modules_left_to_pytest(suite: Suite) -> list[str]:
    """Name the modules that are not searched for asv's benchmarks, which may be all."""
    if not has_pytest_benchmarks(suite):
        return []
    files = module_files(Path(suite.folder))
    of_pytest = [name for name, file in files.items() if is_named_for_pytest(file)]
    if any(_defines_asv_benchmark(files[name]) for name in files if name not in of_pytest):
        return of_pytest
    return list(files)


def notes_on_ignored_files(suite: Suite) -> list[str]:
    """Name the files that seem to hold asv benchmarks, and are not searched for any."""
    folder = Path(suite.folder)
    modules = module_files(folder)
    of_pytest = {modules[name] for name in modules_left_to_pytest(suite)}
    reasons: dict[str, list[str]] = {}
    for file in filter(_defines_asv_benchmark, python_files(folder)):
        name = str(file.relative_to(folder))
        if file in of_pytest:
            reasons.setdefault("they are pytest's", []).append(name)
        elif file not in modules.values():
            reasons.setdefault("their folders have no __init__.py", []).append(name)
    return [
        f"Not searched for asv benchmarks, as {reason}: {', '.join(names)}."
        for reason, names in reasons.items()
    ]


def _defines_asv_benchmark(file: Path) -> bool:
    return any(prefix_of(name.rpartition(".")[2]) for name in defined_names(file))

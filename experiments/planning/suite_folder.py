"""Where a suite is, and what its files show before any of them is imported."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...harness.model.study import Suite
from ...harness.suites.asv_discovery import module_files, prefix_of

_CONFIGURATIONS = ("asv.conf.json", "asv.conf.jsonc")
_TEXT_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_DEFINITION = re.compile(r"^([ \t]*)(?:async\s+)?(def|class)\s+(\w+)", re.MULTILINE)


def locate_suite(folder: Path, patterns: Sequence[str], settings: dict[str, Any]) -> Suite:
    """Find a suite in `folder`, which has the benchmarks or the asv.conf.json that names theirs."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    for configuration in filter(Path.is_file, (folder / name for name in _CONFIGURATIONS)):
        text = _TEXT_OR_COMMENT.sub(lambda found: found[1] or "", _text_of(configuration))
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


def shared_places(suite: Suite) -> list[str]:
    """List what every version takes from the working tree: the suite, and what it links to."""
    folder = Path(suite.folder)
    places = [folder]
    for file in module_files(folder).values():
        if not file.resolve().is_relative_to(folder):
            places.append(file.resolve())
    return list(map(str, places))


def defined_names(file: Path) -> list[str]:
    """List a file's functions, as "function" or "Class.method". It need not be valid Python."""
    names = []
    owner = ""
    for indent, keyword, name in _DEFINITION.findall(_text_of(file)):
        if not indent:
            owner = f"{name}." if keyword == "class" else ""
        if keyword == "def":
            names.append(owner + name)
    return names


def ignored_files(suite: Suite) -> list[str]:
    """Name the files that seem to hold asv benchmarks, but lie in a folder that is no package."""
    folder = Path(suite.folder)
    searched = set(module_files(folder).values())
    ignored = []
    for file in _python_files(folder):
        if file not in searched and _defines_asv_benchmark(file):
            ignored.append(str(file.relative_to(folder)))
    return ignored


def _defines_asv_benchmark(file: Path) -> bool:
    return any(prefix_of(name.rpartition(".")[2]) for name in defined_names(file))


def _python_files(folder: Path) -> list[Path]:
    """List the files of Python, but not those in hidden folders such as .asv/."""
    files = sorted(folder.rglob("*.py"))
    return [file for file in files if "/." not in f"/{file.relative_to(folder)}"]


def _text_of(file: Path) -> str:
    return file.read_text("utf-8", "replace") if file.is_file() else ""

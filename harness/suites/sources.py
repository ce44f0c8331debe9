"""What a suite's files show without being imported. They need not even be valid Python."""

import re
from pathlib import Path

_DEFINITION = re.compile(r"^([ \t]*)(?:async\s+)?(def|class)\s+(\w+)", re.MULTILINE)
_PYTEST_BENCHMARK = re.compile(
    r"def test\w*\((?:[^)]*[\s,])?(?:codspeed_)?benchmark\s*[,:)]|mark\.(?:codspeed_)?benchmark\b"
)
_PYTEST_NAME = re.compile(r"test_.*|.*_test|conftest")


def python_files(folder: Path) -> list[Path]:
    """List the files of Python, but not those in hidden folders such as .asv/."""
    files = sorted(folder.rglob("*.py"))
    return [file for file in files if "/." not in f"/{file.relative_to(folder)}"]


def pytest_files(folder: Path) -> list[Path]:
    """List the files that plainly hold a benchmark for pytest. Others may get one by a fixture."""
    files = [file for file in python_files(folder) if file.name != "conftest.py"]
    return [file for file in files if _PYTEST_BENCHMARK.search(text_of(file))]


def is_named_for_pytest(file: Path) -> bool:
    return bool(_PYTEST_NAME.fullmatch(file.stem))


def defined_names(file: Path) -> list[str]:
    """List a file's functions, as "function" or "Class.method"."""
    names = []
    owner = ""
    for indent, keyword, name in _DEFINITION.findall(text_of(file)):
        if not indent:
            owner = f"{name}." if keyword == "class" else ""
        if keyword == "def":
            names.append(owner + name)
    return names


def text_of(file: Path) -> str:
    return file.read_text("utf-8", "replace") if file.is_file() else ""

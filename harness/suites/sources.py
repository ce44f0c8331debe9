"""What a suite's files show without being imported. They need not even be valid Python."""

import re
from pathlib import Path

_DEFINITION = re.compile(r"^([ \t]*)(?:async\s+)?(def|class)\s+(\w+)", re.MULTILINE)
_MARK = r"mark\.(?:codspeed_)?benchmark\b"
# A function's name, and its parameters as far as the fixture.
_TAKES_FIXTURE = r"\w*\((?:[^)]*[\s,])?(?:codspeed_)?benchmark\s*[,:)]"
_PYTEST_BENCHMARK = re.compile(rf"def (?:test|bench){_TAKES_FIXTURE}|{_MARK}")
_ANY_USE = re.compile(rf"def {_TAKES_FIXTURE}|{_MARK}")
_PYTEST_NAME = re.compile(r"test_.*|.*_test|conftest")


def python_files(folder: Path) -> list[Path]:
    """List the files of Python, but not those in hidden folders such as .asv/."""
    files = sorted(folder.rglob("*.py"))
    return [file for file in files if "/." not in f"/{file.relative_to(folder)}"]


def pytest_files(folder: Path) -> list[Path]:
    """List the files that plainly hold a benchmark for pytest. Others may get one by a fixture."""
    files = [file for file in python_files(folder) if file.name != "conftest.py"]
    return [file for file in files if _PYTEST_BENCHMARK.search(text_of(file))]


def uses_benchmark_fixture(file: Path) -> bool:
    """Tell whether any function of a file takes the fixture, as another fixture may."""
    return bool(_ANY_USE.search(text_of(file)))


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

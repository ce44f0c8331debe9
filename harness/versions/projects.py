"""The Python projects in a checkout, and which of them a study needs built."""

import importlib.metadata
import json
import os
import tomllib
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ...algorithms.errors import InputError

_NOT_OWN = {"node_modules", "site-packages", "tests", "test", "vendor", "third_party"}
_DEEPEST = 3


class BuildError(InputError):
    pass


def is_project(folder: Path) -> bool:
    project = folder / "pyproject.toml"
    try:
        tables = tomllib.loads(project.read_text("utf-8-sig")) if project.is_file() else {}
    except ValueError as error:
        raise BuildError(f"pyproject.toml: {error}") from None
    return "project" in tables or "build-system" in tables or (folder / "setup.py").is_file()


def subprojects(top: Path) -> list[Path]:
    """Relative to `top`, which is not among them."""
    found = []
    for parent, folders, files in os.walk(top):
        relative = Path(parent).relative_to(top)
        is_deep = len(relative.parts) == _DEEPEST or "pyvenv.cfg" in files
        folders[:] = [f for f in folders if not (is_deep or f.startswith(".") or f in _NOT_OWN)]
        if relative.parts and {"pyproject.toml", "setup.py"} & set(files):
            found.append(relative)
    return sorted(found)


def importable_names(project: Path) -> set[str]:
    roots = [project, project / "src"]
    packages = {path.parent.name for root in roots for path in root.glob("*/__init__.py")}
    modules = {path.stem for root in roots for path in root.glob("*.py")}
    return (packages | modules) - {"setup", "conftest", "tests", "test", "__init__"}


def needed_subprojects(top: Path, imported: Collection[str]) -> list[Path]:
    """Those that the user has installed from here, and those whose modules the study imports."""
    installed = set()
    for distribution in importlib.metadata.distributions():
        url = urlsplit(json.loads(distribution.read_text("direct_url.json") or "{}").get("url", ""))
        if url.scheme == "file" and (path := Path(unquote(url.path)).resolve()).is_relative_to(top):
            installed.add(path.relative_to(top))
    return [
        project
        for project in subprojects(top)
        if project in installed or importable_names(top / project) & set(imported)
    ]

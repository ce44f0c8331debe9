"""The Python projects among a repository's files, as far as they show without being built."""

import ast
import configparser
import contextlib
import tomllib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any, Literal

from packaging.utils import InvalidName, canonicalize_name

from ...algorithms.errors import InputError

ROOT = Path()
_IN_EVERY_PROJECT = {"setup", "conftest", "tests", "test"}  # so they tell no two apart


class BuildError(InputError):
    pass


@dataclass(frozen=True)
class Project:
    folder: Path  # relative to the repository's top
    names: list[str]  # its own; or where only a build would tell that, those of its modules
    modules: set[str]
    # "unstated": it names no way to build it, and may be an application.
    kind: Literal["package", "application", "unstated"]
    dependencies: list[str] = field(default_factory=list)
    build_requires: list[str] = field(default_factory=list)


def find_projects(top: Path, files: Collection[Path]) -> list[Project]:
    """Find the projects at any depth, the shallowest first. `files` are relative to `top`."""
    folders = {path.parent for path in files if path.name == "pyproject.toml"}
    for script in files:
        if script.name != "setup.py":
            continue
        # Inside a package it is a module like any other.
        if script.parent == ROOT or not (top / script).with_name("__init__.py").exists():
            folders.add(script.parent)
    projects = []
    for folder in sorted(folders, key=lambda each: (len(each.parts), each)):
        if project := _read_project(top, folder, modules_under(folder, files)):
            projects.append(project)
    return projects


def modules_under(folder: Path, files: Iterable[Path]) -> set[str]:
    """Name the modules that can be imported from the folder, or from its src/."""
    inside = [path.relative_to(folder) for path in files if path.is_relative_to(folder)]
    paths = [path.relative_to("src") if path.parts[0] == "src" else path for path in inside]
    return {name for name in module_names(paths) if name.split(".")[0] not in _IN_EVERY_PROJECT}


def module_names(files: Iterable[PurePath]) -> set[str]:
    """Name the outermost package or module of each file. A shared namespace does not count."""
    modules = {
        (*path.parent.parts, path.name.split(".")[0])
        for path in files
        if path.suffix in (".py", ".so")
    }
    names = set()
    for parts in modules:
        packages = (parts[:n] for n in range(1, len(parts)) if (*parts[:n], "__init__") in modules)
        outermost = next(packages, parts)
        if all(part.isidentifier() for part in outermost) and outermost != ("__init__",):
            names.add(".".join(outermost))
    return names


def _read_project(top: Path, folder: Path, modules: set[str]) -> Project | None:
    tables: dict[str, Any] = {}
    try:
        file = top / folder / "pyproject.toml"
        if file.is_file():
            tables = tomllib.loads(file.read_text("utf-8-sig"))
    except ValueError as error:
        if folder == ROOT:
            raise BuildError(f"pyproject.toml: {error}") from None
        tables = {"build-system": {}}  # it may be a template; if it is needed, pip reports it
    project = table_at(tables, "project")
    uv = table_at(tables, "tool", "uv")
    poetry = table_at(tables, "tool", "poetry")
    has_script = (top / folder / "setup.py").is_file()
    if not (project or poetry or has_script or "build-system" in tables):
        return None
    kind = "unstated"
    if uv.get("package") is False or poetry.get("package-mode") is False:
        kind = "application"
    elif has_script or "build-system" in tables or table_at(tables, "tool", "setuptools"):
        kind = "package"
    elif not project:  # it has only Poetry's tables, which pip's default build would ignore
        kind = "application"
    stated = project.get("name") or poetry.get("name") or setuptools_name(top / folder)
    candidates = [stated] if stated else sorted(each for each in modules if "." not in each)
    names = []
    for name in candidates:
        with contextlib.suppress(InvalidName, TypeError):
            names.append(canonicalize_name(name, validate=True))
    # A folder such as python/ may hold the package of the project's name.
    lasts = (module.rpartition(".")[2] for module in modules if module.count(".") == 1)
    modules = modules | {last for last in lasts if canonicalize_name(last) in names}
    dependencies = project.get("dependencies", [])
    build_requires = table_at(tables, "build-system").get("requires", [])
    return Project(folder, names, modules, kind, dependencies, build_requires)


def table_at(tables: Any, *keys: str) -> dict[str, Any]:
    """Follow some keys into nested tables. Whatever is no table counts as an empty one."""
    for key in keys:
        tables = tables.get(key) if isinstance(tables, dict) else None
    return tables if isinstance(tables, dict) else {}


def setuptools_name(folder: Path) -> Any:
    with contextlib.suppress(configparser.Error, ValueError):
        settings = configparser.ConfigParser(interpolation=None)
        settings.read(folder / "setup.cfg", "utf-8")
        return settings.get("metadata", "name")
    with contextlib.suppress(OSError, SyntaxError, ValueError):
        for node in ast.walk(ast.parse((folder / "setup.py").read_bytes())):
            if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("setup"):
                values = (each.value for each in node.keywords if each.arg == "name")
                return next(map(ast.literal_eval, values), None)
    return None

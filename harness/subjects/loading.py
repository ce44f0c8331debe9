"""Importing the function that a subject names."""

import functools
import importlib
import importlib.util
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

IMPORT_FAILURE = "on import: "


class MissingSubject(Exception):
    """The file, module or function is not there."""


@functools.cache
def load_function(target: str) -> Callable[..., Any]:
    location, _, name = target.rpartition(":")
    found: Any = _import_file(Path(location)) if location.endswith(".py") else _import(location)
    for part in name.split("."):
        if not hasattr(found, part):
            raise MissingSubject(f"{location} has no {name}")
        found = getattr(found, part)
    if not callable(found):
        raise MissingSubject(f"{name} in {location} is not a function")
    return found


def _import(module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if f"{module}.".startswith(f"{error.name}."):
            raise MissingSubject(f"no module named {module}") from None
        raise


@functools.cache
def _import_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise MissingSubject(f"{path}: no such file")
    root = package_root(path)
    if root != path.parent:  # imported by its full name, so that its relative imports work
        sys.path.insert(0, str(root))
        sys.path.append(str(path.parent))
        module = _import(".".join(path.relative_to(root).with_suffix("").parts))
        if Path(module.__file__ or "").resolve() == path.resolve():
            return module
    sys.path.insert(0, str(path.parent))
    name = path.stem
    while name in sys.modules:
        name += "_"
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def package_root(path: Path) -> Path:
    """The folder that a file's imports start from: above its package, if it is in one."""
    folder = path.parent
    while (folder / "__init__.py").is_file() and folder.name.isidentifier():
        folder = folder.parent
    return folder

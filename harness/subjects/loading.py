"""Importing the function that a subject names."""

import contextlib
import functools
import importlib
import importlib.machinery
import importlib.util
import inspect
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from ..failures import CellFailure
from .moved import other_names

PICKLE = ".pickle"  # a callable that came from Python and cannot be imported


class MissingSubject(CellFailure):
    """The file, module or function is not there."""

    def __init__(self, detail: str) -> None:
        super().__init__("missing", detail)

    def __reduce__(self) -> tuple[Any, ...]:
        # It is unpickled as its base class, since its own constructor takes other arguments.
        return CellFailure, self.args


def file_of(address: str) -> Path | None:
    location = address.rpartition(":")[0]
    return Path(location) if location.endswith((".py", PICKLE)) else None


@functools.cache
def load_function(address: str) -> Callable[..., Any]:
    try:
        return _load(address)
    except MissingSubject:
        for other in other_names(address):
            with contextlib.suppress(MissingSubject):
                return _load(other)
        raise


def source_file(function: Any) -> str:
    """Name the file that holds a callable's own lines, or return "" for native code."""
    while hasattr(function, "func"):  # a partial
        function = function.func
    function = inspect.unwrap(function)
    if not inspect.isroutine(function):  # an object that can be called
        function = type(function).__call__
    return getattr(getattr(function, "__code__", None), "co_filename", "")


def _load(address: str) -> Callable[..., Any]:
    location, _, name = address.rpartition(":")
    file = file_of(address)
    if file and file.suffix == PICKLE:
        return pickle.loads(file.read_bytes())
    found: Any = _import_file(file) if file else _import(location)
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
        if f"{module}.".startswith(f"{error.name}."):  # and not some module that it imports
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
        # The import may have found another package of the same name.
        if Path(module.__file__ or "").resolve() == path.resolve():
            return module
    sys.path.insert(0, str(path.parent))
    name = _unused_name(path.stem)
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    sys.modules[name] = module
    spec.loader.exec_module(module)
    return module


def import_from_folder(folder: str, module: str) -> ModuleType:
    """Import a module of a suite, given by its name inside the suite's folder."""
    return importlib.import_module(".".join(filter(None, (_package_of(folder), module))))


@functools.cache
def _package_of(folder: str) -> str:
    """Make the suite importable, without the working tree beside it, and return its name."""
    name = _unused_name(re.sub(r"\W", "_", Path(folder).name))
    first = Path(folder, "__init__.py")
    if first.is_file():
        spec = importlib.util.spec_from_file_location(name, first)
    else:
        spec = importlib.machinery.ModuleSpec(name, None, is_package=True)
        sys.path.append(folder)  # loose scripts import each other by their plain names
    assert spec
    spec.submodule_search_locations = [folder]
    package = importlib.util.module_from_spec(spec)
    sys.modules[name] = package
    try:
        if spec.loader:
            spec.loader.exec_module(package)
    except BaseException:
        del sys.modules[name]
        raise
    return name


def _unused_name(name: str) -> str:
    while name in sys.modules or name in sys.stdlib_module_names:
        name += "_"
    return name


def package_root(path: Path) -> Path:
    """Find the folder that a file's imports start from: above its package, if it is in one."""
    folder = path.parent
    while (folder / "__init__.py").is_file() and folder.name.isidentifier():
        folder = folder.parent
    return folder

"""Telling when a version fails on a package that it has borrowed from our own environment."""

import importlib.metadata
import sys
import traceback
from types import ModuleType

from ..failures import CellFailure
from .import_guard import lies_in


def hint_on_borrowed(error: BaseException, version_folder: str) -> str:
    """Make a clause that blames a borrowed package, if one lacks a name that the version uses."""
    while isinstance(error, CellFailure) and error.__context__:  # our own wrapping of it
        error = error.__context__
    module = _module_lacking_a_name(error)
    file = getattr(module, "__file__", None) or ""
    if not module or "-packages/" not in file or lies_in(file, [version_folder]):
        return ""
    top = module.__name__.partition(".")[0]
    name = importlib.metadata.packages_distributions().get(top, [""])[0]
    if not name:
        return ""
    version = importlib.metadata.version(name)
    return (
        f"; the cause is {name} {version}, which this version borrows from chordalbench's "
        f"environment; install a {name} there that suits it"
    )


def _module_lacking_a_name(error: BaseException) -> ModuleType | None:
    if isinstance(error, ImportError):
        name = error.name or ""
        return sys.modules.get(name) or sys.modules.get(name.rpartition(".")[0])
    if not isinstance(error, AttributeError):
        return None
    if isinstance(error.obj, ModuleType):
        return error.obj
    # A module's own __getattr__ may raise it, to say that a name was removed.
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    if frames and frames[-1].f_code.co_qualname == "__getattr__":
        return sys.modules.get(frames[-1].f_globals.get("__name__", ""))
    return None

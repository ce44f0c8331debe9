"""The decorator that compiles a kernel, with a cache that cannot go stale."""

import functools
import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event
from numba.misc.appdirs import AppDirs
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, and keep the machine code on disk.

    Numba notices a change to a kernel's own file only, so the cache folder is named after
    every file that it imports as well. Kernels must also run as plain Python: the steps meter
    counts their lines with the JIT off.
    """
    settings = cast(Any, config)
    usual_folder = settings.CACHE_DIR
    settings.CACHE_DIR = _cache_folder(function.__module__, function.__code__.co_filename)
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    finally:
        settings.CACHE_DIR = usual_folder


def watch_compiler(notify: Callable[[bool], None]) -> None:
    """Call `notify(True)` whenever Numba starts to compile, and `notify(False)` when it stops."""

    class Watcher(event.Listener):
        depth = 0

        def on_start(self, event: event.Event) -> None:
            self.depth += 1
            if self.depth == 1:
                notify(True)

        def on_end(self, event: event.Event) -> None:
            self.depth -= 1
            if self.depth == 0:
                notify(False)

    event.register("numba:compile", Watcher())


@functools.cache
def _cache_folder(module: str, filename: str) -> str:
    source = Path(filename)
    digest = hashlib.sha256(module.encode())
    for path in sorted(_with_imports(source)):
        digest.update(path.read_bytes())
    if os.environ.get("NUMBA_CACHE_DIR"):
        root = Path(os.environ["NUMBA_CACHE_DIR"])
    elif os.access(source.parent, os.W_OK):
        root = source.parent / "__pycache__"
    else:
        root = Path(AppDirs("numba", appauthor=False).user_cache_dir)
    return str(root / "kernels" / f"{source.stem}-{digest.hexdigest()[:16]}")


def _with_imports(source: Path) -> set[Path]:
    found, waiting = {source}, [source]
    while waiting:
        fresh = _direct_imports(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    return found


@functools.cache
def _direct_imports(source: Path) -> frozenset[Path]:
    stems = (
        source.parents[len(dots) - 1].joinpath(*name.decode().split("."))
        for dots, name in _RELATIVE_IMPORT.findall(source.read_bytes())
    )
    paths = (path for stem in stems for path in (stem.with_suffix(".py"), stem / "__init__.py"))
    return frozenset(path for path in paths if path.is_file())

"""The decorator that compiles a kernel, with a cache that cannot go stale."""

import contextlib
import functools
import hashlib
import importlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, TypeVar, cast

from numpy.typing import NDArray

from .counting import IS_ON, add_counters, counting_pipeline

Array = NDArray[Any]
Records = Any  # a structured array, whose fields a kernel reads as attributes
Function = TypeVar("Function", bound=Callable[..., Any])
Activity = Literal["loading", "compiling"] | None

_RELATIVE_IMPORT = re.compile(rb"^from (\.+)([\w.]+) import", re.MULTILINE)
_waiting_for_numba: list[Callable[[], None]] = []
_watchers: list[Callable[[Activity], None]] = []


def kernel(function: Function) -> Function:
    """Compile `function` at its first call, and keep the machine code on disk.

    Numba notices a change to a kernel's own file only, so the cache folder is named after
    every file that it imports as well.
    """
    return cast(Function, _Kernel(function))


class _Kernel:
    """Stands in until the first call, so that a process which runs no kernel loads no Numba."""

    def __init__(self, function: Any) -> None:
        self.py_func = function
        functools.update_wrapper(self, function)
        if IS_ON:
            when_numba_loads(lambda: add_counters(function))

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)

    @property
    def _numba_type_(self) -> Any:  # how Numba types a call from another kernel
        return self._dispatcher._numba_type_

    @functools.cached_property
    def _dispatcher(self) -> Any:
        numba, function = load_numba(), self.py_func
        folder = _cache_folder(function.__module__, function.__code__.co_filename)
        usual_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        build = {"pipeline_class": counting_pipeline()} if IS_ON else {"nogil": True}
        try:
            dispatcher = numba.njit(cache=bool(folder), **build)(function)
        finally:
            numba.config.CACHE_DIR = usual_folder
        if function.__globals__.get(function.__name__) is self:
            function.__globals__[function.__name__] = dispatcher
        return dispatcher


def when_numba_loads(action: Callable[[], None]) -> None:
    if load_numba.cache_info().currsize:
        action()
    else:
        _waiting_for_numba.append(action)


def watch_compiler(notify: Callable[[Activity], None]) -> Callable[[], None]:
    """Call `notify` whenever Numba starts to load or compile code, and with None when it stops.

    Returns a function that ends the watch.
    """
    _watchers.append(notify)
    return lambda: _watchers.remove(notify)


@functools.cache
def load_numba() -> Any:
    activities: list[Activity] = [None]

    def announce(begun: Activity) -> None:
        before = "compiling" if "compiling" in activities else activities[-1]
        activities.append(begun) if begun else activities.pop()
        if (now := "compiling" if "compiling" in activities else activities[-1]) != before:
            for notify in _watchers:
                notify(now)

    announce("loading")
    numba, event = map(importlib.import_module, ("numba", "numba.core.event"))

    class Listener(event.Listener):
        def __init__(self, activity: Activity) -> None:
            self.activity: Activity = activity

        def on_start(self, _: Any) -> None:
            announce(self.activity)

        def on_end(self, _: Any) -> None:
            announce(None)

    event.register("numba:compile", Listener("compiling"))
    event.register("numba:compiler_lock", Listener("loading"))
    while _waiting_for_numba:
        _waiting_for_numba.pop()()
    announce(None)
    return numba


@functools.cache
def _cache_folder(module: str, filename: str) -> str:
    """Empty where nothing can be written: every process then compiles for itself."""
    from numba.misc.appdirs import AppDirs

    source = Path(filename)
    digest = hashlib.sha256(f"{module} {IS_ON}".encode())
    for path in sorted(_with_imports(source)):
        digest.update(path.read_bytes())
    roots = [
        os.environ.get("NUMBA_CACHE_DIR"),
        source.parent / "__pycache__",
        AppDirs("numba", appauthor=False).user_cache_dir,
    ]
    for root in filter(None, roots):
        folder = Path(root, "kernels", f"{source.stem}-{digest.hexdigest()[:16]}")
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return str(folder)
    return ""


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

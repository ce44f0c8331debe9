"""Turning a callable from Python into an address that a worker can load."""

import ast
import functools
import inspect
import marshal
import os
import pickle
import re
import sys
from collections.abc import Callable
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from ...algorithms.errors import InputError
from ...harness.subjects.builtin import SUBJECTS
from ...harness.subjects.loading import PICKLE
from ...harness.worker.client import IN_WORKER

# The type of a cached function has no public name.
_CACHED = type(functools.cache(len))


def refuse_in_worker(function: str) -> None:
    if IN_WORKER in os.environ:
        raise InputError(
            f'a worker imports your file, so call {function} under if __name__ == "__main__"'
        )


def name_of(function: Any) -> str:
    while not hasattr(function, "__qualname__") and hasattr(function, "func"):
        function = function.func
    return getattr(function, "__qualname__", type(function).__name__).rpartition("<locals>.")[2]


def address_of(function: str | Callable[..., Any], scratch: Path) -> str:
    """Give a function an address: its name if a worker can import it, or a pickle in `scratch`."""
    if isinstance(function, str):
        return function
    if not callable(function):
        raise InputError(f"expected a function or its name, not {type(function).__name__}")
    if address := _importable(function):
        return address
    # Each pickle gets the next free number.
    path = scratch / f"{len(list(scratch.iterdir()))}{PICKLE}"
    # A test module, for one, cannot be imported by its name.
    own = [module for module in _modules_of(function) if not _is_installed(module)]
    try:
        for module in own:
            cloudpickle.register_pickle_by_value(module)
        with path.open("wb") as stream:
            _Pickler(stream).dump(function)
    except (pickle.PicklingError, TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"{name_of(function)} cannot be sent to a worker ({error}); define it at the top level "
            'of a module, or call validate under if __name__ == "__main__"'
        ) from None
    finally:
        for module in own:
            if module.__name__ in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.unregister_pickle_by_value(module)
    return f"{path}:{re.sub(r'[^A-Za-z0-9_]+', '', name_of(function)) or 'function'}"


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):  # cloudpickle drops the file's name, which a culprit needs
            return marshal.loads, (marshal.dumps(obj),)
        if isinstance(obj, _CACHED) and not _is_installed(sys.modules.get(obj.__module__)):
            # It would be pickled by its name. This function is local, so it is pickled whole.
            def cache_again(function: Any, options: dict[str, Any]) -> Any:
                return functools.lru_cache(**options)(function)

            return cache_again, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _importable(function: Any) -> str | None:
    """Find the address under which a worker can import this very function, if there is one."""
    module = inspect.getmodule(function)
    # No module has a "<>", so a callable without a name is pickled.
    name = getattr(function, "__qualname__", "<>")
    found = module
    for part in name.split("."):
        found = getattr(found, part, None)
    if module is None or found is not function:
        return None
    if module.__name__.startswith("chordalbench.") and name in SUBJECTS:
        return name
    if _is_installed(module):
        return f"{module.__name__}:{name}"
    file = getattr(module, "__file__", None) or ""
    is_safe = file.endswith(".py") and (module.__name__ != "__main__" or _is_guarded(file, name))
    return f"{file}:{name}" if is_safe else None


def _is_guarded(script: str, name: str) -> bool:
    """Tell whether importing the running script defines `name`, and does not come back here."""
    try:
        statements = ast.parse(Path(script).read_bytes()).body
    except (OSError, SyntaxError):
        return False
    is_defined = any(getattr(each, "name", None) == name.partition(".")[0] for each in statements)
    guards = [
        range(each.lineno, (each.end_lineno or 0) + 1)
        for each in statements
        if isinstance(each, ast.If) and "__name__" in ast.unparse(each.test)
    ]
    running_lines = [
        frame.lineno
        for frame in inspect.stack(0)
        if frame.function == "<module>" and frame.frame.f_globals.get("__name__") == "__main__"
    ]
    return is_defined and any(line in guard for line in running_lines for guard in guards)


def _is_installed(module: ModuleType | None) -> bool:
    top = (module.__name__ if module else "__main__").partition(".")[0]
    file = getattr(module, "__file__", None) or ""
    # That matches site-packages, and Debian's dist-packages.
    is_library = top == "chordalbench" or top in sys.stdlib_module_names or "-packages/" in file
    return top != "__main__" and is_library


def _modules_of(function: Any) -> set[ModuleType]:
    parts = [function, *getattr(function, "args", ()), getattr(function, "__self__", None)]
    modules = {inspect.getmodule(part) for part in parts if part is not None}
    inner = _modules_of(function.func) if isinstance(function, functools.partial) else set()
    return {each for each in modules if each and each.__name__ != "__main__"} | inner

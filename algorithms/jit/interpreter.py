"""Running a kernel as plain Python, which answers a small input sooner than compiling does."""

import functools
import time
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np

from .widening import widened_code

# A uint64 is left as it is: kernels use it for sets of bits, which Python's integers would sign.
_WIDE: dict[type, type] = {np.bool_: bool}
_WIDE |= dict.fromkeys((np.int8, np.int16, np.int32, np.int64, np.longlong), int)
_WIDE |= dict.fromkeys((np.uint8, np.uint16, np.uint32), int)
_made: dict[Any, Callable[..., Any]] = {}  # the rewritten form of each kernel
_deadline = 0.0


class GaveUp(Exception):
    """The kernel must be compiled after all. Its arguments are as they were."""


def interpret(function: Any, arguments: tuple[Any, ...], seconds: float) -> Any:
    """Run a kernel's Python function. Raises GaveUp if it takes over `seconds` or fails.

    A failure may be Python's alone, as when Numba would let a number wrap around. If it is not,
    the compiled kernel fails in its turn.
    """
    global _deadline
    written = [each for each in arguments if isinstance(each, np.ndarray) and each.flags.writeable]
    saved = [each.copy() for each in written]
    try:
        plain = _plain(function)
        _deadline = time.monotonic() + seconds
        with np.errstate(all="ignore"):
            return plain(*map(_as_argument, arguments))
    except Exception as error:
        for array, before in zip(written, saved, strict=True):
            array[...] = before
        raise GaveUp from error


def _as_argument(value: Any) -> Any:
    """Convert an argument. A structured array becomes ctypes, whose fields are attributes too."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        return (_structure(value.dtype) * len(value)).from_buffer(value)
    return _widen(value)


@functools.cache
def _structure(dtype: np.dtype) -> Any:
    return np.ctypeslib.as_ctypes_type(dtype)


def _widen(value: Any) -> Any:
    wide = _WIDE.get(type(value))
    return wide(value) if wide else value


def _view(array: Any, axes: int) -> Any:
    """Wrap an array in a memoryview, which gives Python's integers and refuses an overflow."""
    if type(array) is np.ndarray and array.ndim == axes and array.dtype.type in _WIDE:
        return array.data
    return array


def _range_in_time(*bounds: int) -> range:
    """Stand in for `range`, and read the clock: every long computation starts many loops."""
    if time.monotonic() > _deadline:
        raise TimeoutError
    return range(*bounds)


def _plain(function: Any) -> Callable[..., Any]:
    """Return the rewritten function, whose calls to other kernels go to rewritten ones too."""
    if function not in _made:
        names = function.__globals__ | {"_view": _view, "_widen": _widen, "range": _range_in_time}
        _made[function] = FunctionType(widened_code(function), names)
        for name in function.__code__.co_names:
            if hasattr(names.get(name), "py_func"):
                names[name] = _plain(names[name].py_func)
    return _made[function]

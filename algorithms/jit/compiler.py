"""The decorator of a kernel, and the choice between compiling it and running it as plain Python."""

import contextlib
import functools
import importlib
import os
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, Literal, TypeVar, cast

from numpy.typing import NDArray

from .counting import IS_COUNTING, add_counters, counting_pipeline
from .kernel_cache import cache_folder, is_cached

Array = NDArray[Any]
Records = Any  # a structured array, whose fields a kernel reads as attributes
Function = TypeVar("Function", bound=Callable[..., Any])
Activity = Literal["loading", "compiling"] | None
# Which calls may run as plain Python. By default only the first call of a kernel that was never
# compiled, so that whoever times a repeated call times machine code.
Interpreted = Literal["none", "first", "any"]

ALWAYS_COMPILE = "CHORDALBENCH_ALWAYS_COMPILE"  # set to 1 in every process that measures
# Plain Python gets about as long as the alternative would take, so it at most doubles the wait.
_COMPILE_SECONDS = 3.0  # for one kernel
_LOAD_SECONDS = 0.6  # for Numba itself, and so for all cached kernels together
_SECONDS_PER_ELEMENT = 4e-6  # in the arguments; too large an input is not even tried

_interpreted: Interpreted = "first"
_waiting_for_numba: list[Callable[[], None]] = []
_watchers: list[Callable[[Activity], None]] = []


def kernel(function: Function) -> Function:
    """Compile `function` when that pays, and keep the machine code on disk."""
    return cast(Function, _Kernel(function))


def inlined_kernel(function: Function) -> Function:
    """Make a kernel that is inlined, since a call in a hot loop counts references to its arrays."""
    return cast(Function, _Kernel(function, forceinline=True))


def lean_kernel(function: Function) -> Function:
    """Make a kernel that counts no references, so that rows are free to take and to pass on.

    It cannot make an array, or return one.
    """
    return cast(Function, _Kernel(function, _nrt=False))


def inlined_lean_kernel(function: Function) -> Function:
    """Make a kernel that counts no references, and is inlined too."""
    return cast(Function, _Kernel(function, _nrt=False, forceinline=True))


@contextlib.contextmanager
def interpreting(calls: Interpreted) -> Iterator[None]:
    global _interpreted
    before = _interpreted
    _interpreted = calls
    try:
        yield
    finally:
        _interpreted = before


class _Kernel:
    """A stand-in for a kernel until it is compiled, so that Numba is loaded only when needed."""

    _spent_by_all = 0.0  # seconds as plain Python

    def __init__(self, function: Any, **options: bool) -> None:
        self.py_func = function  # as Numba's own dispatcher calls it
        self._options = {"no_cfunc_wrapper": True, **options}
        self._is_compiled = False
        self._was_called = False
        self._spent = 0.0
        functools.update_wrapper(self, function)
        if IS_COUNTING:
            when_numba_loads(lambda: add_counters(function))

    def __call__(self, *arguments: Any) -> Any:
        if self._is_compiled:
            return self._dispatcher(*arguments)
        seconds = self._seconds_to_interpret()
        self._was_called = True
        elements = sum(getattr(each, "size", 1) for each in arguments)
        if seconds > _SECONDS_PER_ELEMENT * elements:
            from .interpreter import GaveUp, interpret

            start = time.monotonic()
            try:
                with contextlib.suppress(GaveUp):
                    return interpret(self.py_func, arguments, seconds)
            finally:
                self._spent += time.monotonic() - start
                _Kernel._spent_by_all += time.monotonic() - start
        return self._dispatcher(*arguments)

    def _seconds_to_interpret(self) -> float:
        """Say how long this call may run as plain Python before we turn to machine code."""
        if _interpreted == "none" or IS_COUNTING or os.environ.get(ALWAYS_COMPILE) == "1":
            return 0
        if threading.current_thread() is not threading.main_thread():  # threads share arrays
            return 0
        if not is_cached(self.py_func):
            is_allowed = _interpreted == "any" or not self._was_called
            return _COMPILE_SECONDS - self._spent if is_allowed else 0
        if _interpreted == "any" and not _is_numba_loaded():
            return _LOAD_SECONDS - _Kernel._spent_by_all
        return 0

    @property
    def _numba_type_(self) -> Any:  # how Numba types a call from another kernel
        return self._dispatcher._numba_type_

    @functools.cached_property
    def _dispatcher(self) -> Any:
        numba = load_numba()
        function = self.py_func
        folder = cache_folder(function)
        usual_folder = numba.config.CACHE_DIR
        # Numba reads this setting as it decorates a function, so it is swapped only for that.
        numba.config.CACHE_DIR = folder
        build = {"pipeline_class": counting_pipeline()} if IS_COUNTING else {"nogil": True}
        try:
            dispatcher = numba.njit(cache=bool(folder), **self._options, **build)(function)
        finally:
            numba.config.CACHE_DIR = usual_folder
        # Under NUMBA_DISABLE_JIT, Numba returns the function itself.
        if dispatcher is not function:
            _ignore_literals(dispatcher, numba)
        self._is_compiled = True
        # From now on its own module calls the compiled code directly, and not through this
        # stand-in.
        if function.__globals__.get(function.__name__) is self:
            function.__globals__[function.__name__] = dispatcher
        return dispatcher


def _ignore_literals(dispatcher: Any, numba: Any) -> None:
    """Stop Numba from compiling a kernel anew for each constant that another one passes to it."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, keywords: template(
        tuple(map(numba.types.unliteral, types)), keywords
    )


def _is_numba_loaded() -> bool:
    return load_numba.cache_info().currsize > 0


def when_numba_loads(action: Callable[[], None]) -> None:
    if _is_numba_loaded():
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

    def current() -> Activity:
        # Activities nest, and loading inside a compilation counts as compiling.
        return "compiling" if "compiling" in activities else activities[-1]

    def announce(begun: Activity) -> None:
        """Note that an activity has begun or, with None, that the latest one has ended."""
        before = current()
        if begun:
            activities.append(begun)
        else:
            activities.pop()
        now = current()
        if now != before:
            for notify in list(_watchers):
                notify(now)

    announce("loading")
    numba = importlib.import_module("numba")
    event = importlib.import_module("numba.core.event")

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

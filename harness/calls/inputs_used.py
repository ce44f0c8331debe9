"""What a function does with its input: whether it looks at it, or keeps its answer there."""

from collections.abc import Callable
from typing import Any

from .python_call import PythonCall
from .stopwatch import Stopwatch

_CLEAR_SAVING = 5  # times; cache misses alone slow a call on a new input by less than this
_TIMER_NOISE = 5e-6  # seconds
_QUICK_CALL = 1e-3  # seconds; such a call is timed twice, as that costs little


def ignores_input(call: PythonCall) -> bool:
    """Tell whether it takes any object at all. A warm-up would then be the real call."""
    stand_ins = [object() for _ in call.arguments()]
    try:
        with call.limits():
            call.function(*stand_ins)
    except Exception:
        return False
    return True


def keeps_answer_in_input(call: PythonCall) -> bool:
    """Tell whether a used input is far quicker than a new one, as when native code sets a flag.

    No fingerprint shows such a change. The latest call must have been on a new input.
    """
    first = call.seconds
    repeat = 0.0
    # Several new inputs in a row must be slow, since noise can slow any one.
    for _ in range(3):
        repeat = _timed(call, call.ready())
        if repeat < _QUICK_CALL:
            repeat = min(repeat, _timed(call, call.ready()))
        if first < _CLEAR_SAVING * repeat + _TIMER_NOISE:
            return False
        call.renew_input()
        first = _timed(call, call.ready())
    return first > _CLEAR_SAVING * repeat + _TIMER_NOISE


def _timed(call: PythonCall, action: Callable[[], Any]) -> float:
    with call.limits(), Stopwatch() as watch:
        action()
    return watch.seconds

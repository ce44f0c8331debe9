"""A repeatable count of the lines that a call executes. Its worker runs with the JIT off."""

import gc
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")

_CALLER = str(Path(__file__).parents[1] / "worker" / "call.py")  # its lines are not the subject's


class TooManySteps(BaseException):
    """Not an Exception, so that the subject's own handlers let it through."""


def count_lines(call: Callable[[], Result], limit: int) -> tuple[Result, int]:
    count = 0

    def on_event(frame: Any, event: str, argument: Any) -> Any:
        nonlocal count
        if event == "line":
            count += 1
            if count > limit:
                raise TooManySteps
        return on_event

    def on_call(frame: Any, event: str, argument: Any) -> Any:
        return None if frame.f_code.co_filename == _CALLER else on_event

    gc.disable()  # a collection could run other objects' finalisers inside the count
    threading.settrace(on_call)
    sys.settrace(on_call)
    try:
        result = call()
    finally:
        sys.settrace(None)
        threading.settrace(None)
        gc.enable()
    if count > limit:
        raise TooManySteps
    return result, count

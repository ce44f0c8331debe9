"""Noticing a subject that remembers its answers, so that it can be measured cold."""

import sys
from collections import Counter
from collections.abc import Callable
from types import FrameType
from typing import Any

from ..meters.lines import HARNESS
from ..meters.time import Stopwatch
from .call import Call

_MOST_LINES = 200_000
# networkx builds its views at first use, which is no answer of the subject's.
_LAZY_VIEWS = ("/networkx/classes/", "/functools.py", "<frozen")
_WAITING = ("/threading.py", "/concurrent/", "/multiprocessing/", "/subprocess.py", "/selectors.py")
_CLEAR_SAVING = 5  # times; a new input is slower by less, for being in no CPU cache

_probed_inputs: list[Any] = []


def remembers(warm_up: Call, *others: Call) -> bool:
    """Whether a repeated call skips lines that its first one ran, on each of the small inputs.

    An equal input shows a cache keyed on content, and the same input one keyed on identity.
    """
    for call in (warm_up, *others):
        call.kept = _probed_inputs
    warm_up.first_call()  # pays for imports and compiling
    return all(_skips_lines(call) for call in others)


def remembers_after_one_call(call: Call) -> bool:
    """For a subject that takes no small input. Its one-off costs look like a cache too."""
    return call.isolated(lambda: _skips_lines(call, share=0.5), always=True)


def keeps_answer_in_input(call: Call) -> bool:
    """Whether repeats are far quicker than first calls, as when native code keeps a flag."""

    def seconds(ready: Callable[[], Any]) -> float:
        with call.limits(), Stopwatch() as watch:
            ready()
        return watch.seconds

    first, repeat = call.seconds, 0.0
    for _ in range(3):
        repeat = seconds(call.ready_again())
        if repeat < 1e-3:
            repeat = min(repeat, seconds(call.ready_again()))
        if first < _CLEAR_SAVING * repeat + 5e-6:
            return False
        first = seconds(call.ready())
    return first > _CLEAR_SAVING * repeat + 5e-6


def _skips_lines(call: Call, share: float = 1.0) -> bool:
    first = _lines_run(call, call.ready())
    equal = _lines_run(call, call.ready())
    call.first_call()
    same = first if call.cold else _lines_run(call, call.ready_again())
    return any(
        first.keys() - later.keys() and later.total() < share * first.total()
        for later in (equal, same)
    )


def _lines_run(call: Call, action: Callable[[], Any]) -> Counter[tuple[str, int]]:
    lines: Counter[tuple[str, int]] = Counter()
    count = 0

    def on_event(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal count
        if event == "line":
            lines[frame.f_code.co_filename, frame.f_lineno] += 1
            if (count := count + 1) == _MOST_LINES:
                sys.settrace(None)
        return on_event

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        file = frame.f_code.co_filename
        is_noise = file.startswith(HARNESS) or any(each in file for each in _LAZY_VIEWS + _WAITING)
        return None if is_noise else on_event

    with call.limits():
        sys.settrace(on_call)
        try:
            action()
        finally:
            sys.settrace(None)
    return lines

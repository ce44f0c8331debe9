"""Whether a subject remembers work: a first and a second call, counted and timed.

Each function here must run in a process where the subject has never seen these inputs.
"""

import contextlib
import functools
import gc
import os
import resource
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import FrameType
from typing import Any

from ..calls.children import ChildWatch
from ..calls.python_call import PythonCall, loading_mark
from ..calls.stopwatch import Stopwatch
from ..meters.lines import HARNESS
from ..metrics import STEPS

_MOST_LINES = 2_000_000  # of a longer call, the rest is only timed
_LINE_SECONDS = 3e-8  # about what a line of Python takes
_LEAST_SHARE = 0.01  # of a call, for a difference in lines to be felt
# A first call also meets cold CPU caches, so time must show much more than a count.
_LEAST_FACTOR = 1.25
_LEAST_SECONDS = 3e-4
_CLEAR_SAVING = 5  # times; cache misses alone slow a call on a new input by less than this
_TIMER_NOISE = 5e-6  # seconds
_QUICK_CALL = 1e-3  # seconds; such a call is timed twice, as that costs little
_LOADERS = ("<frozen importlib", "<frozen abc", f"{os.sep}numba{os.sep}")
# Rising sizes end once one took this long, or the next may, if the cost is exponential.
_SLOW_SECONDS = 0.02
_TOO_SLOW_SECONDS = 0.3
_NO_LIMIT = 0  # as a timer takes it

_used_inputs: list[Any] = []  # kept, so that no later input is given the id of one


@dataclass
class _Lines:
    lines: int
    files: set[str]
    is_whole: bool  # no Python of the call went unseen


@dataclass
class Finding:
    """What one trial found on one input."""

    differs_on_equal_input: bool = False  # a second call did notably other work on an equal copy
    differs_on_same_input: bool = False  # or on the very same object
    only_first_differs: bool = False  # it ran other lines than all later calls, however few
    ignores_input: bool = False
    files: list[str] | None = None  # that the first call ran, if it was traced
    is_whole: bool = False  # those are all the files that ran


def count_calls(call: PythonCall) -> Finding:
    """Count lines. An equal input shows a cache keyed on content, and the same one on identity."""
    call.kept = _used_inputs
    first = _trace(call, call.ready())
    second = _trace(call, call.ready())
    call.first_call()
    seconds = call.seconds
    # A cold call never gets the same object twice, so that can show no difference.
    again = first if call.cold else _trace(call, call.ready_again())
    # Where later calls differ among themselves, or wait for threads, a few lines mean nothing.
    is_first_alone = (
        first.lines != second.lines and second.lines == _trace(call, call.ready()).lines
    )

    def differs(later: _Lines) -> bool:
        gap = abs(first.lines - later.lines)
        shows_in_time = gap > STEPS.noise and gap * _LINE_SECONDS > _LEAST_SHARE * seconds
        is_most_of_the_lines = 2 * gap > first.lines
        return shows_in_time or is_most_of_the_lines

    return Finding(
        differs_on_equal_input=differs(second),
        differs_on_same_input=differs(again),
        only_first_differs=is_first_alone and threading.active_count() == 1,
        files=sorted(first.files),
        is_whole=first.is_whole,
    )


def time_calls(call: PythonCall) -> Finding:
    """Time two calls. Native work takes no lines, so only time shows that it was saved."""
    call.kept = _used_inputs
    fault_seconds = _page_fault_seconds()
    loaded = loading_mark()
    first, faults = _timed(call, call.ready())
    second, later_faults = _timed(call, call.ready())
    first -= max(faults - later_faults, 0) * fault_seconds
    has_loaded = loaded != loading_mark()
    return Finding(
        # An import or a compilation would explain a slow first call by itself.
        differs_on_equal_input=not has_loaded and first > _LEAST_FACTOR * second + _LEAST_SECONDS
    )


def ignores_input(call: PythonCall) -> Finding:
    """See whether it takes any object at all. A warm-up would then be the real call."""
    stand_ins = [object() for _ in call.arguments()]
    try:
        with call.limits():
            call.function(*stand_ins)
    except Exception:
        return Finding(ignores_input=False)
    return Finding(ignores_input=True)


TRIALS = {trial.__name__: trial for trial in (count_calls, time_calls, ignores_input)}


def run_trial(trial: str, makers: Sequence[Callable[[], PythonCall]]) -> list[Finding | None]:
    """Run a trial on inputs that double in size, for as long as that is quick.

    Each of `makers` makes the call on one input. None stands where the subject failed.
    """
    findings = []
    previous_seconds = 0.0
    fault = None
    for make in makers:
        start = time.process_time()
        loaded = loading_mark()
        try:
            # The first input has no limit, since the trial needs at least one.
            with _cut_short(_TOO_SLOW_SECONDS if previous_seconds else _NO_LIMIT):
                call = make()
                finding = TRIALS[trial](call)
            call.release()
            findings.append(finding)
        except _TooSlow:
            break
        except Exception as error:  # a subject may refuse the smallest inputs
            findings.append(None)
            fault = error
            continue
        if loaded == loading_mark():  # nothing was imported or compiled, so the time is the call's
            seconds = time.process_time() - start
            growth = seconds / previous_seconds if previous_seconds else 1
            previous_seconds = seconds
            # An exponential cost squares its growth factor with each doubling of the size.
            if seconds > _SLOW_SECONDS or seconds * growth**2 > _TOO_SLOW_SECONDS:
                break
    if fault and not any(findings):
        raise fault
    return findings


class _TooSlow(BaseException):
    """A stop for a slow call. It is no Exception, so that the subject's handlers let it through."""


@contextlib.contextmanager
def _cut_short(seconds: float) -> Iterator[None]:
    """Stop the block after so many seconds, or never for 0. Imports and compiling may go on."""
    loaded = loading_mark()

    def interrupt(*_: object) -> None:
        if loaded == loading_mark():
            raise _TooSlow

    earlier = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


def keeps_answer_in_input(call: PythonCall) -> bool:
    """Tell whether repeats are far quicker than first calls, as when native code keeps a flag."""
    first = call.seconds
    repeat = 0.0
    # Several first calls in a row must be slow, since noise can slow any one.
    for _ in range(3):
        repeat = _timed(call, call.ready_again())[0]
        if repeat < _QUICK_CALL:
            repeat = min(repeat, _timed(call, call.ready_again())[0])
        if first < _CLEAR_SAVING * repeat + _TIMER_NOISE:
            return False
        first = _timed(call, call.ready())[0]
    return first > _CLEAR_SAVING * repeat + _TIMER_NOISE


def _timed(call: PythonCall, action: Callable[[], Any]) -> tuple[float, int]:
    """Run the action, and return its seconds and its page faults."""
    with call.limits():
        before = _faults()
        with Stopwatch() as watch:
            action()
        return watch.seconds, _faults() - before


def _faults() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt


@functools.cache
def _page_fault_seconds() -> float:
    """Time a page fault. A fork pays one at its first write to each page, whatever the subject."""
    before = _faults()
    start = time.thread_time()
    # Copying changes the reference counts of inherited objects, and so writes to their pages.
    held = [vars(module).copy() for module in list(sys.modules.values())[:100] if module]
    seconds = (time.thread_time() - start) / max(_faults() - before, 100)
    del held
    return seconds


def _trace(call: PythonCall, action: Callable[[], Any]) -> _Lines:
    """Count an action's lines, but for those of an import, Numba or an abstract class's check."""
    lines = 0
    files = set()
    loader = None

    def on_line(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal lines
        if event == "line":
            lines += 1
        if lines == _MOST_LINES:
            sys.settrace(None)
        return on_line

    def in_loader(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal loader
        if event == "return":
            loader = None
        return in_loader

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal loader
        file = frame.f_code.co_filename
        if loader or file.startswith(HARNESS):
            return None
        if any(each in file for each in _LOADERS):
            loader = frame
            return in_loader
        files.add(file)
        return on_line

    gc.disable()  # a collection could run other objects' finalisers
    with call.limits(), ChildWatch() as children:
        sys.settrace(on_call)
        try:
            action()
        finally:
            sys.settrace(None)
            gc.enable()
    # The tracer sees no code of other threads, of children, or that Numba has compiled.
    runs_elsewhere = threading.active_count() > 1 or children.has_seen_any or "numba" in sys.modules
    return _Lines(lines, files, lines < _MOST_LINES and not runs_elsewhere)

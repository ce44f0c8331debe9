"""Timing a first call, in a worker that has never made it."""

from typing import NamedTuple

from .pages import page_fault_seconds, page_faults, take_own_pages
from .python_call import PythonCall
from .stopwatch import Stopwatch


class Timing(NamedTuple):
    seconds: float
    waits: bool


def time_first_call(call: PythonCall) -> Timing:
    return call.isolated(lambda: _timed(call))


def time_first_two_calls(call: PythonCall) -> tuple[Timing, Timing]:
    """Time a first call and the next. Each has a new fork, so both meet cold CPU caches."""

    def time_both() -> tuple[Timing, Timing]:
        with call.watching_input():
            first = _timed(call)
        return first, call.isolated(lambda: _timed(call))

    return call.isolated(time_both)


def _timed(call: PythonCall) -> Timing:
    """Time one call, without its page faults."""
    ready = call.ready()
    if call.forks:
        take_own_pages()
        with Stopwatch():  # that has emptied the CPU's caches of our own code too
            pass
    before = page_faults()
    with Stopwatch() as watch:
        ready()
    faults = page_faults() - before
    # The faults that are left grow the heap, which a repeat finds done. Their cost is an estimate,
    # so it may never explain all of the time.
    seconds = max(watch.seconds - faults * page_fault_seconds(), watch.seconds / 4)
    return Timing(seconds, watch.has_waited)

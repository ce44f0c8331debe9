"""A call of a Python function."""

import functools
import gc
import os
import sys
import time
from collections.abc import AsyncIterator, Callable, Collection, Iterator
from concurrent.futures import Future
from typing import Any, TypeVar

from ...algorithms import fill_size
from ...algorithms.jit.compiler import watch_compiler
from ..checks import check_answer
from ..checks.digest import answer_digest
from ..model.readings import Reading, Trace
from ..subjects.arguments import Input
from ..subjects.forks import in_fork
from ..subjects.instances import fingerprint
from ..subjects.loading import load_function
from ..subjects.seeding import seed_random
from ..subjects.specs import SubjectSpec
from ..subjects.suite_input import BenchmarkInput
from .call import Call, Examined
from .children import ChildWatch
from .stopwatch import Stopwatch

Result = TypeVar("Result")

_SPECIALISING_SECONDS = 0.2
_compiler_events: list[Any] = []
watch_compiler(_compiler_events.append)


def loading_mark() -> tuple[int, int]:
    """Return a value that changes whenever anything is imported or compiled."""
    return len(sys.modules), len(_compiler_events)


class PythonCall(Call):
    def __init__(self, subject: SubjectSpec, input: Input | BenchmarkInput) -> None:
        super().__init__(subject, "input" if input.is_fresh else "")
        self.input = input
        self.file = input.file
        self._target = input.function
        if input.keywords:
            self._target = functools.partial(input.function, **input.keywords)
        # `_finish` makes the call, and then drains a generator or awaits a coroutine. It is
        # bypassed once the subject is known to return neither.
        self.function: Callable[..., Any] = self._finish
        # Some arguments can be made only in the process that makes the call. They are marked as
        # used, so that they are made anew just before it.
        self._is_used = input.is_made_late
        self._arguments = [] if self._is_used else input.arguments()
        self.kept: list[Any] | None = None  # old inputs, kept so that their ids are not reused
        self.bears_cost: Callable[[str], bool] = lambda file: True  # the files that a profile names

    def arguments(self) -> list[Any]:
        """Give the arguments that all calls share, or new ones if the subject is cold."""
        if self.cold and self._is_used:
            self._arguments = []  # freed first
            self._arguments = self.input.arguments()
        self._is_used = True
        if self.kept is not None:
            self.kept.append(self._arguments)
        return self._arguments

    def ready(self) -> Callable[[], Any]:
        """Prepare a call with the random seeds set. A user's subject gets an unused input."""
        if self._is_used and not self.subject.target.is_builtin:
            self._arguments = self.input.arguments()
            self._is_used = False
        return self.ready_again()

    def ready_again(self) -> Callable[[], Any]:
        """Prepare a call with the random seeds set. Unless it is cold, it reuses the last input."""
        arguments = self.arguments()
        seed_random(self.subject.seed)
        return functools.partial(self._finish, *arguments)

    def first_call(self, watches_input: bool = True) -> Any:
        """Make a call and return its answer. If it is seen to change its input, it becomes cold."""
        ready = self.ready()
        # A built-in changes no input, and a cold call gets a new one anyway.
        if self.subject.target.is_builtin or self.cold:
            watches_input = False
        before = fingerprint(self._arguments) if watches_input else None
        with self.limits(), ChildWatch(), Stopwatch() as watch:
            answer = ready()
        # An input that has no fingerprint is taken to have changed.
        if watches_input and (before is None or fingerprint(self._arguments) != before):
            self.cold = "input"
        self.seconds = watch.seconds
        self.waits = watch.has_waited
        self.trace = Trace(watch.wall, watch.cpu)
        return answer

    def specialise(self) -> None:
        """Make up to eight calls, after which CPython has specialised the subject's bytecode.

        If that happened between two sizes, it would show as a dip in a count.
        """
        end = time.process_time() + _SPECIALISING_SECONDS
        for _ in range(8):
            if time.process_time() < end:
                self.first_call(watches_input=False)

    def count(
        self, counter: Callable[[Callable[[], Any]], Any], times: int = 1, collects: bool = False
    ) -> Reading:
        """Give `counter` a prepared call, `times` times, and gather what it returns.

        With `collects`, garbage is collected before the call and the collector stays on. If the
        first call imports or compiles anything, it is counted again.
        """

        def count_once() -> tuple[Reading, bool]:
            ready = self.ready()
            loaded = loading_mark()
            if collects:  # so that collections fall at the same points, with no free list stocked
                gc.collect()
            else:  # a collection could run other objects' finalisers inside the count
                gc.disable()
            try:
                with self.limits(), ChildWatch() as children:
                    value = counter(ready)
            finally:
                gc.enable()
            unseen = "the work of child processes" if children.has_seen_any else ""
            return Reading([value], unseen=unseen), loaded != loading_mark()

        reading, has_loaded = self.isolated(count_once)
        if has_loaded:
            reading, _ = self.isolated(count_once)
        for _ in range(times - 1):
            further, _ = self.isolated(count_once)
            reading.values += further.values
        return reading

    def isolated(self, action: Callable[[], Result]) -> Result:
        """Run `action` here, or in a fork if the subject would remember the call."""

        def run_and_release() -> Result:
            outcome = action()
            self.input.release()  # the worker will never learn of this fork's set-up
            return outcome

        return in_fork(run_and_release) if self.cold == "process" else action()

    def examine(self, answer: Any, verified: Collection[str]) -> Examined:
        input = self.input
        if not isinstance(input, Input):  # a benchmark has no answer
            return Examined()
        if input.target.decode:
            answer = load_function(input.target.decode)(answer, *self._arguments)
        digest = answer_digest(answer)
        examined = Examined(digest)
        if digest.value in verified and not digest.unread:
            return examined
        if self.subject.needs_fill:
            examined.fill = fill_size(input.graph, input.order)
        if kind := input.target.check:
            graph = input.graph  # outside the check, as a generator that fails is no fault of ours
            examined.check(functools.partial(check_answer, kind, graph, input.order, answer))
        return examined

    def time(self, loops: int) -> float:
        if self.cold:
            batches = [self.isolated(lambda: self._time_batch(1)) for _ in range(loops)]
        else:
            batches = [self._time_batch(loops)]
        total = max(sum(seconds for seconds, _ in batches), 1e-9)
        self.seconds = total / loops
        _, self.waits = batches[-1]
        return total

    def release(self) -> None:
        self.input.release()

    def _time_batch(self, loops: int) -> tuple[float, bool]:
        """Time some calls, and again if one of them was the first to reach a kernel."""
        events = len(_compiler_events)
        watch = self._run_batch(loops)
        if len(_compiler_events) > events:
            watch = self._run_batch(loops)
        return watch.seconds, watch.has_waited

    def _run_batch(self, loops: int) -> Stopwatch:
        function = self.function
        arguments = self.arguments()
        repeats = range(loops)
        with Stopwatch() as watch:
            for _ in repeats:
                function(*arguments)
        return watch

    def _finish(self, *arguments: Any) -> Any:
        """Call it, and await a coroutine or run a generator to its end, as that work counts too."""
        try:
            answer = self._target(*arguments)
        except Exception as error:
            raise self.input.failure(error, list(arguments)) from None
        if not isinstance(answer, (Iterator, AsyncIterator, Future)) and not _is_awaitable(answer):
            self.function = self._target
            return answer
        if isinstance(answer, AsyncIterator):
            answer = _drain(answer)
        if _is_awaitable(answer):
            answer = _event_loop(os.getpid()).run_until_complete(answer)
        if isinstance(answer, Future):
            answer = answer.result()
        return list(answer) if isinstance(answer, Iterator) else answer


def _is_awaitable(answer: Any) -> bool:
    return hasattr(type(answer), "__await__")


async def _drain(items: AsyncIterator[Any]) -> list[Any]:
    return [item async for item in items]


@functools.cache
def _event_loop(process: int) -> Any:
    """Make one event loop for each process. The argument only keys the cache."""
    import asyncio

    return asyncio.new_event_loop()

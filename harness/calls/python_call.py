"""A call of a Python function."""

import contextlib
import functools
import gc
import os
import sys
import time
from collections.abc import AsyncIterator, Callable, Collection, Iterator
from concurrent.futures import Future
from typing import Any, TypeVar

from ...algorithms import fill_size
from ..checks import check_answer
from ..checks.digest import answer_digest
from ..model.readings import Reading, Trace
from ..subjects.arguments import Input
from ..subjects.forks import can_fork, in_fork
from ..subjects.instances import fingerprint
from ..subjects.loading import load_function
from ..subjects.seeding import seed_random
from ..subjects.specs import SubjectSpec
from ..suites.suite_input import SuiteInput
from .call import Call, Examined
from .children import ChildWatch
from .files_run import FilesRun, tracing_files
from .lazy_parts import drain
from .preloading import Preload, compiler_mark, loaded_since, loading_mark, preload
from .stopwatch import Stopwatch

Result = TypeVar("Result")

_SPECIALISING_SECONDS = 0.2


class PythonCall(Call):
    def __init__(self, subject: SubjectSpec, input: Input | SuiteInput) -> None:
        super().__init__(subject)
        self.input = input
        self.is_fresh = input.is_fresh
        self.forks = False  # it is made only in forks, so that this process never remembers it
        self.lazy_depth = 0  # how deep inside its answer there are iterators to drain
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
        """Give the arguments that all calls share, or new ones if each call needs its own."""
        if self.is_fresh:
            self.renew_input()
        self._is_used = True
        if self.kept is not None:
            self.kept.append(self._arguments)
        return self._arguments

    def renew_input(self) -> None:
        """Replace the input, if a call has had it."""
        if self._is_used:
            self._arguments = []  # freed first
            self._arguments = self.input.arguments()
            self._is_used = False

    def ready(self) -> Callable[[], Any]:
        """Prepare a call, with the random seeds set."""
        arguments = self.arguments()
        seed_random(self.subject.seed)
        if "asyncio" in sys.modules:  # each fork needs a loop, which is no cost of its first call
            _event_loop(os.getpid())
        return functools.partial(self._finish, *arguments)

    @contextlib.contextmanager
    def watching_input(self) -> Iterator[None]:
        """Give each later call a new input, if the block changes this one."""
        if self.is_fresh or self.subject.target.is_builtin:  # a built-in changes no input
            yield
            return
        before = fingerprint(self._arguments)
        yield
        # An input that has no fingerprint is taken to have changed.
        self.is_fresh = before is None or fingerprint(self._arguments) != before

    def first_call(self, watches_input: bool = False) -> Any:
        """Make a call on an input that it has not changed, and return its answer."""
        if not self.subject.target.is_builtin:
            self.renew_input()
        with self.watching_input() if watches_input else contextlib.nullcontext():
            ready = self.ready()
            watch = Stopwatch()
            try:
                with self.limits(), ChildWatch(), watch:
                    answer = ready()
            finally:
                self.trace = Trace(watch.wall, watch.cpu)
        self.seconds = watch.seconds
        self.waits = watch.has_waited
        return answer

    def drain_from_now_on(self, depth: int) -> None:
        if depth:
            self.lazy_depth = depth
            self.function = self._finish

    def trace_files(self) -> FilesRun:
        """Make a call, and find the files that it runs."""
        self.renew_input()
        ready = self.ready()
        found = FilesRun()
        with self.limits(), tracing_files(found):
            ready()
        return found

    def specialise(self) -> None:
        """Make up to eight calls, after which CPython has specialised the subject's bytecode.

        If that happened between two sizes, it would show as a dip in a count.
        """
        end = time.process_time() + _SPECIALISING_SECONDS
        for _ in range(8):
            if time.process_time() < end:
                self.first_call()

    def count(self, counter: Callable[[Callable[[], Any]], Any], collects: bool = False) -> Reading:
        """Give `counter` a prepared call, and make a reading of what it returns.

        With `collects`, garbage is collected before the call and the collector stays on. A call
        that imports or compiles anything is counted again.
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

        reading, has_loaded = count_once()
        # In a fork that would be no first call any more, so `isolated` sees to it.
        if has_loaded and not self.forks:
            reading, _ = count_once()
        return reading

    def isolated(self, action: Callable[[], Result]) -> Result:
        """Run `action` in a fork if the call `forks`, and otherwise here.

        Importing and compiling belong to start-up. So if the fork does either, that is done here
        too, and the action runs in another fork.
        """
        if not self.forks:
            return action()

        def run() -> tuple[Result, Preload | None]:
            modules = set(sys.modules)
            loaded = loading_mark()
            outcome = action()
            needed = loaded_since(modules) if loaded != loading_mark() else None
            self.input.release()  # the worker will never learn of this fork's set-up
            return outcome, needed

        # A call that has started threads, such as a pool, can have no fork of its own.
        if not can_fork():
            return action()
        outcome, needed = in_fork(run)
        if needed:
            loaded = loading_mark()
            preload(needed)
            if loaded != loading_mark():
                return self.isolated(action)
        return outcome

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
        examined.fill = self.fill()
        if kind := input.target.check:
            graph = input.graph  # outside the check, as a generator that fails is no fault of ours
            examined.check(functools.partial(check_answer, kind, graph, input.order, answer))
        return examined

    def fill(self) -> int | None:
        if self.subject.needs_fill and isinstance(self.input, Input):
            return fill_size(self.input.graph, self.input.order)
        return None

    def time(self, loops: int) -> float:
        if self.is_fresh:
            batches = [self._time_batch(1) for _ in range(loops)]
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
        mark = compiler_mark()
        watch = self._run_batch(loops)
        if compiler_mark() != mark:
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
            answer: Any = self._target(*arguments)
        except Exception as error:
            raise self.input.failure(error, list(arguments)) from None
        if _is_unfinished(answer):
            answer = _finished(answer)
        elif not self.lazy_depth:
            self.function = self._target
        if self.lazy_depth:
            drain(answer, self.lazy_depth)
        return answer


def _finished(answer: Any) -> Any:
    if _has(answer, "__anext__"):
        answer = _listed(answer)
    if _has(answer, "__await__"):
        answer = _event_loop(os.getpid()).run_until_complete(answer)
    if isinstance(answer, Future):
        answer = answer.result()
    return list(answer) if _has(answer, "__next__") else answer


def _is_unfinished(answer: Any) -> bool:
    if _has(answer, "__next__") or _has(answer, "__anext__") or _has(answer, "__await__"):
        return True
    return isinstance(answer, Future)


def _has(answer: Any, method: str) -> bool:
    # Asking an abstract base class would run lines of Python, which a count would include.
    return hasattr(type(answer), method)


async def _listed(items: AsyncIterator[Any]) -> list[Any]:
    return [item async for item in items]


@functools.cache
def _event_loop(process: int) -> Any:
    """Make one event loop for each process. The argument only keys the cache."""
    import asyncio

    return asyncio.new_event_loop()

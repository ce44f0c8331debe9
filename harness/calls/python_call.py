"""A call of a Python function."""

import ast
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
from ..subjects.arguments import Input
from ..subjects.forks import in_fork
from ..subjects.instances import fingerprint
from ..subjects.loading import load_function
from ..subjects.seeding import seed_random
from ..subjects.suite_input import BenchmarkInput
from .call import Call, checked
from .children import ChildWatch
from .stopwatch import Stopwatch

Result = TypeVar("Result")

_SPECIALISING_SECONDS = 0.2
_compiler_events: list[Any] = []
watch_compiler(_compiler_events.append)


def loading_mark() -> tuple[int, int]:
    """It changes whenever anything is imported or compiled."""
    return len(sys.modules), len(_compiler_events)


class PythonCall(Call):
    def __init__(self, subject: Any, input: Input | BenchmarkInput, seed: int) -> None:
        super().__init__(subject, "input" if input.is_fresh else "")
        self.input, self._seed = input, seed
        target, self.file = input.function, input.file
        keywords = {name: ast.literal_eval(text) for name, text in subject.arguments.items()}
        self._target = functools.partial(target, **keywords) if keywords else target
        self.function: Callable[..., Any] = self._finish  # until it is known to need no finishing
        # A benchmark's set-up waits for the process that makes the call.
        self._is_used = bool(subject.benchmark and self.cold)
        self._arguments = [] if self._is_used else input.arguments()
        self.kept: list[Any] | None = None  # inputs whose id no later one may be given

    def arguments(self) -> list[Any]:
        """The shared arguments, or unused ones if the subject must have them."""
        if self.cold and self._is_used:
            self._arguments = []  # freed first
            self._arguments = self.input.arguments()
        self._is_used = True
        if self.kept is not None:
            self.kept.append(self._arguments)
        return self._arguments

    def ready(self) -> Callable[[], Any]:
        """A whole call with the random seeds set, on an input that no subject of a user has had."""
        if self._is_used and not self.subject.builtin:
            self._arguments, self._is_used = self.input.arguments(), False
        return self.ready_again()

    def ready_again(self) -> Callable[[], Any]:
        arguments = self.arguments()
        seed_random(self._seed)
        return functools.partial(self._finish, *arguments)

    def first_call(self, is_watched: bool = True) -> tuple[Any, float]:
        """The answer and its seconds. Once it is seen to change its input, it is cold."""
        ready = self.ready()
        is_watched = is_watched and not (self.subject.builtin or self.cold)
        before = is_watched and fingerprint(self._arguments)
        with self.limits(), ChildWatch(), Stopwatch() as watch:
            answer = ready()
        if is_watched and (before is None or fingerprint(self._arguments) != before):
            self.cold = "input"
        self.seconds, self.waits = watch.seconds, watch.has_waited
        return answer, self.seconds

    def specialise(self) -> None:
        """Python rewrites a function on its eighth call, which would show as a dip in a count."""
        end = time.process_time() + _SPECIALISING_SECONDS
        for _ in range(8):
            if time.process_time() < end:
                self.first_call(is_watched=False)

    def count(
        self, meter: Callable[[Any], Any], times: int = 1, collects: bool = False
    ) -> dict[str, Any]:
        """A sample's fields, from `meter(ready call)`. One-off work makes it count again."""

        def attempt() -> tuple[dict[str, Any], bool]:
            ready, loaded = self.ready(), loading_mark()
            if collects:  # so that collections fall at the same points, with no free list stocked
                gc.collect()
            else:  # a collection could run other objects' finalisers inside the count
                gc.disable()
            try:
                with self.limits(), ChildWatch() as children:
                    value = meter(ready)
            finally:
                gc.enable()
            unseen = "the work of child processes" if children.has_seen_any else ""
            is_settled = loaded == loading_mark()
            return {"values": [value], "unseen": unseen}, is_settled

        fields, is_settled = self.isolated(attempt)
        if not is_settled:
            fields = self.isolated(attempt)[0]
        for _ in range(times - 1):
            fields["values"] += self.isolated(attempt)[0]["values"]
        return fields

    def isolated(self, action: Callable[[], Result]) -> Result:
        """Run `action` here, or in a fork if the subject would remember the call."""

        def whole() -> Result:
            outcome = action()
            self.input.release()
            return outcome

        return in_fork(whole) if self.cold == "process" else action()

    def examine(self, answer: Any, verified: Collection[str]) -> dict[str, Any]:
        subject, fields = self.subject, {}
        if not isinstance(self.input, Input):  # a benchmark has no answer
            return fields
        if subject.decode:
            answer = load_function(subject.decode)(answer, *self._arguments)
        fields["digest"] = answer_digest(answer)
        if fields["digest"] in verified:
            return fields
        if subject.needs_fill:
            fields["sizes"] = {"f": fill_size(self.input.graph, self.input.order)}
        if subject.check:
            graph, order = self.input.graph, self.input.order
            fields |= checked(lambda: check_answer(subject.check, graph, order, answer))
        return fields

    def time(self, loops: int) -> float:
        total = 0.0
        for _ in range(loops if self.cold else 1):
            seconds, self.waits = self.isolated(lambda: self._time_batch(1 if self.cold else loops))
            total += seconds
        total = max(total, 1e-9)
        self.seconds = total / loops
        return total

    def release(self) -> None:
        self.input.release()

    def _time_batch(self, loops: int) -> tuple[float, bool]:
        """A later call may be the first to reach some kernel. It is then timed again."""
        events = len(_compiler_events)
        watch = self._run_batch(loops)
        if len(_compiler_events) > events:
            watch = self._run_batch(loops)
        return watch.seconds, watch.has_waited

    def _run_batch(self, loops: int) -> Stopwatch:
        function, arguments, repeats = self.function, self.arguments(), range(loops)
        with Stopwatch() as watch:
            for _ in repeats:
                function(*arguments)
        return watch

    def _finish(self, *arguments: Any) -> Any:
        """A coroutine is awaited and a generator is run to its end, since that work counts too."""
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
    import asyncio

    return asyncio.new_event_loop()

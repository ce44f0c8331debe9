"""One asv benchmark as a call's input, with its set-up and tear-down."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..failures import failure_of
from ..subjects.loading import MissingSubject
from ..subjects.signatures import binding_fault
from ..subjects.specs import Source, SubjectSpec
from ..targets.benchmark import Benchmark
from .asv_cache import cache_of, running
from .asv_function import SuiteFunction, import_from_suite
from .slow_setups import MadeState, SetupSpeed
from .suite_input import SuiteInput, choice_of, declined

_MEASURED_BY_ANSWER = ("mem", "track", "timeraw")


class AsvInput(SuiteInput):
    """Its arguments are the benchmark's function, and then that function's own."""

    def __init__(self, subject: SubjectSpec[Benchmark], source: Source, scratch: Path) -> None:
        benchmark = subject.target
        self.prefix = benchmark.prefix
        module = import_from_suite(benchmark.folder, benchmark.module)
        owner, _, name = benchmark.path.partition(".")
        if not hasattr(module, owner) or (name and not hasattr(getattr(module, owner), name)):
            raise MissingSubject(f"the suite has no {benchmark.path} in this version")
        unbound = getattr(getattr(module, owner), name) if name else getattr(module, owner)
        # Only the function can have this mark. A module may have the decorator of the same name.
        if getattr(unbound, "skip_benchmark", False):
            raise declined("it is marked to be skipped")
        with running("the constructor"):
            suite_function = SuiteFunction.at(module, benchmark.path)
        self.suite_function = suite_function
        choices = suite_function.combinations()
        if not choices:
            raise declined("one of its lists of parameters is empty")
        params = choice_of(benchmark, choices)
        if params in suite_function.attribute("skip_params", []):
            raise declined("its parameters are marked to be skipped")
        self._folder, cache = cache_of(suite_function, scratch)
        self._own_arguments = params if cache is None else (cache, *params)
        # Set-ups run from the module inwards, and tear-downs outwards.
        self._setups = suite_function.hooks("setup")[::-1]
        self._teardowns = suite_function.hooks("teardown")
        self._is_set_up = False
        self.file = getattr(module, "__file__", "")
        self.is_fresh = bool(self._setups or self._teardowns)
        self._speed = SetupSpeed(subject.name, scratch)
        # With `number = 1`, a suite says that each call needs its own set-up.
        self._may_reuse = not self._teardowns and suite_function.attribute("number") != 1
        self._made: MadeState | None = None  # by a slow set-up
        self.is_made_late = self.is_fresh and not (self._may_reuse and self._speed.is_slow)
        self.function = _returning if benchmark.prefix in _MEASURED_BY_ANSWER else _discarding

    @staticmethod
    def load(benchmark: Benchmark) -> None:
        import_from_suite(benchmark.folder, benchmark.module)

    def arguments(self) -> list[Any]:
        self.release()
        os.chdir(self._folder)
        if self._setups and not (self._made and self._made.is_intact()):
            self._set_up()
        self._is_set_up = True
        return [self.suite_function.function, *self._own_arguments]

    def release(self) -> None:
        if self._is_set_up:
            self._is_set_up = False
            try:
                for teardown in self._teardowns:
                    self._call_hook(teardown)
            except Exception as error:
                raise failure_of(error, "in teardown: ") from None

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """Choose what to raise. In the benchmark itself, only asv's SkipNotImplemented skips it."""
        return declined(str(error)) if type(error).__name__ == "SkipNotImplemented" else error

    def _set_up(self) -> None:
        _, *owners = self.suite_function.holders
        made = self._made or MadeState([getattr(each, "__dict__", {}) for each in owners])
        start = time.perf_counter()
        with running("setup"):
            for setup in self._setups:
                self._call_hook(setup)
        self._speed.note(time.perf_counter() - start)
        if self._may_reuse and self._speed.is_slow:
            made.remember()
            self._made = made

    def _call_hook(self, hook: Callable[..., Any]) -> None:
        # A module's hook serves all its benchmarks, so it need not take their parameters.
        if binding_fault(hook, list(self._own_arguments), {}) and not binding_fault(hook, [], {}):
            hook()
        else:
            hook(*self._own_arguments)


def _returning(benchmark: Callable[..., Any], *arguments: Any) -> Any:
    return benchmark(*arguments)


def _discarding(benchmark: Callable[..., Any], *arguments: Any) -> None:
    benchmark(*arguments)

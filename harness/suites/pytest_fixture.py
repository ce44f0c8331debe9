"""The fixture that stands in for those of pytest-benchmark and CodSpeed."""

import functools
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..subjects.signatures import binding_fault

Arguments = tuple[Sequence[Any], Mapping[str, Any]]


@dataclass
class Work:
    """The call that a test hands over to be measured."""

    function: Callable[..., Any]
    args: Sequence[Any] = ()
    kwargs: Mapping[str, Any] = field(default_factory=dict)
    setup: Callable[[], Arguments | None] | None = None
    teardown: Callable[..., Any] | None = None
    stated_calls: int = 1

    def set_up(self) -> Arguments:
        made = self.setup() if self.setup else None
        if made and (self.args or self.kwargs):
            raise TypeError("a set-up that returns the arguments allows no args or kwargs")
        return made or (self.args, self.kwargs)

    def tear_down(self, arguments: Arguments) -> None:
        if self.teardown:
            args, kwargs = arguments
            self.teardown(*args, **kwargs)

    def call(self) -> Any:
        args, kwargs = self.set_up()
        answer = self.function(*args, **kwargs)
        self.tear_down((args, kwargs))
        return answer


class BenchmarkFixture:
    """It gives the test's call to `take`, whose result the test gets as that of the call."""

    def __init__(self, node: Any, take: Callable[[Work], Any]) -> None:
        self._take = take
        self._is_used = False
        # Tests read and set these.
        self.name = node.name
        self.fullname = node.nodeid
        callspec = getattr(node, "callspec", None)
        self.param = callspec and callspec.id
        self.params = callspec and callspec.params
        self.group = None
        self.extra_info: dict[str, Any] = {}
        self.enabled = True
        self.disabled = False
        self.stats: _Statistics | None = None

    def __call__(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        return self._hand_over(Work(function, args, kwargs))

    def pedantic(
        self,
        target: Callable[..., Any],
        args: Sequence[Any] = (),
        kwargs: Mapping[str, Any] | None = None,
        setup: Callable[..., Arguments | None] | None = None,
        teardown: Callable[..., Any] | None = None,
        rounds: int = 1,
        warmup_rounds: int = 0,
        iterations: int = 1,
    ) -> Any:
        kwargs = kwargs or {}
        # CodSpeed gives the set-up the target's arguments, and pytest-benchmark gives it none.
        if setup and binding_fault(setup, [], {}):
            setup = functools.partial(setup, *args, **kwargs)
        calls = (rounds + warmup_rounds) * iterations
        return self._hand_over(Work(target, args, kwargs, setup, teardown, calls))

    def _hand_over(self, work: Work) -> Any:
        if self._is_used:
            raise RuntimeError("the benchmark fixture can be used only once in a test")
        self._is_used = True
        start = time.perf_counter()
        answer = self._take(work)
        self.stats = _Statistics(time.perf_counter() - start)
        return answer


class _Statistics(dict[str, Any]):
    """The time of the checked call, under pytest-benchmark's names, as keys and as attributes."""

    def __init__(self, seconds: float) -> None:
        super().__init__(dict.fromkeys(("min", "max", "mean", "median", "total"), seconds))
        self.update(stddev=0.0, iqr=0.0, rounds=1, iterations=1, data=[seconds])
        self.update(ops=1 / max(seconds, 1e-9))
        vars(self).update(self, stats=self)

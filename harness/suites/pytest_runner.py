"""Running one test at a time, with something of ours in place of its measuring."""

import contextlib
import inspect
from collections.abc import Callable
from typing import Any

import pytest

from ..failures import CellFailure, describe, failure_of
from ..subjects.seeding import seed_random
from ..subjects.signatures import parameters_of
from .pytest_collection import reason_for_skip, takes_fixture
from .pytest_fixture import BenchmarkFixture, Work
from .suite_input import declined


class Runner:
    """A plugin of pytest. The fixtures of a class, a module or the session outlast a test."""

    def __init__(self) -> None:
        self._take: Callable[[Work], Any] = Work.call
        self._has_fixture = False  # the test has got ours, and not one of the project's own
        self._work: Work | None = None  # that the test has handed over
        self._failures: list[CellFailure] = []

    @pytest.fixture
    def codspeed_benchmark(self, request: pytest.FixtureRequest) -> BenchmarkFixture:
        self._has_fixture = True
        return BenchmarkFixture(request.node, self._hand_over)

    @pytest.fixture
    def benchmark(self, codspeed_benchmark: BenchmarkFixture) -> BenchmarkFixture:
        return codspeed_benchmark

    def check(self, item: pytest.Item) -> None:
        """Run the whole test. Raises CellFailure unless it passes."""
        try:
            self._run(item, Work.call)
        except CellFailure as failure:
            if not (failure.status == "wrong" and self._work and self._work.stated_calls > 1):
                raise
            self._run(item, _call_as_stated)  # its asserts may count the calls

    def measure(self, item: pytest.Item, take: Callable[[Work], None]) -> None:
        """Run the test as far as its call, and let `take` have that. Raises if there is none."""

        def take_and_end(work: Work) -> None:
            take(work)
            pytest.skip()  # the test's own clean-up runs, and its asserts do not

        try:
            self._run(item, take_and_end)
        except CellFailure:
            if not self._work:
                raise

    def tear_down(self, session: Any, keeping: pytest.Item | None = None) -> None:
        """End the fixtures that the next test does not share."""
        # pytest has no public way to do that once a test has ended.
        with contextlib.suppress(Exception):
            session._setupstate.teardown_exact(keeping)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> Any:
        report = (yield).get_result()
        if report.skipped:
            self._failures.append(declined(reason_for_skip(report)))
        elif report.failed:
            self._failures.append(_failure(call, report))

    def _hand_over(self, work: Work) -> Any:
        self._work = work
        return self._take(work)

    def _run(self, item: pytest.Item, take: Callable[[Work], Any]) -> None:
        self._take = take
        self._has_fixture = False
        self._work = None
        self._failures = []
        if not takes_fixture(item) and "runtest" not in vars(item):
            whole_test = item.runtest
            vars(item)["runtest"] = lambda: self._hand_over(_whole_test(item, whole_test))
        self.tear_down(item.session, keeping=item)
        seed_random(1)
        item.config.hook.pytest_runtest_protocol(item=item, nextitem=item.parent)
        if self._failures:
            raise self._failures[0]
        if self._work:
            return
        if self._has_fixture:
            raise declined("it does not use its benchmark fixture")
        raise CellFailure("crashed", "its benchmark fixture is the project's own")


def _whole_test(item: Any, run: Callable[[], None]) -> Work:
    """Make the call of a marked test. A plain function is called without pytest's hooks."""
    if type(item) is not pytest.Function or inspect.iscoroutinefunction(item.obj):
        return Work(run)
    names = [each.name for each in parameters_of(item.obj) if each.name in item.funcargs]
    return Work(item.obj, kwargs={name: item.funcargs[name] for name in names})


def _call_as_stated(work: Work) -> Any:
    for _ in range(work.stated_calls - 1):
        work.call()
    return work.call()


def _failure(call: pytest.CallInfo[None], report: Any) -> CellFailure:
    if not call.excinfo:  # as for a test that passes against its mark
        return CellFailure("wrong", str(report.longrepr)[:300])
    error = call.excinfo.value
    if isinstance(error, pytest.FixtureLookupError):
        return CellFailure("crashed", f"pytest has no fixture {error.argname!r}")
    if call.when != "call":
        return failure_of(error, "in a fixture: ")
    if isinstance(error, (AssertionError, pytest.fail.Exception)):
        return CellFailure("wrong", " ".join(describe(error).split()))
    return failure_of(error)

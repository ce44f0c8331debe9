"""The call that a running test has handed over, as a call's input."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

from ..failures import CellFailure, failure_of
from ..subjects.specs import Source, SubjectSpec
from ..targets.benchmark import PytestBenchmark
from .pytest_fixture import Arguments, Work
from .suite_input import SuiteInput


class PytestInput(SuiteInput):
    """Its one argument is the function, bound to its arguments. Only a set-up renews those."""

    work: ClassVar[Work | None] = None  # of the test that waits while it is measured

    def __init__(
        self, subject: SubjectSpec[PytestBenchmark], source: Source, scratch: Path
    ) -> None:
        if PytestInput.work is None:
            raise CellFailure("crashed", "its test is not running")
        self._work = PytestInput.work
        self._current_arguments: Arguments | None = None
        self.file = str(subject.target.definition[0])
        self.is_fresh = bool(self._work.setup or self._work.teardown)
        self.is_made_late = self.is_fresh
        self.function = _discarding

    @staticmethod
    def load(benchmark: PytestBenchmark) -> None:
        """Do nothing, as pytest has collected it."""

    def arguments(self) -> list[Any]:
        self.release()
        try:
            self._current_arguments = self._work.set_up()
        except Exception as error:
            raise failure_of(error, "in setup: ") from None
        args, kwargs = self._current_arguments
        return [_Bound(self._work.function, *args, **kwargs)]

    def release(self) -> None:
        if self._current_arguments:
            arguments = self._current_arguments
            self._current_arguments = None
            try:
                self._work.tear_down(arguments)
            except Exception as error:
                raise failure_of(error, "in teardown: ") from None


class _Bound(functools.partial[Any]):
    def __reduce__(self) -> Any:
        """Give it a constant fingerprint, as nothing could renew arguments that it changes."""
        return str, ()


def _discarding(call: Callable[[], Any]) -> None:
    call()

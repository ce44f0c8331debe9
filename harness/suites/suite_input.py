"""What the inputs of all benchmarks have in common."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ..failures import CellFailure
from ..subjects.loading import MissingSubject
from ..targets.benchmark import SuiteMember

Choice = TypeVar("Choice")


class SuiteInput:
    """A benchmark, with the attributes of `arguments.Input` that a call needs."""

    is_of_objects = True
    keywords: dict[str, Any] = {}
    sizes: dict[str, int] = {}
    fingerprint = None

    file: str
    function: Callable[..., Any]
    is_fresh: bool  # each call needs its own set-up
    is_made_late: bool  # that set-up must run in the process that makes the call

    def arguments(self) -> list[Any]:
        """Run the set-up, and give the arguments of `function`."""
        raise NotImplementedError

    def release(self) -> None:
        """Run the tear-down, if a set-up has run."""

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """Choose what to raise for an error of the call."""
        return error


def choice_of(benchmark: SuiteMember, choices: Mapping[str, Choice]) -> Choice:
    """Pick a benchmark's parameters among those of this version, which are keyed by their text."""
    if benchmark.params in choices:
        return choices[benchmark.params]
    if benchmark.position is not None and benchmark.position < len(choices):
        return list(choices.values())[benchmark.position]
    raise MissingSubject("the benchmark has other parameters in this version")


def declined(reason: str) -> CellFailure:
    return CellFailure("unavailable", f"the suite skips it: {reason[:200]}", "declined")

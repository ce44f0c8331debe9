"""The interface that every meter has."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..metrics import Metric
from ..model.kinds import PYTHON, Kind

if TYPE_CHECKING:
    from ..model.subject import Subject


class Meter:
    """One way to take a metric. Every worker imports its file, so heavy imports are made late."""

    metric: Metric
    kinds: tuple[Kind, ...] = (PYTHON,)  # the kinds of call that this meter can measure
    is_intrusive = True  # it can break a call that works without it
    environment: dict[str, str] = {}  # variables for its worker

    # How it takes rising sizes.
    budget_share = 1.0  # its weight when the budget is divided among the meters
    takes_doublings = False  # it skips the sizes between powers of two, as each is slow

    def suits(self, subject: "Subject") -> bool:
        """Whether its figure means anything for this subject, of a kind that it takes."""
        return True

    def missing(self) -> str | None:
        """How to get what it needs, if that is not installed."""
        return None

    def launcher(self, scratch: Path) -> list[str]:
        """The command that its worker runs under."""
        return []

    def before_import(self, scratch: Path) -> None:
        """Runs in the worker, before each subject is imported."""

    def take(self, call: Any, settings: Any) -> dict[str, Any]:
        """Runs in the worker, and gives the sample's `values` and any other of its fields."""
        raise NotImplementedError

    def take_slice(self, call: Any, loops: int, settings: Any) -> float:
        """One value of an inexact meter, where subjects take turns. `loops` calls fill a turn."""
        return self.metric.figure(self.take(call, settings)["values"])

    def complete(self, reply: dict[str, Any]) -> dict[str, Any]:
        """Runs in the parent on what `take` gave, for work that is too slow in the worker."""
        return reply

    def profile(self, call: Any, settings: Any) -> list[dict[str, Any]]:
        """Runs in the worker, and gives the cost of each source line."""
        return []

    def complete_profile(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """As `complete`, on what `profile` gave."""
        return lines

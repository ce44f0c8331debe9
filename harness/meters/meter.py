"""The interface that every meter has."""

import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..metrics import Metric
from ..model.readings import Line, Phase, Reading
from ..targets.target import CallKind

if TYPE_CHECKING:
    from ..model.subject import Subject


@dataclass(frozen=True)
class MeterSettings:
    scratch: str  # a folder for the meter's files, which is removed after the run
    values: int = 1  # timings to take
    min_time: float = 0.0  # seconds that each timing lasts at least
    loops: int = 0  # calls in a timing, if an earlier round has chosen that number
    phase: Phase = "repeat"  # of a timing or a profile
    is_fresh: bool = False  # each call gets a new input, since that of another side needs one
    stretch: float = 1  # the most seconds on the wall that one of the time limit may take
    step_limit: int = sys.maxsize
    memory_limit_mb: float = math.inf


class Meter:
    """One way to take a metric. Every worker imports its file, so heavy imports are made late."""

    metric: Metric
    call_kinds: tuple[CallKind, ...] = ("python",)  # the kinds of call that it can measure
    is_intrusive = True  # it can break a call that works without it
    takes_first_calls_apart = False  # it takes them after the repeats, in another worker
    environment: dict[str, str] = {}  # variables for its worker

    # How it takes rising sizes.
    budget_share = 1.0  # its weight when the budget is divided among the meters
    takes_doublings = False  # it skips the sizes between powers of two, as each is slow

    # These run in the parent.

    def suits(self, subject: "Subject") -> bool:
        """Tell whether its figure means anything for this subject, whose calls it can measure."""
        return True

    def missing(self) -> str | None:
        """Say how to get what it needs, if that is not installed."""
        return None

    def launcher(self, scratch: Path) -> list[str]:
        """Give the command that its worker runs under."""
        return []

    def complete(self, taken: Any) -> Reading:
        """Finish what `take` returned, with any work that would be too slow in the worker."""
        return taken

    def complete_profile(self, taken: list[Any]) -> list[Line]:
        """Finish what `profile` returned, as `complete` does for `take`."""
        return taken

    # These run in the worker.

    def before_import(self, scratch: Path) -> None:
        """Prepare the worker, before each subject is imported."""

    def prepare(self, scratch: Path) -> None:
        """Prepare the worker, before it measures or forks to do so."""

    def warm_up(self, call: Any) -> None:
        """Make the call on a small input, which pays the one-off costs."""
        call.first_call()

    def take(self, call: Any, settings: MeterSettings) -> Any:
        """Measure the call. The result is a Reading, unless `complete` makes one of it."""
        raise NotImplementedError

    def probe(self, call: Any, settings: MeterSettings) -> float:
        """Take one rough figure of one call, as cheaply as can be, to rank inputs by."""
        return self.metric.figure(self.take(call, settings).values)

    def take_slice(self, call: Any, loops: int, settings: MeterSettings) -> float:
        """Take one value of an inexact metric, while subjects take turns of `loops` calls."""
        return self.metric.figure(self.take(call, settings).values)

    def profile(self, call: Any, settings: MeterSettings) -> list[Any]:
        """List the cost of each source line: as Lines, unless `complete_profile` makes those."""
        return []

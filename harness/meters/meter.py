"""The interface that every meter has."""

import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.kinds import PYTHON, Kind

if TYPE_CHECKING:
    from ..model.sample import Sample
    from ..model.subject import Subject


class Meter:
    """Its file is imported by every worker, so heavy imports are made late."""

    name: str
    # Of call that it can take. Another meter of its name may take others.
    kinds: tuple[Kind, ...] = (PYTHON,)
    resource: str | None = None  # "time" or "space": the claims that it is evidence on
    is_exact = True  # it repeats, so it needs one round and no CPU of its own
    is_intrusive = True  # it can break a call that works without it
    sees_native_code = True
    takes_calls = True  # or else it reads what the check of an answer found
    has_profile = True

    # How a figure is shown.
    unit: str
    scale = 1.0  # from the stored unit to the one in `label`
    label: str
    key: str  # in JSON
    column: str  # in results.csv
    changes: tuple[str, str]  # for the worse, and for the better
    adds_to_edges = False  # it may be 0, so ratios are taken with the graph's own edges added

    # When two figures differ.
    noise = 0.0  # in the stored unit
    tolerance = 0.03  # a rise in the exponent that keeps a claim open by itself

    # Rising sizes.
    share = 1.0  # of a budget
    takes_doublings = False  # and no sizes between them, as each sample is slow
    # Work that begins on large inputs must have had its chance, before a bound is said to hold.
    # So the input is this large, or the figure has grown by so much that going on would be slow.
    large_size = 32_000
    large_cost = 5e5

    # The worker that takes it.
    environment: dict[str, str] = {}
    is_emulated = False  # the whole worker is slow, so it repeats no check

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, other: object) -> bool:
        """Meters of one name give the same figure, for different kinds of call."""
        return isinstance(other, Meter) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def figures(self) -> list["Meter"]:
        """The figures that it gives, where there are several."""
        return [self]

    @property
    def profiler(self) -> "Meter":
        """The meter whose `profile` says where this one's cost lies."""
        return self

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
        return self.figure(self.take(call, settings)["values"])

    def complete(self, reply: dict[str, Any]) -> dict[str, Any]:
        """Runs in the parent on what `take` gave, for work that is too slow in the worker."""
        return reply

    def profile(self, call: Any, settings: Any) -> list[dict[str, Any]]:
        """Runs in the worker, and gives the cost of each source line."""
        return []

    def complete_profile(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """As `complete`, on what `profile` gave."""
        return lines

    def values(self, sample: "Sample") -> list[float]:
        return sample.values if sample.meter == self.name else []

    def figure(self, values: Sequence[float]) -> float:
        """One figure from a round's values, and likewise from a cell's rounds."""
        return statistics.median(values)

    def compare(self, old: Sequence[float], new: Sequence[float], threshold: float) -> str:
        """For an exact meter, every pairing of an old and a new value must agree."""
        verdicts = {
            "regressed" if b > a * (1 + threshold) and b > a + self.noise
            else "improved" if a > b * (1 + threshold) and a > b + self.noise
            else "unchanged"
            for a in old
            for b in new
        }  # fmt: skip
        return verdicts.pop() if len(verdicts) == 1 else "inconclusive"

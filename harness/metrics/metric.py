"""A quantity that can be measured. The judge and the views know nothing else about measuring."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from ..model.attempt import Attempt


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Metric:
    """Every metric is a cost, so a lower figure is better.

    A meter may give a copy with other thresholds, which is still equal to the original.
    """

    name: str  # in a study's `meters`
    unit: str  # of the stored values
    resource: Literal["time", "space"] | None = None  # the claims that it is evidence on
    # It repeats up to its `noise`, unlike a timing. So it needs one round, and no CPU of its own.
    is_exact: bool = True
    sees_native_code: bool = True
    is_emulated: bool = False  # it is counted by an emulator, which is slow and may be absent
    needs_calls: bool = True  # False: it is read from the check of the answer
    # It is of this phase alone, and is taken only where versions are compared.
    phase: Literal["startup", "kept"] | None = None
    parts: tuple["Metric", ...] = ()  # the figures that it gives, if there are several

    # Where its cost lies.
    has_profile: bool = True  # the cost can be split by source line
    profiled_by: "Metric | None" = None  # another metric, whose profile shows those lines better

    # How a figure is shown.
    label: str = ""
    scale: float = 1.0  # from the stored unit to the one in `label`
    key: str = ""  # in JSON
    column: str = ""  # in results.csv
    worse: str = ""  # the words for a rise, such as "slower"
    better: str = ""
    adds_to_edges: bool = False  # it may be 0, so ratios are taken with the graph's edges added

    # When two figures differ.
    noise: float = 0.0  # in the stored unit
    tolerance: float = 0.03  # if the exponent exceeds the claim's by more, the claim gets no pass

    # Some work begins only on large inputs. So a bound is said to hold only once the input is
    # this large, or the figure has grown by so much that going on would be slow.
    large_size: int = 32_000
    large_cost: float = 5e5

    def __repr__(self) -> str:
        return self.name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Metric) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def figures(self) -> tuple["Metric", ...]:
        return self.parts or (self,)

    @property
    def is_a_cost(self) -> bool:
        """Tell whether it is of time or memory that is used, and not of the answer."""
        return bool(self.resource or self.phase)

    @property
    def profiler(self) -> "Metric":
        """The metric whose profile says where this one's cost lies."""
        return self.profiled_by or self

    def values(self, attempt: "Attempt") -> list[float]:
        return attempt.values if attempt.meter == self.name else []

    def figure(self, values: Sequence[float]) -> float:
        """Reduce a round's values to one figure, or likewise a cell's rounds."""
        return statistics.median(values)

    def compare(self, old: Sequence[float], new: Sequence[float], threshold: float) -> str:
        """Compare exact values. Every pairing of an old and a new one must agree."""
        verdicts = {self._compare_two(before, after, threshold) for before in old for after in new}
        return verdicts.pop() if len(verdicts) == 1 else "inconclusive"

    def _compare_two(self, old: float, new: float, threshold: float) -> str:
        if new > old * (1 + threshold) and new > old + self.noise:
            return "regressed"
        if old > new * (1 + threshold) and old > new + self.noise:
            return "improved"
        return "unchanged"

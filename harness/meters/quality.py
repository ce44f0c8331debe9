"""The quality of an elimination order, as the check of the answer found it."""

import functools
import statistics
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..model.kinds import COMMAND, PYTHON
from .meter import Meter

if TYPE_CHECKING:
    from ..model.sample import Sample


class _Figure(Meter):
    def __init__(self, name: str, unit: str, changes: tuple[str, str]) -> None:
        self.name = self.key = self.column = name
        self.label, self.unit, self.changes = name.capitalize(), unit, changes

    def values(self, sample: "Sample") -> list[float]:
        """Any meter's sample has them, if its answer was an order."""
        facts = sample.answer or {}
        return [facts[self.name]] if "operations" in facts else []

    def compare(self, old: Sequence[float], new: Sequence[float], threshold: float) -> str:
        """A subject that draws random numbers must differ by more than its own scatter."""
        if len(set(old)) == len(set(new)) == 1:
            return super().compare(old, new, threshold)
        if list(old) == list(new):  # both sides get the same seeds
            return "unchanged"
        if min(len(old), len(new)) < 3:
            return "inconclusive"
        from scipy.special import stdtrit

        before, after = statistics.mean(old), statistics.mean(new)
        error = sum(statistics.variance(each) / len(each) for each in (old, new)) ** 0.5
        # Four figures, and several looks at each, share an error rate of 5%.
        margin = float(stdtrit(min(len(old), len(new)) - 1, 0.999)) * error
        gap, allowed = abs(after - before), threshold * min(before, after)
        if gap > max(margin, allowed):
            return "regressed" if after > before else "improved"
        return "unchanged" if gap + margin <= allowed else "inconclusive"


class _Fill(_Figure):
    adds_to_edges = True


class Quality(Meter):
    name, is_intrusive, takes_calls = "quality", False, False
    kinds = (PYTHON, COMMAND)
    _figures: list[Meter] = [
        _Fill("fill", "edges", ("more fill", "less fill")),
        _Figure("width", "vertices", ("a greater width", "a smaller width")),
        _Figure("height", "edges", ("a taller tree", "a lower tree")),
        _Figure("operations", "operations", ("more operations", "fewer operations")),
    ]

    @property
    def figures(self) -> list[Meter]:
        return self._figures

    def take(self, call: Any, settings: Any) -> dict[str, Any]:
        return {"values": [1]}  # one answer, which was checked when the cell was opened


METER = Quality()


@functools.cache
def answer_count(name: str) -> Meter:
    return _AnswerCount(name)


class _AnswerCount(Meter):
    """A count that the check of an answer recorded, such as a simulated machine's rounds."""

    resource, large_size = "time", 256

    def __init__(self, name: str) -> None:
        self.name = self.unit = name

    def values(self, sample: "Sample") -> list[float]:
        facts = sample.answer or {}
        return [facts[self.name]] if self.name in facts else []

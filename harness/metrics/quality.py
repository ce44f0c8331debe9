"""The figures that the check of an answer finds, such as the quality of an elimination order."""

import math
import statistics
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .metric import Metric

if TYPE_CHECKING:
    from ..model.attempt import Attempt

_CONFIDENCE = 0.999  # four figures, and several looks at each, share an error rate of 5%
_FEWEST_ROUNDS = 3  # to estimate how much a figure varies by chance


class _OrderFigure(Metric):
    def values(self, attempt: "Attempt") -> list[float]:
        """Read the figure from any meter's attempt whose answer was an order."""
        facts = attempt.answer or {}
        is_of_an_order = "operations" in facts  # only the check of an order records this fact
        return [facts[self.name]] if is_of_an_order else []

    def compare(self, old: Sequence[float], new: Sequence[float], threshold: float) -> str:
        """Compare the qualities. A random subject must differ by more than its own scatter."""
        if len(set(old)) == len(set(new)) == 1:
            return super().compare(old, new, threshold)
        if list(old) == list(new):  # both sides get the same seeds
            return "unchanged"
        rounds = min(len(old), len(new))
        if rounds < _FEWEST_ROUNDS:
            return "inconclusive"
        from scipy.special import stdtrit  # late, as every worker imports this file

        before = statistics.mean(old)
        after = statistics.mean(new)
        error = math.sqrt(statistics.variance(old) / len(old) + statistics.variance(new) / len(new))
        margin = float(stdtrit(rounds - 1, _CONFIDENCE)) * error
        gap = abs(after - before)
        allowed = threshold * min(before, after)
        if gap > max(margin, allowed):
            return "regressed" if after > before else "improved"
        return "unchanged" if gap + margin <= allowed else "inconclusive"


def _figure(name: str, unit: str, worse: str, better: str, adds_to_edges: bool = False) -> Metric:
    return _OrderFigure(
        name=name,
        unit=unit,
        label=name.capitalize(),
        key=name,
        column=name,
        worse=worse,
        better=better,
        adds_to_edges=adds_to_edges,
    )


QUALITY = Metric(
    name="quality",
    unit="answers",
    needs_calls=False,
    parts=(
        _figure("fill", "edges", "more fill", "less fill", adds_to_edges=True),
        _figure("width", "vertices", "a greater width", "a smaller width"),
        _figure("height", "edges", "a taller tree", "a lower tree"),
        _figure("operations", "operations", "more operations", "fewer operations"),
    ),
)


class _AnswerCount(Metric):
    def values(self, attempt: "Attempt") -> list[float]:
        facts = attempt.answer or {}
        return [facts[self.name]] if self.name in facts else []


def answer_count(name: str) -> Metric:
    """Make a metric of a count that a check recorded, such as a simulated machine's rounds."""
    return _AnswerCount(name=name, unit=name, resource="time", large_size=256)

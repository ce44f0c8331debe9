"""Where a cell changed along a line of commits: in one step, or by slow drift."""

import math
import statistics
from dataclasses import dataclass

from ..results import Result
from ..stats.intervals import difference, paired_log_ratios
from .comparisons import MEMORY_NOISE, compare_answers, compare_counts


@dataclass(frozen=True)
class Point:
    """One cell at one commit."""

    commit: str
    result: Result
    anchor: Result

    @property
    def logs(self) -> list[float]:
        """log(time / the anchor's time), a round each. The machine's drift cancels in it."""
        return paired_log_ratios(self.anchor.rounds("time"), self.result.rounds("time"))


@dataclass(frozen=True)
class ChangePoint:
    commit: str
    since: str
    what: str  # time, memory or answer
    kind: str  # step or drift; for an answer, what happened to it
    ratio: float | None = None

    @property
    def is_worse(self) -> bool:
        return self.kind != "mended" if self.ratio is None else self.ratio > 1


def find_change_points(points: list[Point], threshold: float, alpha: float) -> list[ChangePoint]:
    """Each commit is held against the one before, and against the first since the last change."""
    found = _answer_changes(points)
    for what, usable in (
        ("time", [point for point in points if point.logs]),
        ("memory", [point for point in points if point.result.values("memory")]),
    ):
        start = 0
        for index, point in enumerate(usable[1:], 1):
            for kind, earlier in (("step", usable[index - 1]), ("drift", usable[start])):
                if ratio := _clear_ratio(what, earlier, point, threshold, alpha):
                    found.append(ChangePoint(point.commit, earlier.commit, what, kind, ratio))
                    start = index
                    break
    return found


def _clear_ratio(
    what: str, earlier: Point, later: Point, threshold: float, alpha: float
) -> float | None:
    if what == "time":
        gap = difference(earlier.logs, later.logs, alpha)
        is_clear = abs(gap.value) > math.log1p(threshold) and gap.low * gap.high > 0
        return math.exp(gap.value) if is_clear else None
    old, new = earlier.result.values("memory"), later.result.values("memory")
    if compare_counts(old, new, threshold, MEMORY_NOISE) in ("regressed", "improved"):
        return max(statistics.median(new), 1) / max(statistics.median(old), 1)
    return None


def _answer_changes(points: list[Point]) -> list[ChangePoint]:
    found, last_good = [], None
    for index, point in enumerate(points):
        before = points[index - 1] if index else None
        was = before.result.status if before else "ok"
        if before and point.result.has_failed and point.result.status != was:
            found.append(ChangePoint(point.commit, before.commit, "answer", point.result.status))
        elif point.result.finished:
            if last_good and compare_answers(last_good.result, point.result) == "changed":
                found.append(ChangePoint(point.commit, last_good.commit, "answer", "changed"))
            elif before and was not in ("ok", "missing"):
                found.append(ChangePoint(point.commit, before.commit, "answer", "mended"))
            last_good = point
    return found

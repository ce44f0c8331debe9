"""Where a cell changed along a line of commits: in one step, or by slow drift."""

from dataclasses import dataclass, field
from itertools import pairwise

from ...harness.metrics import FIGURES, TIME, Metric
from ..results import Result
from ..stats.intervals import paired_log_ratios
from .answers import compare_answers
from .comparisons import Change
from .rule import compare_cell
from .speed import ALPHA, COUNTS, TIMINGS


@dataclass(frozen=True)
class Point:
    """One cell at one commit."""

    commit: str
    result: Result
    anchor: Result  # the same cell at the first stored commit, measured in turns with this one

    @property
    def logs(self) -> list[float]:
        return self.log_ratios(TIME)

    def log_ratios(self, metric: Metric) -> list[float]:
        """Give log(figure / the anchor's figure) for each round. The machine's drift cancels."""
        return paired_log_ratios(self.anchor.rounds(metric), self.result.rounds(metric))


@dataclass(frozen=True)
class ChangePoint:
    commit: str
    since: str
    what: str  # time, another figure, or answer
    kind: str  # step or drift; for an answer, what happened to it
    ratios: dict[str, float] = field(default_factory=dict)  # new over old, by metric
    decided_by: str | None = None  # a count may stand in for time

    @property
    def ratio(self) -> float | None:
        return self.ratios.get(self.what)

    @property
    def is_worse(self) -> bool:
        if self.decided_by:
            return self.ratios[self.decided_by] > 1
        # It is a change of answer or status, and any but a repair is for the worse.
        return self.kind != "mended"


def find_change_points(points: list[Point], threshold: float, alpha: float) -> list[ChangePoint]:
    """Compare each commit with the one before, and with the first since the last change."""
    found = _answer_changes(points)
    usable = [point for point in points if point.result.finished]
    if not usable:
        return found
    for metric in FIGURES:
        if metric in COUNTS:  # a count only stands in for time
            continue
        since_change = usable[0]
        for before, point in pairwise(usable):
            change = _change_of(metric, "step", before, point, threshold, alpha)
            change = change or _change_of(metric, "drift", since_change, point, threshold, alpha)
            if change:
                found.append(change)
                since_change = point
    return found


def _change_of(
    metric: Metric, kind: str, earlier: Point, later: Point, threshold: float, alpha: float
) -> ChangePoint | None:
    change = _compare(earlier, later, threshold, alpha)
    decider = change.decider(metric)
    if change.by_metric.get(decider.name) not in ("regressed", "improved"):
        return None
    # The change is named after the metric if both commits have it, and else after its stand-in.
    on_both_sides = [each for each in (metric, decider) if change.both(each)]
    ratios = {each.name: change.ratio(each) for each in on_both_sides}
    name = on_both_sides[0].name
    return ChangePoint(later.commit, earlier.commit, name, kind, ratios, decider.name)


def find_open_points(points: list[Point], threshold: float, alpha: float) -> dict[str, str]:
    """Find the commits that cannot be told from the one before, each with the reason."""
    usable = [point for point in points if point.result.finished]
    changes = {new.commit: _compare(old, new, threshold, alpha) for old, new in pairwise(usable)}
    return {
        commit: next(iter(change.reasons), "nothing could be compared")
        for commit, change in changes.items()
        if change.verdict == "inconclusive"
    }


def _compare(earlier: Point, later: Point, threshold: float, alpha: float) -> Change:
    anchored = {}
    excluded = {}
    for metric in TIMINGS:
        anchored[metric] = (earlier.log_ratios(metric), later.log_ratios(metric))
        if not all(anchored[metric]):
            excluded[metric] = "the first stored commit lacks this cell"
    tests = round(ALPHA / alpha)  # `compare_cell` shares ALPHA among this many
    old = earlier.result
    return compare_cell(
        "", old, later.result, threshold, tests, excluded=excluded, anchored=anchored
    )


def _answer_changes(points: list[Point]) -> list[ChangePoint]:
    found = []
    last_good = points[0] if points and points[0].result.finished else None
    for before, point in pairwise(points):
        result = point.result
        # A lasting failure is reported only where it begins.
        if result.has_failed and result.status != before.result.status:
            found.append(ChangePoint(point.commit, before.commit, "answer", result.status))
        elif result.finished:
            was_broken = before.result.status not in ("ok", "missing")
            if last_good and _has_answer_changed(last_good, point):
                found.append(ChangePoint(point.commit, last_good.commit, "answer", "changed"))
            elif was_broken and not before.result.is_declined:
                found.append(ChangePoint(point.commit, before.commit, "answer", "mended"))
            last_good = point
    return found


def _has_answer_changed(earlier: Point, later: Point) -> bool:
    direct = compare_answers(earlier.result, later.result)
    if direct != "not comparable":
        return direct == "changed"
    # Different releases of chordalbench may have made the two digests. But each was made beside
    # one of the anchor's, so the answers differ if exactly one of them equals the anchor's.
    to_anchor = {compare_answers(point.anchor, point.result) for point in (earlier, later)}
    return to_anchor == {"same", "changed"}

"""Where a cell changed along a line of commits: in one step, or by slow drift."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from ...harness.metrics import FIGURES, KEPT, STARTUP, TIME, Metric
from ...harness.model.manifest import FORMAT
from ...harness.model.readings import Phase
from ..results import Result
from .answers import compare_answers
from .calls import log_ratios_to_anchor
from .comparisons import Change
from .dependencies import dependencies_text
from .rule import compare_cell
from .speed import ALPHA, COUNTS


@dataclass(frozen=True)
class Point:
    """One cell at one commit."""

    commit: str
    result: Result
    anchor: Result  # the same cell at the first stored commit, measured in turns with this one
    format: int = FORMAT
    again: "Point | None" = None  # the same commit, if it was measured in a later format too

    def in_format(self, format: int) -> "Point | None":
        if self.format == format:
            return self
        return self.again if self.again and self.again.format == format else None

    def log_ratios(self, phase: Phase) -> list[float]:
        """Give log(time / the anchor's time) for each round."""
        return log_ratios_to_anchor(self.anchor, self.result, TIME, phase)


@dataclass(frozen=True)
class ChangePoint:
    commit: str
    since: str
    what: str  # time, another figure, or answer
    kind: str  # step or drift; for an answer, what happened to it
    ratios: dict[str, float] = field(default_factory=dict)  # new over old, by metric
    decided_by: str | None = None  # a count may stand in for time
    phase: Phase | None = None  # None for an answer
    figures: tuple[float, float] | None = None  # the old and the new one, of `what`
    dependencies: str = ""  # those that differ, in words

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

    @functools.cache
    def compared(earlier: int, later: int) -> Change:
        return _compare(usable[earlier], usable[later], threshold, alpha)

    for phase, metric in _followed():
        since_change = 0
        for index in range(1, len(usable)):
            if usable[index].format != usable[index - 1].format:  # no drift reaches across that
                since_change = index - 1
            for kind, earlier in (("step", index - 1), ("drift", since_change)):
                commits = (usable[index].commit, usable[earlier].commit)
                if change := _change_of(compared(earlier, index), phase, metric, kind, *commits):
                    found.append(change)
                    since_change = index
                    break
    return found


def _followed() -> Iterator[tuple[Phase, Metric]]:
    yield "startup", STARTUP
    for metric in FIGURES:
        if metric not in COUNTS:  # a count only stands in for time
            yield "repeat", metric
            yield "first", metric
    yield "kept", KEPT


def _change_of(
    whole: Change, phase: Phase, metric: Metric, kind: str, commit: str, since: str
) -> ChangePoint | None:
    change = whole.phases.get(phase)
    if change is None:
        return None
    decider = change.decider(metric)
    if change.by_metric.get(decider.name) not in ("regressed", "improved"):
        return None
    # The change is named after the metric if both commits have it, and else after its stand-in.
    on_both_sides = [each for each in (metric, decider) if change.both(each)]
    ratios = {each.name: change.ratio(each) for each in on_both_sides}
    name = on_both_sides[0].name
    figures = change.both(on_both_sides[0])
    differing = dependencies_text(whole.dependencies)
    return ChangePoint(commit, since, name, kind, ratios, decider.name, phase, figures, differing)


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
    tests = round(ALPHA / alpha)  # `compare_cell` shares ALPHA among this many
    format = max(earlier.format, later.format)
    old = earlier.in_format(format)
    new = later.in_format(format)
    if not (old and new):
        remark = "the two commits were measured by releases that measure in different ways"
        return Change("", earlier.result, later.result, remarks=[remark])
    return compare_cell(
        "", old.result, new.result, threshold, tests, anchors=(old.anchor, new.anchor)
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

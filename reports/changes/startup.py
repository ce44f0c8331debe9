"""Whether a version takes longer to start."""

import statistics

from ...harness.metrics import STARTUP, floors
from ..complexity.blame import edited_or_all
from ..complexity.culprit import Culprit
from ..render.table import milliseconds
from ..results import Result
from ..stats.intervals import Interval, difference, mean
from .comparisons import Change, Finding, reason_for
from .speed import ALPHA

# A floor is no sharp line. Within this share of the allowed difference, either verdict will do.
_LEEWAY = 0.5
_LOOKS = 10  # about so many share the error rate
_DRIFT = 0.2  # of a difference to the anchor, between measurements taken weeks apart


def compare_startups(
    change: Change, threshold: float, anchors: tuple[Result, Result] | None
) -> Finding:
    assert change.old and change.new
    old, new = change.both(STARTUP) or (0, 0)
    allowed = allowed_difference(old, threshold)
    if max(old, new) <= allowed:
        return Finding("unchanged", metric=STARTUP)
    if anchors:
        before = _differences(anchors[0], change.old)
        after = _differences(anchors[1], change.new)
        allowed = max(allowed, _DRIFT * abs(statistics.median(before or [0])))
        strict, plain = _anchored_intervals(before, after, change)
    else:
        differences = _differences(change.old, change.new)
        strict = mean(differences, ALPHA / _LOOKS)
        plain = mean(differences, 2 * ALPHA)  # each end is a one-sided 95% bound
    verdict = _verdict(strict, plain, allowed)
    words = reason_for(STARTUP, verdict)
    if verdict == "inconclusive":
        words = "the times vary too much, and a larger budget may settle it"
    reason = f"{words} ({milliseconds(old)} -> {milliseconds(new)} ms)" if words else ""
    return Finding(verdict, reason, STARTUP)


def allowed_difference(seconds: float, threshold: float) -> float:
    return max(floors.STARTUP_SECONDS, max(threshold, floors.STARTUP_SHARE) * seconds)


def is_precise(change: Change, threshold: float) -> bool:
    """Tell whether the difference to the anchor is known well enough to compare with another's."""
    assert change.old and change.new
    old, new = change.both(STARTUP) or (0, 0)
    allowed = allowed_difference(new, threshold)
    if max(old, new) <= allowed:
        return True
    interval = mean(_differences(change.old, change.new), 2 * ALPHA)
    return interval.high - interval.value <= allowed * _LEEWAY / 2


def _verdict(strict: Interval, plain: Interval, allowed: float) -> str:
    if strict.value > allowed:
        return "regressed" if strict.low > allowed * (1 - _LEEWAY) else "inconclusive"
    if strict.value < -allowed and strict.high < -allowed * (1 - _LEEWAY):
        return "improved"
    # A gain that is not sure is still surely no loss.
    return "unchanged" if plain.high < allowed * (1 + _LEEWAY) else "inconclusive"


def _differences(old: Result, new: Result) -> list[float]:
    """Subtract each start-up of one version from the one that the other made beside it."""
    before = old.rounds(STARTUP)
    after = new.rounds(STARTUP)
    return [
        later - earlier
        for round in sorted(before.keys() & after.keys())
        for earlier, later in zip(before[round], after[round], strict=False)
    ]


def _anchored_intervals(
    before: list[float], after: list[float], change: Change
) -> tuple[Interval, Interval]:
    assert change.old and change.new
    if not (before and after):  # the anchor lacks this cell
        before = change.old.all_values(STARTUP)
        after = change.new.all_values(STARTUP)
    # One start-up is taken alone only if it is under the floor, and then its noise is too.
    before, after = (each * 2 if len(each) == 1 else each for each in (before, after))
    return difference(before, after, ALPHA / _LOOKS), difference(before, after, 2 * ALPHA)


def find_startup_culprit(change: Change) -> Culprit | None:
    """Find the innermost line that has half of the added time under it."""
    assert change.old and change.new
    before = change.old.profile(STARTUP)
    after = change.new.profile(STARTUP)
    if not after or before is None:
        return None
    # Lines are matched by their text, since an import that moves to another file adds nothing.
    gains = {}
    for line in after:
        now = sum(each.cost for each in after if each.source == line.source)
        earlier = sum(each.cost for each in before if each.source == line.source)
        gains[line] = min(now - earlier, line.cost)
    old, new = change.both(STARTUP) or (0, 0)
    # Each line has the least of its times, so they may add up to less than the typical start-up.
    added = min(new - old, max(gains.values()))
    if added <= 0:
        return None
    suspects = [each for each in after if gains[each] >= added / 2]
    line = min(edited_or_all(suspects), key=lambda each: each.cost)
    return Culprit(line, STARTUP, f"{milliseconds(gains[line])} ms more at start-up")

"""Whether a version keeps more memory after each call."""

from ...harness.metrics import KEPT, floors
from ...harness.model.attempt import Attempt
from ..complexity.blame import edited_or_all
from ..complexity.culprit import Culprit
from ..results import Result
from .comparisons import Change, Finding


def compare_kept(change: Change) -> Finding:
    assert change.old and change.new
    old, new = change.both(KEPT) or (0, 0)
    figures = f"{old:,.0f} -> {new:,.0f} bytes"
    if floors.KEPT.parts(new, old):
        calls = _latest(change.new).loops
        if _is_a_leak(change.new):
            reason = f"each call leaves more ({figures}), even after {calls:,} calls"
            return Finding("regressed", reason, KEPT)
        doubt = f"{calls:,} calls cannot tell a leak from a cache"
        reason = f"each call leaves more ({figures}), but {doubt}"
        return Finding("inconclusive", reason, KEPT)
    if floors.KEPT.parts(old, new) and _is_a_leak(change.old):
        return Finding("improved", f"each call leaves less ({figures})", KEPT)
    return Finding("unchanged", metric=KEPT)


def needs_following(change: Change, is_for_history: bool) -> bool:
    """Tell whether many more calls must show if the memory levels off."""
    assert change.new
    if not change.both(KEPT) or any(each.round for each in change.new.tried(KEPT)):
        return False
    smaller, larger = sorted(change.both(KEPT) or ())
    # In a history it will be held against other commits, and not only against the anchor.
    return floors.KEPT.parts(larger, 0 if is_for_history else smaller)


def find_kept_culprit(change: Change) -> Culprit | None:
    """Find the line that allocates most of what now stays. Lines are matched by their text."""
    assert change.old and change.new
    before = change.old.profile(KEPT)
    after = change.new.profile(KEPT)
    if not after or before is None:
        return None
    gains = {
        line: line.cost - sum(each.cost for each in before if each.source == line.source)
        for line in after
    }
    suspects = [line for line in after if gains[line] > floors.KEPT.least]
    # A new container may keep what unchanged code allocates, and is then the one to blame.
    line = max(edited_or_all(suspects) or after, key=gains.__getitem__)
    if gains[line] <= 0:
        return None
    return Culprit(line, KEPT, f"{gains[line]:,.0f} more bytes stay after each call")


def _latest(result: Result) -> Attempt:
    return result.taken(KEPT)[-1]


def _is_a_leak(result: Result) -> bool:
    attempt = _latest(result)
    if not attempt.round:  # the first round is only a glance
        return False
    (rate,) = attempt.values
    # The rate is that of the later half of the calls.
    return attempt.loops >= floors.LEAK_CALLS or attempt.loops * rate >= floors.LEAK_BYTES / 2

"""The line that made a call costlier, from a profile of each version."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...harness.grouping import grouped
from ...harness.metrics import Metric
from ...harness.model.readings import Line
from ..complexity.blame import way_to, way_to_blame
from ..complexity.culprit import Culprit
from .comparisons import Change


@dataclass(frozen=True)
class _Suspect:
    """A function or a single line, with what it cost in the old version."""

    lines: list[Line]
    earlier: float

    @property
    def gain(self) -> float:
        return _total(self.lines) - self.earlier

    @property
    def noise(self) -> float:
        return sum(line.noise for line in self.lines)

    @property
    def is_edited(self) -> bool:
        return any(line.is_edited for line in self.lines)


def find_costlier_line(change: Change, metric: Metric, threshold: float) -> Culprit | None:
    """Find the function whose cost grew most, and in it the line."""
    assert change.old and change.new
    before = change.old.profile(metric)
    after = change.new.profile(metric)
    # An empty old profile will do, since all cost is then new. None means that there is none.
    if not after or before is None:
        return None
    scale = 1.0
    if not metric.is_exact and before and change.time:
        scale = _difference_in_speed(before, after, max(change.time.value, 1 + threshold))
    before = [replace(e, cost=e.cost * scale, inclusive=e.inclusive * scale) for e in before]
    old = grouped(before, _function_of)
    new = grouped(after, _function_of)
    functions = [_Suspect(new[key], _total(old.get(key, []))) for key in new]
    function = _likeliest(functions, scale).lines
    earlier = _earlier_costs(old.get(_function_of(function[0]), []), function)
    suspect = _likeliest([_Suspect([line], earlier[line]) for line in function], scale)
    (line,) = suspect.lines
    if suspect.is_edited and suspect.gain <= suspect.noise:
        finding = "the likeliest of the edited lines; its profile is too noisy to be sure"
        return Culprit(line, metric, finding, way=way_to(line, after)[:-1])
    if suspect.gain <= 0:
        return None
    finding = f"new {metric.name}"
    if suspect.earlier > 0:
        factor = line.cost / suspect.earlier
        times = f"{factor:.3g}" if factor < 100 else f"{factor:,.0f}"
        finding = f"{times} times the {metric.name}"
    by_text = {(each.function, each.source): each for each in reversed(before)}
    *way, blamed = way_to_blame(
        way_to(line, after), lambda each: by_text.get((each.function, each.source)), allowed=1
    )
    if blamed is not line:
        finding += " in what it calls"
    return Culprit(blamed, metric, finding, way=way)


def _likeliest(suspects: Sequence[_Suspect], scale: float) -> _Suspect:
    """Pick the largest sure gain, unless an edited suspect may have gained half as much."""
    surest = max(suspects, key=lambda each: each.gain - each.noise)
    if surest.is_edited and surest.gain > surest.noise:
        return surest
    # The scale is itself a guess, so a gain that it alone makes is not sure.
    unscaled_gain = _total(surest.lines) - surest.earlier / scale
    half = max(min(surest.gain, unscaled_gain) - surest.noise, 0) / 2
    edited = [each for each in suspects if each.is_edited and each.gain + each.noise > half]
    return max(edited, key=lambda each: each.gain + each.noise, default=surest)


def _difference_in_speed(before: list[Line], after: list[Line], slowdown: float) -> float:
    """Estimate how much slower the process that took the new profile happened to run."""
    scale = _total(after) / max(_total(before), 1e-12) / slowdown
    # Beyond a factor of 2 it is no longer the machine's noise.
    return scale if 0.5 < scale < 2 else 1.0


def _total(lines: list[Line]) -> float:
    return sum(line.cost for line in lines)


def _function_of(line: Line) -> tuple[str, str]:
    return line.file, line.function


def _earlier_costs(old: list[Line], new: list[Line]) -> dict[Line, float]:
    """Find each new line's old cost. Lines are matched by text, and edited ones by their order."""
    unmatched = sorted(old, key=lambda line: line.line)
    edited = []
    costs = dict.fromkeys(new, 0.0)
    for line in sorted(new, key=lambda line: line.line):
        if same := next((each for each in unmatched if each.source == line.source), None):
            unmatched.remove(same)
            costs[line] = same.cost
        else:
            edited.append(line)
    # Edited lines are paired in order, if there are equally many. Otherwise they count as new.
    if len(edited) == len(unmatched):
        for line, former in zip(edited, unmatched, strict=True):
            costs[line] = former.cost
    return costs

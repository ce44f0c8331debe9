"""Which of the lines that lead to a growing cost is to blame for it."""

import math
from collections.abc import Callable, Sequence

from ...harness.model.readings import Line

_MORE_TURNS = 1.1  # times as many runs as before; such a line is in a loop that grows


def edited_or_all(suspects: list[Line]) -> list[Line]:
    """Keep the edited lines, if there are any, since a regression comes from an edit."""
    return [line for line in suspects if line.is_edited] or suspects


def way_to(line: Line, profile: Sequence[Line]) -> list[Line]:
    """List the lines that call each other, from the subject's own down to this one."""
    by_place = {(each.file, each.line): each for each in profile}
    way = [line]
    while (place := way[0].caller) in by_place and by_place[place] not in way:
        way.insert(0, by_place[place])
    return way


def way_to_blame(
    way: list[Line], earlier: Callable[[Line], Line | None], allowed: float
) -> list[Line]:
    """Cut the way short at the first line whose calls are not at fault themselves.

    `earlier` finds a line in the profile that is compared with, since which the cost was `allowed`
    to grow by this factor.
    """
    for depth, line in enumerate(way[:-1]):
        if not _is_callee_at_fault(line, way[depth + 1 :], earlier, allowed):
            return way[: depth + 1]
    return way


def _is_callee_at_fault(
    line: Line, further: list[Line], earlier: Callable[[Line], Line | None], allowed: float
) -> bool:
    enters_library = further[0].package not in ("", line.package)
    before = earlier(line)
    if not (before and before.inclusive and line.inclusive):
        # The line is new. If all that it calls is not, the fault is its own.
        if line.is_edited and not any(each.is_edited for each in further):
            return False
        return not enters_library and not all(map(earlier, further))
    growth = line.inclusive / before.inclusive
    growth_of_one_run = growth / (line.runs / before.runs)
    half_of_excess = math.sqrt(max(growth / allowed, 1))  # on a logarithmic scale
    if not enters_library:  # a helper is at fault unless its cost is nearly constant
        return growth_of_one_run >= half_of_excess
    # A library may take as long as is allowed in all: the fault is then to call it so often. And
    # without a loop of its own, it only hands the work to native code.
    has_loop = any(_runs_more_often(each, earlier(each)) for each in further)
    return has_loop and growth_of_one_run >= allowed * half_of_excess


def _runs_more_often(line: Line, before: Line | None) -> bool:
    return line.runs > _MORE_TURNS * (before.runs if before else 1)

"""Which size a rising series takes next."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..grouping import grouped
from ..meters import meter_for
from ..metrics import Metric
from ..model.attempt import FAILURES, Attempt
from ..model.experiment import Cell
from ..model.sizes import (
    ALL_SIZES,
    DOUBLINGS,
    EXPLODING,
    RISING_SIZES,
    SMALLEST_REQUIRED,
    are_automatic,
)

AttemptsOf = Callable[[Cell], Sequence[Attempt]]

_SHORTEST_CALL = 0.001  # seconds; the growth of a quicker one is noise
_SHORTEST_STEP = 0.75  # a ratio of two sizes; between closer ones, noise alone could look steep


class _Tried(NamedTuple):
    size: int
    attempt: Attempt


def next_size(series: list[Cell], metric: Metric, attempts_of: AttemptsOf) -> Cell | None:
    """Find the cell that a rising series goes on with, or None if it has ended."""
    tried = [
        _Tried(cell.graph.n or 0, attempt)
        for cell in series
        for attempt in attempts_of(cell)
        if attempt.round == 0 and not attempt.is_profile
    ]
    own = {size: attempt for size, attempt in tried if attempt.meter == metric.name}
    # Any skip or failure ends this metric's series, except the refusal of a tiny input.
    if any(attempt.status != "ok" and attempt.cause != "small" for attempt in own.values()):
        return None
    # A size on which the subject failed under any metric is the limit for all.
    failed_at = min(
        (size for size, attempt in tried if attempt.status in FAILURES), default=math.inf
    )
    listed = [cell.graph.n or 0 for cell in series]
    wanted = {size for size in listed if size < failed_at and size not in own}
    if are_automatic(listed):
        meter = meter_for(metric.name, series[0].subject.target.call_kind)
        usual = DOUBLINGS if meter.takes_doublings else RISING_SIZES
        wanted &= _automatic_sizes(usual, tried, last=max(own, default=0))
    return next((cell for cell in series if cell.graph.n in wanted), None)


def _automatic_sizes(usual: list[int], tried: list[_Tried], last: int) -> set[int]:
    """Choose the usual sizes above the last.

    Where the cost explodes, no larger size is affordable. So add the sizes between the usual ones,
    going back to half of where it began, to have enough points on the steep part.
    """
    sizes = {size for size in usual if size > last}
    if start := _start_of_explosion(tried):
        sizes |= {size for size in ALL_SIZES if size >= start / 2}
    # Each refusal costs a new worker, so the next try is well above it.
    refused = max((size for size, attempt in tried if attempt.cause == "small"), default=0)
    return {size for size in sizes if size > 2 * refused or size >= SMALLEST_REQUIRED}


def _start_of_explosion(tried: list[_Tried]) -> int | None:
    """Find the size from which a figure or a call's time rose by a power above `EXPLODING`."""
    measured = [each for each in tried if each.attempt.values]
    curves = grouped(measured, lambda each: (each.attempt.meter, each.attempt.phase))
    for of_one_meter in curves.values():
        after = of_one_meter[-1]
        smaller = [each for each in of_one_meter if each.size <= _SHORTEST_STEP * after.size]
        if not smaller:
            continue
        before = smaller[-1]
        of_figure = min(after.attempt.values) / max(min(before.attempt.values), 1e-9)
        of_time = after.attempt.seconds / max(before.attempt.seconds, _SHORTEST_CALL)
        if max(of_figure, of_time) > (after.size / before.size) ** EXPLODING:
            return before.size
    return None

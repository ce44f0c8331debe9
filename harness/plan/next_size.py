"""Which size a rising series takes next."""

import math
from collections.abc import Callable, Sequence

from ..grouping import grouped
from ..meters import Meter
from ..model.experiment import Cell
from ..model.sample import FAILURES, Sample
from ..model.sizes import (
    ALL_SIZES,
    DOUBLINGS,
    EXPLODING,
    RISING_SIZES,
    SMALLEST_REQUIRED,
    are_automatic,
)

SamplesOf = Callable[[Cell], Sequence[Sample]]

_SHORTEST_CALL = 0.001  # seconds; the growth of a quicker one is noise


def next_size(series: list[Cell], meter: Meter, samples_of: SamplesOf) -> Cell | None:
    """The cell that a rising series goes on with, unless it has ended."""
    tried = [
        (cell.graph.n or 0, sample)
        for cell in series
        for sample in samples_of(cell)
        if sample.round == 0 and sample.lines is None
    ]
    own = {n: sample for n, sample in tried if sample.meter == meter.name}
    if any(sample.status != "ok" and sample.cause != "small" for sample in own.values()):
        return None
    failed_at = min((n for n, sample in tried if sample.status in FAILURES), default=math.inf)
    sizes = {n for cell in series if (n := cell.graph.n or 0) < failed_at} - own.keys()
    if are_automatic([cell.graph.n for cell in series]):
        sizes &= _rungs(meter, tried, max(own, default=0))
    return next((cell for cell in series if cell.graph.n in sizes), None)


def _rungs(meter: Meter, tried: list[tuple[int, Sample]], last: int) -> set[int]:
    """The usual sizes above the last; and where the cost explodes, those between them too."""
    sizes = {n for n in (DOUBLINGS if meter.takes_doublings else RISING_SIZES) if n > last}
    if start := _explosion(tried):
        sizes |= {n for n in ALL_SIZES if n >= start / 2}
    # Each refusal costs a new worker, so the next try is well above it.
    refused = max((n for n, sample in tried if sample.cause == "small"), default=0)
    return {n for n in sizes if n > 2 * refused or n >= SMALLEST_REQUIRED}


def _explosion(tried: list[tuple[int, Sample]]) -> int | None:
    """The size from which a meter's figure, or the time of its call, soared to its last."""
    measured = [(n, sample) for n, sample in tried if sample.values]
    for *earlier, (larger, after) in grouped(measured, lambda pair: pair[1].meter).values():
        # Over a shorter step, noise alone could be that steep.
        for smaller, before in [pair for pair in earlier if pair[0] <= 0.75 * larger][-1:]:
            growth = max(
                min(after.values) / max(min(before.values), 1e-9),
                after.seconds / max(before.seconds, _SHORTEST_CALL),
            )
            if growth > (larger / smaller) ** EXPLODING:
                return smaller
    return None

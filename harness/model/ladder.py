"""The sizes that a rising series may take, and which of them comes next."""

from collections.abc import Callable, Sequence

from ..meters import Meter
from .sample import FAILURES, Sample
from .study import Cell

SamplesOf = Callable[[Cell], Sequence[Sample]]

# A subject need not take an input below this size. Odd ones are kept for warming up.
SMALLEST_OWED = 16
RISING_SIZES = [4, 6, 8, 10, 12, *(round(16 * 2 ** (step / 2)) for step in range(33))]  # to 2^20
_DOUBLINGS = [2**power for power in range(2, 21)]
_SMALL_STEPS = [*range(4, 64, 2), *(round(64 * 2 ** (step / 8)) for step in range(33))]
LADDER = sorted({*RISING_SIZES, *_SMALL_STEPS})

_EXPLODING = 4.5  # an exponent; above the steepest usual polynomial, a usual step may never end
_SHORTEST_CALL = 0.001  # seconds; the growth of a quicker one is noise


def is_ladder(sizes: Sequence[int | None]) -> bool:
    """Whether we chose the sizes, and not the study."""
    return set(sizes) >= {size for size in RISING_SIZES if size >= SMALLEST_OWED}


def next_size(series: list[Cell], meter: Meter, samples_of: SamplesOf) -> Cell | None:
    """The cell that a rising series goes on with, unless it has ended."""
    tried = [[s for s in samples_of(cell) if not s.round and s.lines is None] for cell in series]
    own = [[each for each in samples if each.meter == meter.name] for samples in tried]
    if any(s.status != "ok" and s.cause != "small" for samples in own for s in samples):
        return None
    steps = None
    if is_ladder([cell.graph.n for cell in series]) and not _explodes(series, tried):
        steps = _DOUBLINGS if meter.takes_doublings else RISING_SIZES
    last = max((index for index, samples in enumerate(own) if samples), default=-1)
    for cell, samples in zip(series[last + 1 :], tried[last + 1 :], strict=True):
        if any(sample.status in FAILURES for sample in samples):
            break
        is_refused = any(sample.cause == "small" for sample in samples)
        if not is_refused and (steps is None or cell.graph.n in steps):
            return cell
    return None


def _explodes(series: list[Cell], tried: list[list[Sample]]) -> bool:
    """Whether any meter's figure, or the time of its call, soared at its last step."""
    by_meter: dict[str, list[tuple[int, Sample]]] = {}
    for cell, samples in zip(series, tried, strict=True):
        for sample in (sample for sample in samples if sample.values):
            by_meter.setdefault(sample.meter, []).append((cell.graph.n or 1, sample))
    for (smaller, before), (larger, after) in (e[-2:] for e in by_meter.values() if len(e) > 1):
        growth = max(
            min(after.values) / max(min(before.values), 1e-9),
            after.seconds / max(before.seconds, _SHORTEST_CALL),
        )
        if growth > (larger / smaller) ** _EXPLODING:
            return True
    return False

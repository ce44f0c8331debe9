"""Timing open cells in short alternating slices, so that the machine's noise hits all alike."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .measurement import Measurement

_SINGLE_STRETCH = 2  # a round of single calls may take this many times as long as its slices


@dataclass(frozen=True)
class Slices:
    seconds: float  # of each
    turns: int = 2  # at least
    total: float = 0.0  # more turns are taken, to fill this many seconds


def interleave(
    measurements: Sequence[Measurement], slices: Slices, clock: Callable[[], float]
) -> None:
    for each in measurements:
        if each.seconds < slices.seconds:  # a second, warm call gives a fair estimate
            each.take_slice(1, keep=False)
    are_single = any(each.takes_single_calls for each in measurements)
    loops = [1] * len(measurements) if are_single else _loops_for(measurements, slices.seconds)
    order = list(zip(measurements, loops, strict=True))

    turn_seconds = sum(max(each.seconds * count, slices.seconds) for each, count in order)
    # Turns come in pairs, so that the forward and the reversed order are equally frequent.
    pairs_of_turns = round(slices.total / turn_seconds / 2)
    turns = max(slices.turns, 2 * pairs_of_turns)
    # A single call needs a new input or process, whose time was not in that estimate.
    end = clock() + _SINGLE_STRETCH * slices.total if are_single else math.inf
    for turn in range(turns):
        if turn >= slices.turns and turn % 2 == 0 and clock() > end:
            return
        for each, count in order:
            each.take_slice(count)
            if not each.is_ok:
                return
        order.reverse()  # so that none always goes first


def _loops_for(measurements: Sequence[Measurement], seconds: float) -> list[int]:
    """Choose for each how many calls fill a slice."""
    loops = [math.ceil(seconds / max(each.seconds, 1e-7)) for each in measurements]
    # A slice's first call meets cold CPU caches. Equal counts spread that cost equally, so they are
    # used unless a slice would get over twice as long.
    if max(loops) <= 2 * min(loops):
        return [max(loops)] * len(loops)
    return loops

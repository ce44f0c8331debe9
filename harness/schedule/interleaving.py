"""Timing open cells in short alternating slices, so that the machine's noise hits all alike."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from .measurement import Measurement

_COLD_STRETCH = 2  # times as long as its slices, that a round of cold calls may take


@dataclass(frozen=True)
class Slices:
    seconds: float  # of each
    turns: int = 2  # at least
    total: float = 0.0  # more turns are taken, to fill this many seconds


def interleave(measurements: Sequence[Measurement], slices: Slices) -> None:
    for each in measurements:
        if each.seconds < slices.seconds:  # a second, warm call gives a fair estimate
            each.take_slice(1, keep=False)
    loops = [math.ceil(slices.seconds / max(each.seconds, 1e-7)) for each in measurements]
    is_cold = any(each.fields.get("cold") for each in measurements)
    if is_cold:  # each call needs something new
        loops = [1] * len(measurements)
    elif max(loops) <= 2 * min(loops):  # equal counts share the cost of a cold start equally
        loops = [max(loops)] * len(measurements)
    pairs = list(zip(measurements, loops, strict=True))
    turn_seconds = sum(max(each.seconds * count, slices.seconds) for each, count in pairs)
    turns = max(slices.turns, 2 * round(slices.total / turn_seconds / 2))
    end = time.monotonic() + _COLD_STRETCH * slices.total if is_cold else math.inf
    for turn in range(turns):
        if turn >= slices.turns and turn % 2 == 0 and time.monotonic() > end:
            return
        for each, count in pairs[:: -1 if turn % 2 else 1]:
            each.take_slice(count)
            if not each.is_ok:
                return

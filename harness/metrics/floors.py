"""The differences that are too small to count. docs/regressions.md has them as a table."""

from collections.abc import Sequence
from typing import NamedTuple


class Gap(NamedTuple):
    """A figure is beyond another if it is `factor` times as large, and `least` more."""

    factor: float
    least: float

    def parts(self, larger: float, smaller: float) -> bool:
        return larger > self.factor * smaller + self.least


# Two counts, or two peaks. Caches of the interpreter and the allocator move them by this much.
LINES = 20
INSTRUCTIONS = 1000
PEAK_BYTES = 128

# A first call costs more than a repeat, if any gap of a metric parts the two. A first call also
# pays for specialising bytecode, binding symbols and growing the heap, which no line shows.
DEARER_FIRST_CALL = {
    "steps": [Gap(1.01, LINES)],
    "time": [Gap(1.25, 3e-4), Gap(5, 1e-5)],
    "instructions": [Gap(1.05, 1e6)],
    "memory": [Gap(1.05, 4000)],
}

# A first call that costs this many times a repeat does the subject's real work.
REAL_WORK = 2

# Two versions' peaks. An entry of a cache is no regression, and memory comes in pages anyway.
PEAK_BETWEEN_VERSIONS = {"bytes": 4096}

# One-off work that is added to a first call, such as filling a small cache. It is given by unit.
FIRST_CALL = {"seconds": 5e-4, "bytes": 100_000}

# A repeat that only looks its answer up. Where objects lie in memory moves it by tens of percent.
LOOKUP = {"seconds": 1e-6}

# Start-up, so that a new function or an `import json` is no alarm. A long one varies by more.
STARTUP_SECONDS = 0.025
STARTUP_SHARE = 0.1

# Bytes that stay after each call. The least object takes more, and containers grow in jumps.
KEPT = Gap(1.5, 24)
# Memory that still grows is a leak, and no cache, after so many calls or at so many bytes.
LEAK_CALLS = 160
LEAK_BYTES = 256e6


def is_dearer_first_call(metric: str, first: Sequence[float], repeat: Sequence[float]) -> bool:
    """Compare the least value of each, since noise only adds to a cost."""
    if not (first and repeat):
        return False
    return any(gap.parts(min(first), min(repeat)) for gap in DEARER_FIRST_CALL.get(metric, []))

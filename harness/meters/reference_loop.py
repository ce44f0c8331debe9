"""A loop whose work is the same for any numbers, to learn what larger ones cost an interpreter.

Python keeps small integers ready and allocates the rest, and its allocator takes another path
for many objects or for large ones. So a line of a subject grows dearer once, as its input grows.
Where that happens, and in which routines, differs from build to build, so it is measured.
"""

from collections import Counter
from typing import Any

_TURNS = 600


def with_small_values() -> None:
    _loop(base=0, kept=4, block=8)


def with_large_values() -> None:
    _loop(base=1 << 40, kept=_TURNS, block=2000)


def _loop(base: int, kept: int, block: int) -> None:
    objects: list[Any] = [None] * kept
    table = dict.fromkeys(range(base, base + 8), 0)
    for turn in range(_TURNS):
        for v in range(base + 1, base + 4):
            w = (v * 3 + v - 1) // 2 % (base + 7) ^ v >> 1 & (v << 1 | 1)
            if v < w or -v == abs(w):
                w = min(v, w)
            table[v] += len(str(w)) > 99
        objects[turn % kept] = (base + 1, [base + 2], {base + 3: 0}, bytes(block))


def integer_costs(small: Counter[str], large: Counter[str]) -> tuple[set[str], float]:
    """The routines that large values make dearer, and the factor by which the whole loop grows."""
    return {name for name in large if large[name] > small[name]}, large.total() / small.total()

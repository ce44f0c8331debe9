"""A loop whose work is the same for any numbers, to learn what larger ones cost an interpreter.

Python keeps small integers ready and allocates the rest, and its allocator takes another path
for many objects or for large ones. So a line of a subject gets costlier once, as its input grows.
Where that happens, and in which routines, differs from build to build, so it is measured.
"""

import operator
from collections import Counter
from typing import Any

# A routine whose count grows by a smaller factor, such as the interpreter's loop, does other work.
COSTLIER = 1.15
_TURNS = 100
_OPERATIONS = (operator.add, operator.sub, operator.mul, operator.floordiv, operator.mod, divmod)


def _small() -> None:
    _loop(base=0, kept=4, block=8)


def _allocated() -> None:
    _loop(base=5000, kept=_TURNS, block=600)


def _long() -> None:
    _loop(base=1 << 40, kept=_TURNS, block=2000)


LOOPS = (_small, _allocated, _long)


def _loop(base: int, kept: int, block: int) -> None:
    """Work with integers near `base`, while `kept` objects of `block` bytes stay alive."""
    objects: list[Any] = [None] * kept
    for turn in range(_TURNS):
        for v in range(base + 1, base + 4):
            w = (v * 3 + v - 1) // 2 % (base + 7) ^ v >> 1 & (v << 1 | 1)
            for operation in _OPERATIONS:  # as where Python has not specialised a line
                operation(v, 2)
            if v < w or -v == abs(w):
                w = min(v, w)
            hash(w)
            str(w)
        objects[turn % kept] = (base + 1, [base + 2], {base + 3: 0}, bytes(block))


def integer_costs(small: Counter[str], *larger: Counter[str]) -> tuple[set[str], float]:
    """Find the routines that cost more on larger values, and the whole loop's factor of cost."""
    costlier = {name for count in larger for name in count if count[name] >= COSTLIER * small[name]}
    return costlier, max(count.total() for count in larger) / small.total()

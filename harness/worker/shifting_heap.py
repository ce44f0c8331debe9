"""Random blocks of memory, held so that a timed call's objects land in other places.

Where objects land can favour one version by a tenth. Moving them turns that bias into noise,
which averages out.
"""

import random

_MOST_INTEGERS = 4096  # they span eight pools; with two, a process keeps some of its bias


class ShiftingHeap:
    """Holds large blocks that differ in each process, and small ones that each `shift` changes."""

    def __init__(self, seed: int | None = None) -> None:
        self._random = random.Random(seed)
        count = self._random.randrange(512)
        self._large = [bytearray(self._random.randrange(1, 2048)) for _ in range(count)]
        self._small: list[object] = []

    def shift(self) -> None:
        # The old blocks go first. Freed last, they would hand each call the same few addresses.
        self._small.clear()
        # These come from Python's own pools. The integers are too large for its cache.
        self._small += range(1000, 1000 + self._random.randrange(_MOST_INTEGERS))
        self._small += [bytes(self._random.randrange(480)) for _ in range(48)]
        # What is freed last is filled first, so that should be these holes and no temporary.
        for _ in range(32):
            self._small[self._random.randrange(len(self._small))] = None

"""The sizes that we choose for a rising series, where a study lists none."""

from collections.abc import Sequence

SMALLEST_REQUIRED = 16  # a subject may refuse a smaller input

# From 16 to 2^20, each is √2 times the one before.
RISING_SIZES = [4, 8, 10, 12, *(round(16 * 2 ** (step / 2)) for step in range(33))]
DOUBLINGS = [2**power for power in range(2, 21)]

# A cost whose exponent is above this is no usual polynomial. The next usual size might never
# finish, so it takes the small steps below, which go up to 1024.
EXPLODING = 5
_SMALL_STEPS = [
    *range(2, 16),
    *range(16, 64, 2),
    *(round(2 ** (eighths / 8)) for eighths in range(48, 81)),
]

ALL_SIZES = sorted({*RISING_SIZES, *_SMALL_STEPS})


def are_automatic(sizes: Sequence[int | None]) -> bool:
    """Tell whether these are our sizes, and not a list from a study."""
    return set(sizes) >= {size for size in RISING_SIZES if size >= SMALLEST_REQUIRED}

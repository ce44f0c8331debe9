"""The sizes that a rising series may take."""

from collections.abc import Sequence

SMALLEST_REQUIRED = 16  # a subject need not take a smaller input
RISING_SIZES = [4, 8, 10, 12, *(round(16 * 2 ** (step / 2)) for step in range(33))]  # to 2^20
DOUBLINGS = [2**power for power in range(2, 21)]
_SMALL_STEPS = [*range(2, 16), *range(16, 64, 2), *(round(2 ** (at / 8)) for at in range(48, 81))]
ALL_SIZES = sorted({*RISING_SIZES, *_SMALL_STEPS})

EXPLODING = 5  # an exponent; above the steepest usual polynomial, a usual step may never end


def are_automatic(sizes: Sequence[int | None]) -> bool:
    """Whether we chose the sizes, and not the study."""
    return set(sizes) >= {size for size in RISING_SIZES if size >= SMALLEST_REQUIRED}

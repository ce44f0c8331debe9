"""How many numbers a program reads or prints, and how long they are."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np


def count_numerals(paths: Iterable[Path]) -> tuple[int, int]:
    """Count the numerals, and their digits, in those of the files that exist."""
    numbers = 0
    digits = 0
    for path in filter(Path.is_file, paths):
        data = np.fromfile(path, np.uint8)
        is_digit = np.append((data >= ord("0")) & (data <= ord("9")), False)
        numbers += int(np.count_nonzero(is_digit[:-1] & ~is_digit[1:]))
        digits += int(np.count_nonzero(is_digit))
    return numbers, digits

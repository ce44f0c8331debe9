"""What the values of one column of a table look like."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

# How programs write a value that they lack.
MISSING = frozenset({
    *("", "NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NAN", "NULL", "null", "None", "\\N"),
    *("-", "--", "?"),
})  # fmt: skip

_WHOLE = re.compile(r"(-?[0-9]{1,18})(\.0{1,2})?")
_FRACTION = re.compile(r"[-+]?[0-9]*([.,][0-9]+([eE][-+]?[0-9]+)?|[0-9][eE][-+]?[0-9]+)")
# A date such as 2020-01-31 or 1/31/20, with anything after it, or a time such as 9:30:15.
_DATE = re.compile(r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}\b.*|[0-9]{1,2}:[0-9]{2}(:[0-9.]+)?")
_UNIX_TIMES = (range(5 * 10**8, 22 * 10**8), range(5 * 10**11, 22 * 10**11))  # 1985 to 2039
# Digits, letters other than A to Z, and A to Z.
_RUNS = (("[0-9]+", "9"), (r"[^\W\d_A-Z]+", "a"), ("[A-Z]+", "A"))


def shape_of(value: str) -> str:
    """Reduce a value to its pattern of letters and digits: "v12" and "v7" are both "a9"."""
    for run, sign in _RUNS:
        value = re.sub(run, sign, value)
    return value


def plain_value(value: str) -> str | None:
    """Return a cell's value, or None if it is missing. A whole number loses any ".0"."""
    if value in MISSING:
        return None
    if value.endswith("0") and "." in value and (whole := _WHOLE.fullmatch(value)):
        return whole[1]
    return value


class Column:
    def __init__(self, fields: Sequence[str]) -> None:
        self.cells = list(map(plain_value, fields))  # one a row
        self.values = [cell for cell in self.cells if cell is not None]
        self.counts = Counter(self.values)
        # pandas writes whole numbers with a point too, in a column that has a gap.
        self.has_decimals = bool(fields) and all(map(_FRACTION.fullmatch, fields))

    @cached_property
    def numbers(self) -> list[int]:
        """The column's values if all are whole numbers, and otherwise an empty list."""
        is_whole = all(map(_WHOLE.fullmatch, self.counts))
        return list(map(int, self.values)) if is_whole else []

    @cached_property
    def shapes(self) -> Counter[str]:
        return Counter(map(shape_of, list(self.counts)[:200]))

    @property
    def is_filler(self) -> bool:
        """Tell whether the column is empty, or has the same arrow or the like in every row."""
        has_letter_or_digit = any(
            char.isalnum() for value in list(self.counts)[:2] for char in value
        )
        return len(self.counts) <= 1 and not has_letter_or_digit

    @cached_property
    def holds_fractions_or_dates(self) -> bool:
        """Tell whether the column holds fractions or dates."""
        if self.numbers or not self.counts:
            return False
        is_numeric = all(_WHOLE.fullmatch(e) or _FRACTION.fullmatch(e) for e in self.counts)
        return is_numeric or all(map(_DATE.fullmatch, self.counts))

    @cached_property
    def may_be_times(self) -> bool:
        """Tell whether these may be Unix times, or rising multiples of one step, as of a clock."""
        numbers = self.numbers
        if len(self.counts) > 2 and numbers == sorted(numbers) and math.gcd(*numbers) >= 5:
            return True
        return bool(numbers) and any(min(numbers) in e and max(numbers) in e for e in _UNIX_TIMES)

    @property
    def holds_ratings(self) -> bool:
        return bool(self.numbers) and min(self.numbers) >= 0 and max(self.numbers) <= 10

    @property
    def holds_keys(self) -> bool:
        """Tell whether it holds numbered things that recur, such as 101, 102, 101 or m1, m2, m1."""
        if not 1 < len(self.counts) < len(self.values):
            return False
        if self.numbers:
            return min(self.numbers) >= 100 and self.is_compact
        return all(value[-1].isdigit() for value in self.counts)

    @property
    def is_compact(self) -> bool:
        """Tell whether its numbers fill so much of their range that others match them by chance."""
        return bool(self.numbers) and 4 * len(self.counts) > max(self.numbers) - min(self.numbers)

    @cached_property
    def may_number_rows(self) -> bool:
        """Tell whether each value is new, and ends in a larger number than the one before."""
        ends = [re.fullmatch(r"\D*([0-9]{1,18})", value) for value in self.values[:200]]
        if len(ends) < 3 or len(self.counts) < len(self.values) or not all(ends):
            return False
        return all(a < b for a, b in pairwise(int(end[1]) for end in ends if end))

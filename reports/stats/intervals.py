"""Confidence intervals for slopes and ratios."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

_UNBOUNDED = 1e300  # an end beyond this stands for infinity, also after `exp`


@dataclass(frozen=True)
class Interval:
    value: float
    low: float
    high: float

    @property
    def is_bounded(self) -> bool:
        return self.high < _UNBOUNDED

    @property
    def bar_lengths(self) -> tuple[float, float]:
        """How far an error bar reaches below and above the value. It is 0 if that is endless."""
        if not self.is_bounded:
            return 0, 0
        return self.value - self.low, self.high - self.value

    def exp(self) -> "Interval":
        # A larger exponent would overflow.
        return Interval(*(math.exp(min(each, 700)) for each in (self.value, self.low, self.high)))

    def unless_too_wide(self) -> "Interval":
        """Drop the ends of a ratio's interval if they span a factor of ten, which says nothing."""
        return self if self.high < 10 * self.low else Interval(self.value, -math.inf, math.inf)

    def as_json(self) -> dict[str, float | None]:
        return {key: each if abs(each) < _UNBOUNDED else None for key, each in vars(self).items()}

    def text(self, digits: int = 2) -> str:
        if not self.is_bounded:
            return f"{self.value:.{digits}f} (no interval)"
        return f"{self.value:.{digits}f} ({self.low:.{digits}f} to {self.high:.{digits}f})"


def _around(value: float, error: float, freedom: float, alpha: float) -> Interval:
    margin = float(stdtrit(freedom, 1 - alpha / 2)) * error if freedom >= 1 else math.inf
    return Interval(float(value), float(value - margin), float(value + margin))


def slope(xs: ArrayLike, ys: ArrayLike, alpha: float = 0.05) -> Interval:
    """Fit a line by least squares, and return its slope."""
    x = np.asarray(xs, float) - np.mean(np.asarray(xs))
    y = np.asarray(ys, float) - np.mean(np.asarray(ys))
    if len(x) < 2 or x @ x < 1e-12:
        return Interval(0.0, -math.inf, math.inf)
    value = float(x @ y / (x @ x))
    freedom = len(x) - 2
    error = math.sqrt(np.sum((y - value * x) ** 2) / max(freedom, 1) / (x @ x))
    return _around(value, error, freedom, alpha)


def mean(values: Sequence[float], alpha: float = 0.05) -> Interval:
    return _around(
        float(np.mean(values)), math.sqrt(_variance_of_mean(values)), len(values) - 1, alpha
    )


def foreseen_mean(values: Sequence[float], count: int, alpha: float) -> Interval:
    """Predict the interval of the mean, if there were `count` such values."""
    error = math.sqrt(_variance_of_mean(values) * len(values) / count)
    return _around(float(np.mean(values)), error, count - 1, alpha)


def difference(old: Sequence[float], new: Sequence[float], alpha: float = 0.05) -> Interval:
    """Compute Welch's interval for the mean of `new` minus the mean of `old`."""
    value = float(np.mean(new) - np.mean(old))
    if min(len(old), len(new)) < 2:
        # With no degrees of freedom, the interval has no ends.
        return _around(value, 0, 0, alpha)
    of_old = _variance_of_mean(old)
    of_new = _variance_of_mean(new)
    variance = of_old + of_new
    freedom = 1.0
    if variance > 1e-30:
        freedom = variance**2 / (of_old**2 / (len(old) - 1) + of_new**2 / (len(new) - 1))
    return _around(value, math.sqrt(variance), max(freedom, 1), alpha)


def paired_log_ratios(old: dict[int, list[float]], new: dict[int, list[float]]) -> list[float]:
    """Give log(new / old) for each round that both took part in, as a trimmed mean over slices."""
    ratios = []
    for round in sorted(old.keys() & new.keys()):
        logs = sorted(math.log(b / a) for a, b in zip(old[round], new[round], strict=False))
        cut = (len(logs) + 2) // 5  # about a fifth at each end
        ratios.append(float(np.mean(logs[cut : len(logs) - cut])))
    return ratios


def _variance_of_mean(values: Sequence[float]) -> float:
    return float(np.var(values, ddof=1)) / len(values) if len(values) > 1 else 0.0

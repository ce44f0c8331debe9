"""The part of a program's count that grows only because vertex numbers get more digits.

Reading or printing a number costs more with each digit, which looks much like a logarithm. But
the digits are counted, and they grow in steps, at each power of ten, where a logarithm is smooth.
So each routine is fitted to both, and is then judged as if every number had its final length.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...algorithms.jit.compiler import Array
from .curve import Curve
from .rise import CONFIDENCE

SMALLEST_FITTED = 20  # input size; below it, what runs only once is most of a routine
# A digit's cost depends a little on its value too. So where the digits explain this much of a
# routine's rise, they are given all of it.
MOST_OF_THE_RISE = 2 / 3
_LEAST_FREEDOM = 2
# Arrays have a column for what is read and one for what is printed. A routine does either or both.
_STREAMS = ([0], [1], [0, 1])


class Levelling(NamedTuple):
    """What a count would gain at each size, if every number had its final length."""

    likely: Array
    margin: Array


class _Fit(NamedTuple):
    error: float
    per_digit: Array  # the cost of a digit, in each of the fitted streams
    covariance: Array  # of `per_digit`, scaled to the confidence interval
    per_logarithm: float


class Numerals:
    """The numbers that a program reads and prints along one series, and how long they are."""

    def __init__(self, curve: Curve) -> None:
        attempts = [result.taken(curve.metric)[0] for result in curve.results]
        counted = np.array([attempt.numerals or (0, 0, 0, 0) for attempt in attempts], float)
        numbers_read, digits_read, numbers_printed, digits_printed = counted.T
        numbers = np.column_stack((numbers_read, numbers_printed))
        self._digits = np.column_stack((digits_read, digits_printed))
        final_length = self._digits[-1] / np.maximum(numbers[-1], 1)
        # The digits that each input would gain, if its numbers were as long as the largest's.
        self._lacking = numbers * final_length - self._digits
        n = np.array([result.cell.graph.n or result.n for result in curve.results], float)
        self._is_fitted = np.array([each.input_size >= SMALLEST_FITTED for each in curve.results])
        self._linear = np.column_stack((np.ones(len(n)), n, numbers))
        # The two logarithmic terms that are tried: n log n, and the claim times log n. Like
        # `_lacking`, each is shifted to be 0 at the last size, so it is negative before.
        self._logarithms = [each * np.log(n / n[-1]) for each in (n, curve.bounds)]

    def level(self, costs: Array) -> Levelling:
        """Estimate how much more a routine would cost if all numerals had their final length.

        `costs` are that routine's, with 0 where they are not known.
        """
        rows = (costs > 0) & self._is_fitted
        tried = [
            (fit, streams, logarithm)
            for logarithm in self._logarithms
            for streams in _STREAMS
            if (fit := self._fit(costs, rows, streams, logarithm))
        ]
        if not tried:  # too few sizes to tell, so it may all be digits
            digits = np.maximum(self._digits.sum(axis=1), 1)
            return Levelling(np.zeros(len(costs)), costs * self._lacking.sum(axis=1) / digits)
        fit, streams, logarithm = min(tried, key=lambda each: each[0].error)
        lacking = self._lacking[:, streams]
        variance = np.einsum("ij,jk,ik->i", lacking, fit.covariance, lacking)
        margin = np.sqrt(np.abs(variance)) * np.sign(lacking.sum(axis=1))
        gain_from_digits = lacking @ fit.per_digit
        gain_from_logarithm = -fit.per_logarithm * logarithm

        def relative_sum(gain: Array) -> float:
            return float((gain[rows] / costs[rows]).sum())

        if relative_sum(gain_from_digits) < relative_sum(margin):  # the digits may cost nothing
            return Levelling(np.zeros(len(costs)), np.maximum(gain_from_digits + margin, 0))
        if relative_sum(gain_from_digits) > MOST_OF_THE_RISE * (
            relative_sum(gain_from_digits) + relative_sum(gain_from_logarithm)
        ):
            return Levelling(gain_from_digits + gain_from_logarithm, margin)
        return Levelling(gain_from_digits, margin)

    def _fit(self, costs: Array, rows: Array, streams: list[int], logarithm: Array) -> _Fit | None:
        """Fit the costs by least squares on the relative error."""
        design = np.column_stack((self._digits[:, streams], logarithm, self._linear))
        design = design[rows] / costs[rows, None]
        norms = np.linalg.norm(design, axis=0)
        scale = np.where(norms > 0, norms, 1)  # a program may print no number
        inverse = np.linalg.pinv(design / scale, 1e-9) / scale[:, None]
        # That trace is the rank of the design, whose columns may be dependent.
        freedom = len(design) - round(np.trace(design @ inverse))
        if freedom < _LEAST_FREEDOM:
            return None
        # Each row was divided by its cost, so this is the least-squares solution for a column of
        # ones.
        weights = inverse.sum(axis=1)
        count = len(streams)
        # Digits read and printed are much alike, so two weights could cancel each other.
        if count > 1 and (weights[:count] < 0).any():
            return None
        scatter = np.linalg.norm(design @ weights - 1) / np.sqrt(freedom)
        error = float(stdtrit(freedom, CONFIDENCE) * scatter)
        covariance = error**2 * inverse[:count] @ inverse[:count].T
        return _Fit(error, weights[:count], covariance, weights[count])

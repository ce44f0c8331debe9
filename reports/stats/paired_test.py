"""Is A better than B? A test on paired differences that assumes no normal distribution."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from .intervals import Interval

_MOST_ENUMERATED = 16  # differences; of more, subsets are drawn at random
_DRAWS = 2**16
_DRAWS_AT_ONCE = 2**10  # this bounds the memory


def mean_difference(differences: Sequence[float], alpha: float) -> Interval:
    """Give the mean, and the shifts that the sign-flip test does not reject at the level `alpha`.

    If A and B are equally good, each difference is as likely to have the other sign. The ends are
    then quantiles of the means of all subsets (Hartigan 1969). With too few differences to reject
    anything, they are infinite.
    """
    values = np.asarray(differences, float)
    means = np.sort(np.concatenate([_means(values, each) for each in _subsets(len(values))]))
    # The means cut the line into stretches that are equally likely to hold the true centre.
    outside = math.floor(alpha / 2 * (len(means) + 1))
    mean = _rounded(values.mean())
    if outside == 0:
        return Interval(mean, -math.inf, math.inf)
    return Interval(mean, _rounded(means[outside - 1]), _rounded(means[-outside]))


def _rounded(mean: float) -> float:
    """Round a mean, so that differences which cancel give exactly 0."""
    return round(float(mean), 9) + 0.0


def _subsets(count: int) -> Iterable[np.ndarray]:
    """Make blocks of subsets, each subset a row of booleans."""
    if count <= _MOST_ENUMERATED:
        numbers = np.arange(2**count)[:, np.newaxis]
        return [((numbers >> np.arange(count)) & 1).astype(bool)]
    random = np.random.default_rng(0)  # so that a report repeats
    shape = (_DRAWS_AT_ONCE, count)
    return (random.integers(0, 2, shape, bool) for _ in range(_DRAWS // _DRAWS_AT_ONCE))


def _means(values: np.ndarray, subsets: np.ndarray) -> np.ndarray:
    sizes = subsets.sum(axis=1)
    sums = subsets @ values
    return sums[sizes > 0] / sizes[sizes > 0]

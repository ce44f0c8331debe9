"""Whether faster growth would have been detected: we add some to a run's figures and judge them."""

import numpy as np

from ...algorithms.jit.compiler import Array
from .rise import MIDDLE, Rises, is_unbounded, measure_rises

TRIALS = 40
DETECTIONS = 38  # of those trials, for a share to count as detectable
CAUTION = 1.5  # times the scatter, which is itself estimated from a few figures
SHARES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)


def sees_next_power(by_width: list[Rises]) -> bool:
    """Tell whether an extra factor of the size would have been detected, given this scatter.

    That factor makes every rise 1 and leaves its margin as it is, so it needs no second fit.
    """
    return any(rises.last_margin < 1 for rises in by_width)


def detectable_share(sizes: Array, ratios: Array) -> float | None:
    """Find the least share of the last cost on which an extra logarithm would be detected."""
    # A rise that the figures already have must not help the planted one, so it is taken out.
    longest = measure_rises(sizes, ratios)[-1]
    rise = max(longest.value[0, MIDDLE:].mean(), 0)  # fixed costs still bend the first stretch
    levelled = ratios / ratios[-1] * (sizes / sizes[-1]) ** -rise
    logarithm = np.log(sizes) / np.log(sizes[-1])
    scatter = _scatter(sizes, ratios)
    least = None
    for share in reversed(SHARES):
        trials = ((1 - share) * levelled + share * logarithm) * scatter
        if is_unbounded(measure_rises(sizes, trials), "logarithm").sum() < DETECTIONS:
            break
        least = share
    return least


def _scatter(sizes: Array, ratios: Array) -> Array:
    """Draw for each trial and size a random factor, as large as the figures' roughness there."""
    x = np.log(sizes)
    logs = np.log(ratios)
    # The roughness of four points in a row is their third divided difference, which is 0 for any
    # parabola. Adding the identity keeps a point's gap to itself out of the product.
    fours = np.lib.stride_tricks.sliding_window_view(np.arange(len(x)), 4)
    gaps = x[fours][:, :, None] - x[fours][:, None, :] + np.eye(4)
    weights = 1 / gaps.prod(axis=2)
    roughness = (weights * logs[fours]).sum(axis=1) / np.linalg.norm(weights, axis=1)
    draws = np.random.default_rng(0).standard_normal((TRIALS, len(x)))
    return np.exp(CAUTION * draws * np.pad(roughness, (2, 1), mode="edge"))

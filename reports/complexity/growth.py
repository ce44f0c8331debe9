"""How a cost grows, in figures for the reader. No verdict depends on them."""

import numpy as np

from ...algorithms.jit.compiler import Array
from ...harness.model.sizes import EXPLODING
from ..stats.intervals import Interval, slope
from .curve import Curve

EXPONENTIAL = "exponential"
_BOUNDS = ("1", "log n", "sqrt n", "n", "n+m", "n log n", "(n+m) log n", "n^1.5", "n^2", "n*m")
_STEEPER_BOUNDS = ("n^2 log n", "n^3", "n^4", "n+m+f")
_CLEARLY_STEEPER = 1.05  # times; n+m differs from n by less, through a random graph's scatter
_AS_GOOD = 1.5  # times the least error, as for the polynomial fits
# The figures are of the curve's tail: the sizes within this factor of the largest, and at least
# this many of them.
_TAIL_RANGE = 16
_TAIL_POINTS = 5


def exponent_against_claim(curve: Curve) -> Interval | None:
    """Estimate the power of the claim at which the cost grows. It is 1 for a tight bound."""
    if not curve.rises:
        return None
    _, bounds, costs = _tail(curve)
    return slope(np.log(bounds), np.log(costs)) if np.ptp(bounds) else None


def exponent_in_size(curve: Curve) -> float:
    sizes, _, costs = _tail(curve)
    return slope(np.log(sizes), np.log(costs)).value


def is_exponential(curve: Curve) -> bool:
    """Tell whether a cost is steeper than any usual bound, and its log is straight in the size."""
    sizes, _, costs = _tail(curve)
    sizes = sizes[-_TAIL_POINTS:]
    log_costs = np.log(costs[-_TAIL_POINTS:])
    as_exponential = np.corrcoef(sizes, log_costs)[0, 1]
    as_power = np.corrcoef(np.log(sizes), log_costs)[0, 1]
    return bool(slope(np.log(sizes), log_costs).value > EXPLODING and as_exponential > as_power)


def manner(curve: Curve, exponent: float) -> str:
    """Word how the cost grows, such as "as n^2.00"."""
    if is_exponential(curve):
        return f"exponentially in {curve.variable}"
    base = f"({curve.variable})" if "+" in curve.variable else curve.variable
    return f"as {base}^{exponent:.2f}"


def best_bound(curve: Curve, is_violated: bool) -> str | None:
    """Name the first of the usual bounds that fits about as well as any.

    A cost that violates the claim is fitted as the claim plus that bound, so that a steep term
    is named while it is still small.
    """
    if not curve.rises:
        return None
    if is_violated and is_exponential(curve):
        return EXPONENTIAL
    _, bounds, costs = _tail(curve)
    results = curve.results[-len(costs) :]
    errors = {}
    growing_size = curve.results[0].cell.graph.growing[0]
    for bound in (curve.claim, *_BOUNDS, *_STEEPER_BOUNDS):
        if bound != curve.claim and growing_size != "n":
            # No function in these bounds has an n in its name.
            bound = bound.replace("n", growing_size)
        if not all(result.has_sizes_of(bound) for result in results):
            continue
        values = np.array([result.size(bound) for result in results])
        gains_on_claim = values[-1] / values[0] > _CLEARLY_STEEPER * bounds[-1] / bounds[0]
        if not is_violated:
            errors[bound] = _relative_error(costs, values)
        # A violation is explained only by a bound that grows faster than the claim.
        elif gains_on_claim:
            errors[bound] = _relative_error(costs, values, bounds)
    least = max(min(errors.values(), default=0), 1e-4)  # below that, errors are rounding
    return next((bound for bound, error in errors.items() if error <= _AS_GOOD * least), None)


def _relative_error(costs: Array, *terms: Array) -> float:
    """Fit the costs as a weighted sum of the terms, and return the typical relative error."""
    design = np.column_stack(terms) / costs[:, None]
    design /= np.linalg.norm(design, axis=0)
    weights = np.linalg.lstsq(design, np.ones(len(costs)), rcond=None)[0]
    if weights[-1] < 0:  # the claim's term would be subtracted, so fit again without it
        return _relative_error(costs, terms[0])
    return float(np.sqrt(np.mean((design @ weights - 1) ** 2)))


def _tail(curve: Curve) -> tuple[Array, Array, Array]:
    """Return the curve's last sizes, the bounds there, and the costs without their fixed part."""
    sizes, ratios = curve.ratios
    count = max(int(np.count_nonzero(sizes * _TAIL_RANGE >= sizes[-1])), _TAIL_POINTS)
    bounds = curve.bounds[-len(sizes) :][-count:]
    return sizes[-count:], bounds, ratios[-count:] * bounds

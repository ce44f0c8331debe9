"""Polynomial fits on relative residuals, and the choice between them."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...algorithms.jit.compiler import Array

MODELS = {"linear": 1, "quadratic": 2, "cubic": 3}

_CLEAR_GAIN = 1.5  # a higher degree must cut the held-out error by this factor
_NEGLIGIBLE_ERROR = 0.01


@dataclass(frozen=True)
class Polynomial:
    model: str
    coefficients: Array  # from the constant up
    errors: Array  # their standard errors
    rms: float  # of the relative residuals
    held_out: float  # the same, each point predicted by a fit to the others

    def __call__(self, x: Array) -> Array:
        return np.polynomial.polynomial.polyval(x, self.coefficients)


def fit_polynomials(xs: Sequence[float], ys: Sequence[float]) -> dict[str, Polynomial]:
    """Fit every model that has fewer coefficients than there are points."""
    x = np.asarray(xs, float)
    y = np.maximum(ys, 1e-12)
    return {
        # It takes one size more than there are coefficients, so that one can be left out.
        model: _fit(model, x, y)
        for model, degree in MODELS.items()
        if len(set(xs)) >= degree + 2
    }


def supported(fits: dict[str, Polynomial], negligible: float = 0) -> Polynomial:
    """Pick the lowest degree that predicts unseen points about as well as any model that grows."""
    line, *curves = fits.values()
    # A cubic can follow a curve that bends downwards, but that is no growth.
    growing = [line, *itertools.takewhile(lambda fit: fit.coefficients[-1] > 0, curves)]
    return simplest(growing, negligible)


def simplest(fits: Sequence[Polynomial], negligible: float = 0) -> Polynomial:
    """Pick the first model that predicts unseen points about as well as any."""
    bar = max(_CLEAR_GAIN * min(fit.held_out for fit in fits) + _NEGLIGIBLE_ERROR, negligible)
    return next(fit for fit in fits if fit.held_out <= bar)


def benchmark_coefficient(sizes: Sequence[float], times: Sequence[float]) -> tuple[float, float]:
    """Compute Google Benchmark's BigO and RMS: a fit through the origin, and its relative error."""
    x = np.asarray(sizes, float)
    y = np.asarray(times)
    coefficient = float(x @ y / (x @ x))
    return coefficient, float(np.sqrt(np.mean((y - coefficient * x) ** 2)) / y.mean())


def _fit(model: str, x: Array, y: Array) -> Polynomial:
    from sklearn.linear_model import LinearRegression  # it takes over a second

    # Dividing each row by its cost makes the residuals relative. Columns are scaled to one size.
    design = np.vander(x, MODELS[model] + 1, increasing=True) / y[:, None]
    scale = np.linalg.norm(design, axis=0)
    design /= scale
    regression = LinearRegression(fit_intercept=False, tol=1e-12).fit(design, np.ones(len(y)))
    residuals = 1 - design @ regression.coef_
    inverse = np.linalg.pinv(design)
    leverage = np.einsum("ij,ji->i", design, inverse)
    variance = residuals @ residuals / (len(y) - len(scale))
    # Predicting the smallest cost from the rest is an extrapolation whose relative error would
    # swamp all others, and count against every curve that bends. So that point is always kept.
    held_out = np.delete(residuals / np.maximum(1 - leverage, 1e-9), x.argmin())
    return Polynomial(
        model,
        regression.coef_ / scale,
        np.sqrt(variance * (inverse**2).sum(axis=1)) / scale,
        float(np.sqrt(np.mean(residuals**2))),
        float(np.sqrt(np.mean(held_out**2))),
    )

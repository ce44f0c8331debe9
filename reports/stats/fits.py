"""Which fits an experiment gets, and which model each series supports."""

import itertools
from dataclasses import dataclass

import numpy as np

from ...harness.metrics import METRICS, STEPS, Metric, metrics_named
from ...harness.model.experiment import Experiment
from ...harness.model.presentation import Fit
from ..results import Result
from ..series import by_series
from .intervals import slope
from .polynomials import Polynomial, fit_polynomials, simplest, supported

_NEGLIGIBLE_IN_A_COUNT = 0.04  # a relative error this small comes from a lower-order term
_SUBLINEAR = 0.8  # an exponent on the larger half of the inputs


@dataclass(frozen=True)
class FittedSeries:
    fit: Fit
    series: str
    results: list[Result]
    fits: dict[str, Polynomial]
    chosen_by: Metric  # the metric that chose the model
    supported: str | None


def fit_experiment(experiment: Experiment, results: list[Result]) -> list[FittedSeries]:
    """Make the fits that the study names.

    If it names none, fit every cost against n+m, and at fixed sizes against n too.
    """
    if experiment.fits:
        return [each for fit in experiment.fits for each in fit_series(fit, results)]
    costs = [metric for metric in metrics_named(experiment.meters) if metric.resource]
    fitted = []
    for subject, metric in itertools.product(experiment.subjects, costs):
        fitted += fit_series(Fit(subject=subject.name, meter=metric.name, x="n+m"), results)
        if not experiment.sampling.is_rising:
            against_n = fit_series(Fit(subject=subject.name, meter=metric.name, x="n"), results)
            # A fit against n alone needs a family, in which m follows from n.
            fitted += [each for each in against_n if each.results[0].cell.graph.family]
    return fitted


def fit_series(fit: Fit, results: list[Result]) -> list[FittedSeries]:
    metric = METRICS[fit.meter]
    own = [
        result
        for result in results
        if result.cell.subject.name == fit.subject and result.values(metric)
    ]
    fitted = []
    for (_, series), members in by_series(own).items():
        # Where steps leave no work out they choose the model, so that noise cannot flip it.
        has_all_steps = members[0].cell.subject.target.has_counting_build
        is_counted = has_all_steps and all(result.values(STEPS) for result in members)
        chosen_by = STEPS if is_counted and not metric.is_exact else metric
        sizes = [result.size(fit.x) for result in members]
        fits = fit_polynomials(sizes, _costs(members, metric))
        model = _supported_model(sizes, _costs(members, chosen_by), chosen_by.is_exact)
        fitted.append(FittedSeries(fit, series, members, fits, chosen_by, model))
    return fitted


def _costs(results: list[Result], metric: Metric) -> list[float]:
    return [result.typical(metric) or 0 for result in results]


def _supported_model(sizes: list[float], costs: list[float], is_exact: bool) -> str | None:
    choices = fit_polynomials(sizes, costs)
    if not choices:
        return None
    negligible = _NEGLIGIBLE_IN_A_COUNT if is_exact else 0
    is_bent = simplest(list(choices.values()), negligible).model != "linear"
    middle = len(sizes) // 2
    exponent = slope(np.log(sizes[middle:]), np.log(np.maximum(costs[middle:], 1e-12))).value
    # A line with a large constant has a low exponent too, so it must also be bent.
    if is_bent and exponent < _SUBLINEAR:
        return "less than linear"
    return supported(choices, negligible).model

"""Which fits an experiment gets, and which model each series supports."""

from dataclasses import dataclass

import numpy as np

from ...harness.metrics import METRICS, STEPS, Metric, metrics_named
from ...harness.model.experiment import Experiment
from ...harness.model.presentation import Fit
from ..results import Result, by_series
from .intervals import slope
from .polynomials import Polynomial, fit_polynomials, simplest, supported

_NEGLIGIBLE_IN_A_COUNT = 0.04  # a lower-order term, and no degree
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
    """The fits that the study names; if it names none, every cost against n+m and against n."""
    if experiment.fits:
        return [each for fit in experiment.fits for each in fit_series(fit, results)]
    return [
        each
        for subject in experiment.subjects
        for metric in metrics_named(experiment.meters)
        for x in (["n+m"] if experiment.sampling.is_rising else ["n+m", "n"])
        if metric.resource
        for each in fit_series(Fit(subject=subject.name, meter=metric.name, x=x), results)
        if x != "n" or each.results[0].cell.graph.family
    ]


def fit_series(fit: Fit, results: list[Result]) -> list[FittedSeries]:
    metric, fitted = METRICS[fit.meter], []
    own = [r for r in results if r.cell.subject.name == fit.subject and r.values(metric)]
    for (_, series), members in by_series(own).items():
        # Where steps leave no work out they choose the model, so that noise cannot flip it.
        is_counted = all(
            r.cell.subject.target.has_counting_build and r.values(STEPS) for r in members
        )
        chosen_by = STEPS if is_counted and not metric.is_exact else metric
        sizes = [result.size(fit.x) for result in members]
        fits, choices = (
            fit_polynomials(sizes, [result.typical(each) or 0 for result in members])
            for each in (metric, chosen_by)
        )
        negligible = _NEGLIGIBLE_IN_A_COUNT * chosen_by.is_exact
        model = supported(choices, negligible).model if choices else None
        upper = members[len(members) // 2 :]
        logs = np.log([[r.size(fit.x), max(r.typical(chosen_by) or 0, 1e-12)] for r in upper]).T
        is_bent = choices and simplest(list(choices.values()), negligible).model != "linear"
        if is_bent and slope(*logs).value < _SUBLINEAR:
            model = "less than linear"
        fitted.append(FittedSeries(fit, series, members, fits, chosen_by, model))
    return fitted

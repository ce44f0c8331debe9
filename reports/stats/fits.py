"""Which fits an experiment gets."""

from dataclasses import dataclass

from ...harness.meters import METERS
from ...harness.model.study import Experiment, Fit
from ..results import Result, by_series
from .polynomials import Polynomial, fit_polynomials


@dataclass(frozen=True)
class FittedSeries:
    fit: Fit
    series: str
    results: list[Result]
    fits: dict[str, Polynomial]


def fit_experiment(experiment: Experiment, results: list[Result]) -> list[FittedSeries]:
    """The fits that the study names; if it names none, every cost against n+m and against n."""
    wanted = experiment.fits or [
        Fit(subject=subject.name, meter=meter.name, x=x)
        for subject in experiment.subjects
        for meter in experiment.used_meters
        if meter.resource
        for x in (["n+m"] if experiment.budget else ["n+m", "n"])
    ]
    series, fitted = by_series(results), []
    for fit in wanted:
        meter = METERS[fit.meter]
        for (subject, label), members in series.items():
            members = [r for r in members if subject == fit.subject and r.values(meter)]
            if members and (experiment.fits or fit.x != "n" or members[0].cell.graph.family):
                costs = [result.typical(meter) or 0 for result in members]
                fits = fit_polynomials([result.size(fit.x) for result in members], costs)
                fitted.append(FittedSeries(fit, label, members, fits))
    return fitted

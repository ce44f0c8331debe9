"""Which regressions an experiment gets."""

from dataclasses import dataclass

from ...harness.model.study import Experiment, Fit
from ..results import Result, by_series
from .polynomials import Regression, fit_polynomials


@dataclass(frozen=True)
class FittedSeries:
    fit: Fit
    series: str
    results: list[Result]
    fits: dict[str, Regression]


def fit_experiment(experiment: Experiment, results: list[Result]) -> list[FittedSeries]:
    """The fits that the study names; if it names none, every cost against n+m and against n."""
    wanted = experiment.fits or [
        Fit(subject=subject.name, meter=meter, x=x)
        for subject in experiment.subjects
        for meter in experiment.meters
        for x in (["n+m"] if experiment.budget else ["n+m", "n"])
    ]
    series, fitted = by_series(results), []
    for fit in wanted:
        for (subject, label), members in series.items():
            members = [r for r in members if subject == fit.subject and r.values(fit.meter)]
            if members and (experiment.fits or fit.x != "n" or members[0].cell.graph.family):
                # Noise only adds time, and by enough to hide a degree: fit the fastest round.
                costs = [min(result.values(fit.meter)) for result in members]
                fits = fit_polynomials([result.size(fit.x) for result in members], costs)
                fitted.append(FittedSeries(fit, label, members, fits))
    return fitted

"""Checking that an experiment's fits, ratios and claims name only what it measures."""

from ...algorithms.errors import InputError, unknown
from ...harness.metrics import FIGURES, metrics_named
from ...harness.model.claim import GRAPH_SIZES, parse_claim
from ...harness.model.experiment import Experiment
from ...harness.model.presentation import Fit, StatedClaim
from ...harness.model.subject import Subject
from ...reports.views.papers import TABLES
from .keys import KeyFault, under

# Each list of an experiment whose items name a subject, with the field that does.
_NAMING_A_SUBJECT = (
    ("fits", "subject"),
    ("ratios", "subject"),
    ("ratios", "baseline"),
    ("published", "subject"),
    ("claims", "subject"),
)


def check_references(experiment: Experiment, quick: bool) -> None:
    subjects = {subject.name: subject for subject in experiment.subjects}
    for key, field in _NAMING_A_SUBJECT:
        for index, item in enumerate(getattr(experiment, key)):
            if getattr(item, field) not in subjects:
                raise KeyFault([key, index, field], f"choose from {', '.join(subjects)}")
    for index, table in enumerate(experiment.tables):
        if table not in TABLES:
            raise KeyFault(["tables", index], unknown("table", table, TABLES))
    for index, fit in enumerate(experiment.fits):
        with under("fits", index):
            _check_fit(fit, experiment, subjects[fit.subject])
    for index, claim in enumerate(experiment.claims):
        if not quick:  # a quick run leaves some graphs out
            with under("claims", index, "graphs"):
                _check_graphs(claim, experiment)
        with under("claims", index, claim.test):
            _check_test(claim, experiment, subjects)


def _check_fit(fit: Fit, experiment: Experiment, subject: Subject) -> None:
    costs = [metric.name for metric in metrics_named(experiment.meters) if metric.resource]
    if fit.meter not in costs:
        raise KeyFault(["meter"], f"{fit.meter} is not among the meters")
    variables = parse_claim(fit.x).variables
    if not variables <= GRAPH_SIZES:
        raise KeyFault(["x"], "a fit is against n, m and f")
    # The fill is counted only for a subject whose own bound names f.
    if "f" in variables and not subject.needs_fill:
        raise KeyFault(["x"], "f is known only where a claim uses it")


def _check_graphs(claim: StatedClaim, experiment: Experiment) -> None:
    names = [name for graph in experiment.graphs for name in (graph.series, graph.name)]
    for name in claim.graphs:
        if name not in names:
            raise unknown("series or graph", name, dict.fromkeys(names))


def _check_test(claim: StatedClaim, experiment: Experiment, subjects: dict[str, Subject]) -> None:
    resources = {metric.resource for metric in metrics_named(experiment.meters)}
    if claim.test in ("time", "space") and claim.test not in resources:
        raise InputError(f"no meter of this experiment measures {claim.test}")
    if claim.test in ("mean_ratio", "solved", "bound_ratio") and not experiment.goal:
        raise InputError('say what the solvers minimise, as in goal = "width"')
    if claim.versus:
        if claim.versus.baseline not in subjects:
            raise unknown("baseline", claim.versus.baseline, subjects)
        figures = [figure.name for figure in FIGURES]
        if claim.versus.figure not in figures:
            raise unknown("figure", claim.versus.figure, figures)
    if claim.fit:
        if not parse_claim(claim.fit.x).variables <= GRAPH_SIZES:
            raise InputError("a fit is against n, m and f")
        if claim.fit.meter not in experiment.meters:
            raise InputError(f"{claim.fit.meter} is not among the meters")
    uses_fill = "f" in parse_claim(claim.expression).variables
    if uses_fill and not subjects[claim.subject].needs_fill:
        raise InputError("f is known only where the subject's own claim uses it")

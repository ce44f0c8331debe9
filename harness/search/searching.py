"""A whole search for one subject, within its share of the budget."""

import contextlib
from typing import Literal

from ...datasets.graph_classes import checked_classes, usual_families
from ...datasets.patterns import find_pattern
from ..grouping import grouped
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.graph_spec import GraphSpec
from ..model.machine import host_name
from ..model.search import Search
from ..model.subject import Subject
from ..schedule.rising_sizes import budget_of
from ..schedule.side import Side
from ..subjects.graph_files import GraphFiles
from ..worker.budget import Budget
from .counterexample import smallest_failure
from .preconditions import infer_classes
from .prober import OutOfTime, Prober
from .trial import Rejected
from .worst_case import WorstCase

_SECONDS_A_SHAPE = 0.3  # of the budget, which so decides how many are tried
# The shares of the budget after which each part of the search ends.
_SCREENING_SHARE = 0.2
_FOLLOWING_SHARE = 0.27
_SHRINKING_SHARE = 0.4


def search(
    cell: Cell, side: Side, graphs: GraphFiles, budget: Budget, seed: int
) -> tuple[Search, Attempt | None]:
    """Search for the worst case of the subject of `cell`, whose own graph is not used.

    If the subject fails on some graph, the attempt that shows it is returned too.
    """
    subject = cell.subject
    start = budget.now()
    seconds = budget_of([cell])
    own_seed = seed + 1  # so that the judge gets other graphs than those that a shape won on
    listed = [series[0] for series in grouped(cell.experiment.graphs, lambda e: e.series).values()]
    classes = _stated_classes(subject, listed)
    with budget.excusing_own_compiling(), Prober(cell, side, graphs, budget) as prober:
        if not prober.metrics or side.missing_library(cell):
            return Search(classes=classes, families=subject.families), None

        prober.end = start + _SHRINKING_SHARE * seconds
        why_classes = ""
        families = []
        if not listed:
            with contextlib.suppress(OutOfTime):
                classes, why_classes = infer_classes(prober, classes, own_seed)
            families = [GraphSpec.of_family(text, seed) for text in usual_families(classes)]
        judged_anyway = [e.model_copy(update={"seed": own_seed}) for e in (*families, *listed)]

        worst_case = WorstCase(prober, classes, own_seed)
        ended_by = _rank_shapes(worst_case, prober, judged_anyway, budget.now(), seconds)

        prober.end = start + _SHRINKING_SHARE * seconds
        shape = None
        is_the_worst = True
        if worst := worst_case.worst():
            shape = worst_case.simplified(worst).series
        else:
            with contextlib.suppress(OutOfTime):
                steadier = worst_case.steadier_shape()
                shape = steadier and steadier.family.series
                is_the_worst = False
        if shape in [family.series for family in judged_anyway]:
            shape = None
        if shape:
            place = 0 if is_the_worst else len(families)
            families.insert(place, GraphSpec.of_family(shape, seed))

        counterexample = None
        attempt = None
        if worst_case.failures:
            failure = smallest_failure(prober, worst_case.failures[0], classes)
            counterexample = _named_with_seed(failure.graph)
            attempt = _attempt(prober, Cell(cell.experiment, subject, counterexample), failure)

    found = Search(
        classes=classes,
        tried=worst_case.tried,
        refused=len(worst_case.refusals),
        refusal=worst_case.refusals[0].probed.detail if worst_case.refusals else "",
        why_classes=why_classes,
        ended_by=ended_by,
        families=families,
        shape=shape,
        counterexample=counterexample,
    )
    return found, attempt


def _rank_shapes(
    worst_case: WorstCase, prober: Prober, families: list[GraphSpec], start: float, seconds: float
) -> Literal["count", "budget", "rise"]:
    """Screen the shapes and follow the best, and say what ended that."""
    is_cut_short = False
    try:
        prober.end = start + _SCREENING_SHARE * seconds
        worst_case.calibrate(families)
        worst_case.screen(round(seconds / _SECONDS_A_SHAPE))
    except OutOfTime:
        is_cut_short = True
    try:
        prober.end = start + _FOLLOWING_SHARE * seconds
        worst_case.follow_the_best()
    except OutOfTime:
        is_cut_short = True
    if worst_case.is_settled:
        return "rise"
    return "budget" if is_cut_short else "count"


def _stated_classes(subject: Subject, listed: list[GraphSpec]) -> list[str]:
    """List the subject's classes. A directed family of its experiment is a statement too."""
    patterns = filter(None, (find_pattern(graph.family) for graph in listed))
    if any(pattern.is_directed for pattern in patterns):
        return checked_classes([*subject.graph_classes, "directed"])
    return subject.graph_classes


def _named_with_seed(graph: GraphSpec) -> GraphSpec:
    """Set a graph apart from the one of its size that the judge may have in the same series."""
    return graph.model_copy(update={"name": f"{graph.name} seed={graph.seed}"})


def _attempt(prober: Prober, cell: Cell, failure: Rejected) -> Attempt:
    return Attempt(
        cell=cell.id,
        meter=prober.metrics[0].name,
        round=0,
        host=host_name(),
        seed=cell.graph.seed,
        status=failure.probed.status,
        detail=failure.probed.detail,
        sizes=prober.sizes(cell.graph),
    )

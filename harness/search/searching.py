"""A whole search for one subject, within its share of the budget."""

import contextlib

from ...datasets.graph_classes import usual_families
from ...datasets.patterns import find_pattern
from ..grouping import grouped
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.graph_spec import GraphSpec
from ..model.machine import host_name
from ..model.search import Search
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
    seconds = budget_of([cell])
    own_seed = seed + 1  # so that the judge gets other graphs than those that a shape won on
    listed = grouped(cell.experiment.graphs, lambda graph: graph.series).values()
    known = [series[0] for series in listed]
    classes = subject.graph_classes
    if any(pattern and pattern.is_directed for pattern in (find_pattern(g.family) for g in known)):
        classes = list(dict.fromkeys([*classes, "directed"]))
    with Prober(cell, side, graphs, budget) as prober:
        if not prober.metrics or side.missing_library(cell):
            return Search(classes=classes, families=subject.families), None
        refusal = ""
        families = []
        if not known:
            with contextlib.suppress(OutOfTime):
                classes, refusal = infer_classes(prober, classes, own_seed)
            known = families = [GraphSpec.of_family(e, seed) for e in usual_families(classes)]

        start = budget.now()
        worst_case = WorstCase(prober, classes, own_seed)
        prober.end = start + _SCREENING_SHARE * seconds
        is_cut_short = True
        with contextlib.suppress(OutOfTime):
            worst_case.calibrate([each.model_copy(update={"seed": own_seed}) for each in known])
            worst_case.screen(round(seconds / _SECONDS_A_SHAPE))
            is_cut_short = False
        prober.end = start + _FOLLOWING_SHARE * seconds
        with contextlib.suppress(OutOfTime):
            worst_case.follow_the_best()

        prober.end = start + _SHRINKING_SHARE * seconds
        shape = None
        with contextlib.suppress(OutOfTime):
            if worst := worst_case.worst():
                shape = worst_case.simplified(worst).series
        if shape in [family.series for family in known]:
            shape = None
        if shape:
            families = [GraphSpec.of_family(shape, seed), *families]
        counterexample = None
        attempt = None
        if worst_case.failures:
            failure = smallest_failure(prober, worst_case.failures[0], classes)
            counterexample = _named_with_seed(failure.graph)
            attempt = _attempt(prober, Cell(cell.experiment, subject, counterexample), failure)

    refusals = [refusal, *(each.probed.detail for each in worst_case.refusals)]
    found = Search(
        classes=classes,
        tried=worst_case.tried,
        refused=len(worst_case.refusals),
        refusal=next(filter(None, refusals), ""),
        is_cut_short=is_cut_short,
        families=families,
        shape=shape,
        counterexample=counterexample,
    )
    return found, attempt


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

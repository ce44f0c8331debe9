"""Results made from formulas, for testing what is concluded from them."""

import functools
import random

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.model.attempt import Attempt
from chordalbench.harness.model.readings import Integers
from chordalbench.reports.series import gather

INTEGERS = "integers"  # a routine of this name is one that the reference loop found costlier


def results_from(
    sizes,
    claim="n",
    space=None,
    noise=0.0,
    seed=0,
    rounds=3,
    function="mine:function",
    scatter=0.0,
    **costs,
):
    """`costs` gives each meter as a function of n: a figure, or one for each native routine.

    Times are scattered by `noise` a process, and counts by `scatter` an input.
    """
    rng = random.Random(seed)
    cells = _cells(function, claim, space, tuple(sizes), tuple(costs))
    attempts = [
        Attempt(
            cell=cell.id, meter=meter, round=round, host="here", status="ok", digest="same",
            graph=cell.graph.name, sizes={"n": cell.graph.n, "m": cell.graph.n - 1},
            **_fields(figure, rng.lognormvariate(0, noise if meter == "time" else scatter)),
        )
        for cell in cells
        for meter, cost in costs.items()
        if (figure := cost(cell.graph.n)) is not None
        for round in range(rounds if meter == "time" else 1)
    ]  # fmt: skip
    return gather(cells, attempts)


@functools.cache
def _cells(function, claim, space, sizes, meters):
    subject = {"function": function, "claim": claim, "space": space}
    return study_from_options([subject], ["path"], sizes, meters=list(meters)).cells()


def _fields(cost, factor):
    if not isinstance(cost, dict):
        return {"values": [cost * factor]}
    routines = {name: round(count * factor) for name, count in cost.items() if count >= 1}
    integers = Integers(routines=[INTEGERS], cost=routines.get(INTEGERS, 0), penalty=1.8)
    return {"values": [sum(routines.values())], "routines": routines, "integers": integers}

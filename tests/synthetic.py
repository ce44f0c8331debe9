"""Results made from formulas, for testing what is concluded from them."""

import random

from chordalbench.experiments.options import study_from_options
from chordalbench.harness.model.sample import Sample
from chordalbench.reports.results import gather


def results_from(
    sizes, claim="n", space=None, noise=0.0, seed=0, rounds=3, function="mine:function", **costs
):
    """`costs` gives each meter as a function of n: a figure, or one for each native routine.

    Times are scattered by `noise` a process.
    """
    rng = random.Random(seed)
    subject = {"function": function, "claim": claim, "space": space}
    cells = study_from_options([subject], ["path"], sizes, meters=list(costs)).cells()
    samples = [
        Sample(
            cell=cell.id, meter=meter, round=round, host="here", status="ok", digest="same",
            graph=cell.graph.name, sizes={"n": cell.graph.n, "m": cell.graph.n - 1},
            **_fields(cost(cell.graph.n), rng.lognormvariate(0, noise * (meter == "time"))),
        )
        for cell in cells
        for meter, cost in costs.items()
        for round in range(rounds if meter == "time" else 1)
    ]  # fmt: skip
    return gather(cells, samples)


def _fields(cost, scatter):
    if not isinstance(cost, dict):
        return {"values": [cost * scatter]}
    routines = {name: round(count) for name, count in cost.items() if count >= 1}
    return {"values": [sum(routines.values())], "routines": routines}

"""The measured curves in reports/curves, judged again as `validate` would judge them."""

import functools
import json
from dataclasses import replace
from pathlib import Path

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.metrics import METRICS
from chordalbench.harness.model.attempt import Attempt
from chordalbench.harness.model.machine import Machine
from chordalbench.harness.model.readings import Integers
from chordalbench.reports.complexity.stopping import could_change
from chordalbench.reports.complexity.verdicts import judge
from chordalbench.reports.results import Result

MACHINE = Machine(
    cpu="", cores=1, memory_gb=1, system="", python="", packages={},
    cache_penalty=10, line_seconds=3e-8,
)  # fmt: skip
_STUDY = study_from_options(
    [{"function": "recorded:function"}], ["sparse"], [1], meters=["steps", "time", "instructions"]
)


@functools.cache
def lines(name):
    with Path(__file__).with_name("reports").joinpath("curves", f"{name}.jsonl").open() as stream:
        return list(map(json.loads, stream))


def attempts(line, meter):
    """Each with the size that it was asked for."""
    curve, found = line["meters"][meter], []
    for index, at in enumerate(curve["at"]):
        sizes = {name: each[line["at"].index(at)] for name, each in line["sizes"].items()}
        fields = {"sizes": sizes, "values": [curve["cost"][index]]}
        if integers := curve.get("integers"):
            fields["integers"] = Integers(**integers | {"cost": integers["cost"][index]})
            fields["routines"] = {n: e[index] for n, e in curve["routines"].items() if e[index]}
        found.append((at, Attempt(cell="", meter=meter, round=0, host="", status="ok", **fields)))
    return found


def replay(line, claim):
    """Each meter takes larger inputs until the stop rule has seen enough, or the record ends."""
    (cell,) = _STUDY.cells()
    graph = cell.graph.model_copy(update={"sizes": line["grows"]})
    results = {at: Result(replace(cell, graph=graph.resized(at)), []) for at in line["at"]}
    waiting = {METRICS[name]: attempts(line, name) for name in line["meters"]}
    verdict = judge(list(results.values()), "time", claim, MACHINE)
    for meter in [*waiting] * 2:
        while waiting[meter] and could_change(verdict, meter):
            # Nothing is decided on the first few sizes, so they are taken at once.
            count = 1 if verdict.case.by_metric[meter].curve.results else 6
            for at, attempt in waiting[meter][:count]:
                results[at] = Result(results[at].cell, [*results[at].attempts, attempt])
            del waiting[meter][:count]
            known = {m: each for m, each in verdict.case.by_metric.items() if m is not meter}
            verdict = judge(list(results.values()), "time", claim, MACHINE, known)
    return verdict

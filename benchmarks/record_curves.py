"""Record the curves of functions of known growth, so that the tests can judge them again.

    python benchmarks/record_curves.py > tests/reports/curves/known.jsonl

Sizes rise further than `validate` would take them, so that a changed judge finds what it needs.
`judge.py --curves` writes the scored functions' curves in the same form.
"""

import argparse
import contextlib
import json
import platform

import known_growth

from chordalbench.experiments.commands.session import open_session
from chordalbench.experiments.planning.claim_study import claim_study
from chordalbench.experiments.progress import Display
from chordalbench.harness.metrics import INSTRUCTIONS, STEPS, TIME
from chordalbench.harness.plan.next_size import next_size
from chordalbench.harness.schedule.side import Side
from chordalbench.harness.worker.client import Runtime
from chordalbench.reports.series import gather

LAST_COST = {STEPS: 1e6, TIME: 0.05, INSTRUCTIONS: 1.5e8}
LAST_SIZE = 16_000
LONGEST_CALL = 0.1  # seconds
LEAST_SHARE = 0.005  # of one of the last three counts, for a routine to be kept


def curves_line(name, claims, results, python):
    """`claims` has the bound that holds, the one that is violated, or both, by their verdicts."""
    results = [result for result in results if result.finished]
    line = {"function": name, **claims, "python": python, "grows": results[0].cell.graph.sizes}
    line["at"] = [result.cell.graph.n for result in results]
    line["sizes"] = {size: [result.sizes[size] for result in results] for size in results[0].sizes}
    line["meters"] = {meter.name: _curve(results, meter) for meter in LAST_COST}
    return json.dumps(line, separators=(",", ":"))


def _curve(results, meter):
    attempts = [result.taken(meter)[0] for result in results if result.values(meter)]
    costs = [result.typical(meter) for result in results if result.values(meter)]
    curve = {"at": [result.cell.graph.n for result in results if result.values(meter)]}
    curve["cost"] = [round(cost) if meter.is_exact else float(f"{cost:.3g}") for cost in costs]
    if attempts and attempts[-1].integers:
        names = {
            name
            for attempt in attempts[-3:]
            for name, cost in attempt.routines.items()
            if cost > LEAST_SHARE * attempt.values[0]
        }
        curve["routines"] = {n: [s.routines.get(n, 0) for s in attempts] for n in sorted(names)}
        curve["integers"] = {
            "routines": sorted(names & {n for s in attempts for n in s.integers.routines}),
            "cost": [attempt.integers.cost for attempt in attempts],
            "penalty": attempts[-1].integers.penalty,
        }
    return curve


def measure(scheduler, series, meter):
    while cell := next_size(series, meter, scheduler.attempts_of):
        scheduler.measure([cell], meter)
        attempt = scheduler.attempts_of(cell)[-1]
        is_costly = max(attempt.values, default=0) > LAST_COST[meter] and cell.graph.n >= 256
        if cell.graph.n > LAST_SIZE or is_costly or attempt.seconds > LONGEST_CALL:
            return


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(known_growth.CASES))
    studies = {
        name: claim_study(
            {"function": f"{known_growth.__file__}:{name}", "claim": "n"}, ["sparse"], 600, 1
        )
        for name in parser.parse_args().names
    }
    with contextlib.ExitStack() as stack:
        first = next(iter(studies.values()))
        session = stack.enter_context(open_session(first, Display("", quiet=True)))
        run = stack.enter_context(session.writing(None, session.manifest("validate")))
        scheduler = stack.enter_context(session.scheduler(run, [Side(Runtime())]))
        for name, study in studies.items():
            for meter in LAST_COST:
                measure(scheduler, study.cells(), meter)
            claims = dict(zip(("holds", "violated"), known_growth.CASES[name], strict=True))
            results = gather(study.cells(), run.attempts)
            print(curves_line(name, claims, results, platform.python_version()), flush=True)


if __name__ == "__main__":
    main()

"""Score the judge on functions of known growth, beside big-O and a best-R² pick.

    python benchmarks/judge.py [--seeds 1 2] [--pythons A B] [--busy 5] [--runs DIR] [--curves FILE]

Each function of unseen_growth.py is judged against a true claim and a false one, on the default
families or on its own generator. The two other methods get the very same timings. Run folders that
are already in --runs are judged again without measuring. Each interpreter needs chordalbench.
"""

import argparse
import contextlib
import importlib
import itertools
import linecache
import math
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

import big_o
import numpy as np
from load import busy_cpu
from record_curves import curves_line

from chordalbench.experiments.commands.validation import Validation
from chordalbench.harness.metrics import TIME
from chordalbench.harness.model.claim import parse_claim
from chordalbench.harness.storage.run_folder import read_run
from chordalbench.reports.complexity.verdicts import verdicts_of, worst

BOUNDS = ["log n", "sqrt n", "n", "n log n", "n^1.5", "n^2", "n^3"]
BIG_O_CLASSES = {
    "Constant": "1",
    "Logarithmic": "log n",
    "Linear": "n",
    "Linearithmic": "n log n",
    "Quadratic": "n^2",
    "Cubic": "n^3",
}


def degree(bound):
    """The exponent at a million, with every size growing; there a logarithm is worth about 0.07."""
    claim = parse_claim(bound)
    large, small = (claim(**dict.fromkeys(claim.variables, n)) for n in (2e6, 1e6))
    return math.log2(large / small)


def by_big_o(ns, times, claim):
    ns, times, classes = np.array(ns, float), np.array(times), []
    for each in big_o.complexities.ALL_CLASSES:
        with contextlib.suppress(IndexError):  # its cubic fit raises once n is large
            each().fit(ns, times)
            classes.append(each)
    best, _ = big_o.infer_big_o_class(ns, times, classes)
    name = type(best).__name__
    if name == "Polynomial":  # a free exponent, so it is given some slack
        return "holds" if best.coefficients()[1] <= degree(claim) + 0.1 else "violated"
    is_within = name in BIG_O_CLASSES and degree(BIG_O_CLASSES[name]) <= degree(claim)
    return "holds" if is_within else "violated"


def by_best_r2(ns, times, claim):
    def r2(bound):
        return np.corrcoef([parse_claim(bound)(n) for n in ns], times)[0, 1] ** 2

    return "holds" if degree(max(BOUNDS, key=r2)) <= degree(claim) else "violated"


def other_answers(verdict, claim):
    """On the deciding family, where it was timed on five sizes and only n and m ~ n grow."""
    timed = [result for result in verdict.results if result.values(TIME)]
    if len(timed) < 5 or timed[-1].input_size > 8 * timed[-1].n or timed[-1].cell.graph.sizes:
        return {}
    ns, times = [r.n for r in timed], [r.typical(TIME) for r in timed]
    return {"big-O": by_big_o(ns, times, claim), "best R²": by_best_r2(ns, times, claim)}


def measure(module, python, name, claim, seed, folder):
    """The seconds that the whole command took are kept in the folder."""
    file, family = module.__file__, module.CASES[name].family
    command = [python, "-m", "chordalbench.cli", "validate", f"{file}:{name}", "--claim", claim]
    command += ["--seed", str(seed), "--out", folder]
    command += ["--family", f"{file}:{family.__name__}"] if family else []
    start = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True)
    if not folder.exists():
        sys.exit(done.stderr)
    (folder / "seconds").write_text(f"{time.monotonic() - start:.1f}")


def is_marked(module, line, case):
    """In a library, the culprit is right if it is in the file that the case names."""
    if case.library:
        return line.file.endswith(case.library)
    is_own = Path(line.file).name == Path(module.__file__).name
    return is_own and "# culprit" in linecache.getline(module.__file__, line.line)


def score(options, runs, curves):
    module = importlib.import_module(options.functions)
    scores, culprits, seconds = defaultdict(Counter), Counter(), defaultdict(list)
    trials = itertools.product(options.seeds, enumerate(options.pythons), module.CASES.items())
    for seed, (index, python), (name, case) in trials:
        for truth, claim in (("holds", case.true), ("violated", case.false)):
            if not claim:
                continue
            if not (folder := runs / f"{name}-{truth}-{seed}-{index}").exists():
                measure(module, python, name, claim, seed, folder)
            run = read_run(folder)
            verdict = worst(verdicts := verdicts_of(run))
            kind = "native" if name.startswith("native") else "plain"
            seconds[kind, truth].append(float((folder / "seconds").read_text()))
            answers = {f"chordalbench, seed {seed}, {python}": verdict.outcome}
            for method, answer in (answers | other_answers(verdict, claim)).items():
                scores[method][{truth: "right", "inconclusive": answer}.get(answer, "wrong")] += 1
            found = "right"
            if verdict.outcome == truth == "violated":
                line = verdict.culprit and verdict.culprit.line
                found = (
                    "absent" if not line else "right" if is_marked(module, line, case) else "wrong"
                )
                culprits[found] += 1
            if verdict.outcome != truth or found != "right":
                print(folder.name, Validation(verdicts), flush=True)
            if curves and (seed, index) == (options.seeds[0], 0):
                (machine,) = run.manifest.machines.values()
                print(
                    curves_line(name, {truth: claim}, verdict.results, machine.python), file=curves
                )
    print("\n| Method | Right | Inconclusive | Wrong |\n|---|---:|---:|---:|")
    for method, tally in scores.items():
        print(f"| {method} | {tally['right']} | {tally['inconclusive']} | {tally['wrong']} |")
    print(f"\nCulprits: {dict(culprits)}")
    for (kind, truth), each in seconds.items():
        print(
            f"Seconds, {kind}, {truth}: median {statistics.median(each):.1f}, most {max(each):.1f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--functions", default="unseen_growth", help="or seen_growth")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--pythons", nargs="+", default=[sys.executable])
    parser.add_argument("--busy", type=int, default=0, help="processes that share the one CPU")
    parser.add_argument("--runs", type=Path)
    parser.add_argument(
        "--curves", type=argparse.FileType("w"), help="of the first seed and Python"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, busy_cpu(options.busy):
        score(options, options.runs or Path(scratch), options.curves)


if __name__ == "__main__":
    main()

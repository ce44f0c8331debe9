"""Score the judge on functions of known growth, beside big-O and a best-R² pick.

    python benchmarks/judge.py [--functions unseen_growth] [--busy 5] [--runs DIR]

Each function is judged against a true claim and a false one. The two other methods get the very
same timings. Run folders that are already in --runs are judged again without measuring.
"""

import argparse
import contextlib
import importlib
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

from chordalbench.experiments.validation import Validation, verdicts_of
from chordalbench.harness.meters import TIME
from chordalbench.harness.model.claim import parse_claim
from chordalbench.harness.storage.run_folder import read_run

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
    """The exponent at a million vertices, where a logarithm is worth about 0.07."""
    return math.log2(parse_claim(bound)(2e6, 0) / parse_claim(bound)(1e6, 0))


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
        return np.corrcoef([parse_claim(bound)(n, 0) for n in ns], times)[0, 1] ** 2

    return "holds" if degree(max(BOUNDS, key=r2)) <= degree(claim) else "violated"


def measure(function, claim, folder, options):
    """The seconds that the whole command took."""
    command = [sys.executable, "-m", "chordalbench.cli", "validate", function, "--claim", claim]
    settings = ["--family", "sparse", "--budget", str(options.budget), "--seed", str(options.seed)]
    start = time.monotonic()
    subprocess.run([*command, *settings, "--out", folder], capture_output=True)
    return time.monotonic() - start


def score(options, runs):
    module = importlib.import_module(options.functions)
    scores, culprits, seconds = defaultdict(Counter), [], defaultdict(list)
    for name, claims in module.CASES.items():
        for claim, truth in zip(claims, ("holds", "violated"), strict=True):
            if not (folder := runs / f"{name}-{truth}").exists():
                took = measure(f"{module.__file__}:{name}", claim, folder, options)
                seconds[name.startswith("native")].append(took)
            (verdict,) = verdicts = verdicts_of(read_run(folder))
            timed = [result for result in verdict.results if result.values(TIME)]
            ns, times = [r.n for r in timed], [r.typical(TIME) for r in timed]
            answers = {"chordalbench": verdict.outcome}
            if len(ns) >= 5:  # an exact count may settle the verdict before anything is timed
                answers |= {
                    "big-O": by_big_o(ns, times, claim),
                    "best R²": by_best_r2(ns, times, claim),
                }
            for method, answer in answers.items():
                scores[method][{truth: "right", "inconclusive": answer}.get(answer, "wrong")] += 1
            if verdict.outcome == truth == "violated":
                line = verdict.culprit and verdict.culprit.line
                culprits.append(
                    bool(line) and "# culprit" in linecache.getline(line.file, line.line)
                )
            if verdict.outcome != truth or (truth == "violated" and not culprits[-1]):
                print(Validation(verdicts), flush=True)
    print("\n| Method | Right | Inconclusive | Wrong |\n|---|---:|---:|---:|")
    for method, tally in scores.items():
        print(f"| {method} | {tally['right']} | {tally['inconclusive']} | {tally['wrong']} |")
    print(
        f"\nThe culprit is a line marked as such in {sum(culprits)} of {len(culprits)} violations."
    )
    for is_native, each in seconds.items():
        kind = "native" if is_native else "other"
        print(
            f"Seconds, {kind} functions: median {statistics.median(each):.1f}, most {max(each):.1f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--functions", default="unseen_growth", help="a module in this folder")
    parser.add_argument("--budget", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--busy", type=int, default=0, help="processes that share the one CPU")
    parser.add_argument("--runs", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, busy_cpu(options.busy):
        score(options, options.runs or Path(scratch))


if __name__ == "__main__":
    main()

"""Score the judge on functions of known growth, beside big-O and a best-R² pick.

    python benchmarks/judge.py [--repeats 5] [--budget 30] [--samples FILE]

Each function is measured once a repeat, and judged against a true claim and a false one. The two
other methods get the very same timings. With --samples, measurements are kept and reused.
"""

import argparse
import contextlib
import json
import math
from collections import Counter, defaultdict
from pathlib import Path

import big_o
import numpy as np
from known_growth import CASES

from chordalbench.experiments.validation import climb, ladder_study
from chordalbench.harness.model.claim import parse_claim
from chordalbench.harness.model.sample import Sample
from chordalbench.reports.complexity.verdicts import judge_all
from chordalbench.reports.results import gather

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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--budget", type=float, default=30)
    parser.add_argument("--samples", type=Path)
    options = parser.parse_args()
    kept = (
        json.loads(options.samples.read_text())
        if options.samples and options.samples.exists()
        else {}
    )
    scores = defaultdict(Counter)
    for seed in range(1, options.repeats + 1):
        for name, claims in CASES.items():
            function = f"{Path(__file__).with_name('known_growth.py')}:{name}"
            for claim, truth in zip(claims, ("holds", "violated"), strict=True):
                entry = {"function": function, "name": name, "claim": claim}
                study = ladder_study(entry, ["sparse"], options.budget, seed)
                if (key := f"{name} {seed} {options.budget}") not in kept:
                    kept[key] = [sample.model_dump() for sample in climb(study)]
                    if options.samples:
                        options.samples.write_text(json.dumps(kept))
                results = gather(study.cells(), [Sample(**fields) for fields in kept[key]])
                (verdict,) = judge_all(results)
                timed = [result for result in results if result.values("time")]
                ns, times = [r.n for r in timed], [min(r.values("time")) for r in timed]
                for method, answer in (
                    ("chordalbench", verdict.outcome),
                    ("big-O", by_big_o(ns, times, claim)),
                    ("best R²", by_best_r2(ns, times, claim)),
                ):
                    mark = (
                        "right"
                        if answer == truth
                        else answer
                        if answer == "inconclusive"
                        else "wrong"
                    )
                    scores[method][mark] += 1
                if verdict.outcome != truth:
                    print(
                        f"{name}, {claim}, seed {seed}: {verdict.outcome} ({verdict.reason})",
                        flush=True,
                    )
    print("\n| Method | Right | Inconclusive | Wrong |\n|---|---:|---:|---:|")
    for method, score in scores.items():
        print(f"| {method} | {score['right']} | {score['inconclusive']} | {score['wrong']} |")


if __name__ == "__main__":
    main()

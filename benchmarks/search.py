"""Score the search for a worst case on functions that were written without sight of it.

    python benchmarks/search.py [--seed 1] [--only NAME ...]

Each function of unseen_shapes.py is given to `validate` with its claim, and with no other option.
"""

import argparse
import json
import linecache
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from unseen_shapes import SLOW, SOUND

FUNCTIONS = Path(__file__).with_name("unseen_shapes.py").absolute()


def trial(name, claim, seed):
    command = [sys.executable, "-m", "chordalbench.cli", "validate", f"{FUNCTIONS}:{name}"]
    command += ["--claim", claim, "--seed", str(seed), "--json"]
    start = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        answer = json.loads(subprocess.run(command, cwd=folder, capture_output=True).stdout)
    answer["seconds"] = time.monotonic() - start
    culprit = answer["culprit"]
    line = linecache.getline(culprit["file"], culprit["line"]) if culprit else ""
    answer["is_blamed"] = line.rstrip().endswith("# blame")
    shown = [answer[key] for key in ("verdict", "family", "rule", "is_blamed")]
    print(name, *shown, answer["search"]["shapes_tried"], f"{answer['seconds']:.0f} s", flush=True)
    return answer


def row(title, answers):
    tally = Counter(answer["verdict"] for answer in answers)
    figures = [tally[verdict] for verdict in ("violated", "inconclusive", "holds")]
    figures.append(sum(answer["is_blamed"] for answer in answers))
    figures.append(round(statistics.median(answer["seconds"] for answer in answers)))
    return f"| {title} | {' | '.join(map(str, figures))} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", default=[*SLOW, *SOUND])
    options = parser.parse_args()
    rows = []
    for title, claims in (("slow on one shape", SLOW), ("within their claims", SOUND)):
        names = [name for name in claims if name in options.only]
        if names:
            rows.append(row(title, [trial(name, claims[name], options.seed) for name in names]))
    print("| Functions | Violated | Inconclusive | Holds | Right line | Median (s) |")
    print(f"|---|{'---:|' * 5}", *rows, sep="\n")


if __name__ == "__main__":
    main()

"""Score `compare` on regressions that are planted in each phase of a call's cost.

    python benchmarks/phases.py [--busy 2] [--half even|odd] [--phases startup kept] [--out FILE]

The cases are those of planted/. Each is a new repository of two commits, compared at the
default threshold and budget.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from detector import git, run
from load import busy_cpu
from planted import CASES

INPUTS = "import random\n\ndef make(n):\n    return random.Random(n).sample(range(10**6), n)\n"
PHASES = ("startup", "first", "repeat", "kept", "harmless")


def trial(case):
    """What `compare` says of the case, and whether it names a line that is marked."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "repository")
        folder.mkdir()
        Path(scratch, "inputs.py").write_text(INPUTS)
        git(folder, "init", "-q")
        for files in (case.old, case.new):
            git(folder, "rm", "-rq", ".")
            for name, source in files.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_text(source)
            git(folder, "add", "-A")
            git(folder, "commit", "-q", "--allow-empty", "-m", "version")
        command = [sys.executable, "-m", "chordalbench.cli", "compare", "HEAD~", "HEAD", "--json"]
        command += ["--subject", "lib.py:work", "--family", "../inputs.py:make", "--size", "300"]
        start = time.monotonic()
        (cell,) = json.loads(run(folder, *command).stdout)["cells"]
    culprit = cell["culprit"] or {}
    lines = case.new.get(culprit.get("file"), "").splitlines()
    return {
        "case": case.name,
        "planted": case.phase,
        "seconds": time.monotonic() - start,
        "right_line": bool(lines) and lines[culprit["line"] - 1].endswith("# blame"),
        **{key: cell[key] for key in ("verdict", "phase", "reasons", "culprit")},
    }


def row(phase, outcomes):
    tally = Counter(each["verdict"] for each in outcomes)
    named = [each for each in outcomes if (each["verdict"], each["phase"]) == ("regressed", phase)]
    blamed = [each for each in named if each["right_line"]]
    seconds = [each["seconds"] for each in outcomes]
    figures = [len(outcomes), tally["regressed"], tally["inconclusive"]]
    figures += [len(named), len(blamed)] if phase != "harmless" else ["", ""]
    times = f"{statistics.median(seconds):.0f}, {max(seconds):.0f}"
    return f"| {phase} | {' | '.join(map(str, figures))} | {times} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--busy", type=int, default=0, help="processes that share the one CPU")
    parser.add_argument("--half", choices=["even", "odd"], help="take every second case")
    parser.add_argument("--phases", nargs="+", choices=PHASES, default=PHASES)
    parser.add_argument("--out", type=Path, help="add each trial to this file, as a line of JSON")
    options = parser.parse_args()
    titles = "Trials | Regressed | Inconclusive | Right phase | And line | Median, longest (s)"
    print(f"| Planted in | {titles} |\n|---|{'---:|' * 6}")
    with busy_cpu(options.busy):
        for phase in options.phases:
            cases = [case for case in CASES if (case.phase or "harmless") == phase]
            if options.half:
                cases = cases[options.half == "odd" :: 2]
            outcomes = []
            for case in cases:
                outcomes.append(trial(case))
                if options.out:
                    with options.out.open("a") as stream:
                        stream.write(json.dumps(outcomes[-1]) + "\n")
            print(row(phase, outcomes), flush=True)


if __name__ == "__main__":
    main()

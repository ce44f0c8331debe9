"""Score the judge on programs of known growth.

    python benchmarks/program_judge.py [--seed 1] [--one-family]

Each program of programs/unseen is judged against a true claim, and all but the linear ones
against a false one. Those in programs/seen shaped the rules, and do not count.
"""

import argparse
import json
import linecache
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path
from typing import NamedTuple

SOURCES = Path(__file__).resolve().with_name("programs") / "unseen"
COMPILERS = {
    ".c": "gcc -O2 -g -o solver",
    ".cpp": "g++ -std=c++17 -O2 -g -o solver",
    ".rs": "rustc -O -g -o solver",
    ".java": "javac -d .",
}


class Case(NamedTuple):
    true: str
    false: str | None
    family: str  # for --one-family
    arguments: str = ""
    reads: str = "pace"
    writes: str = "order"


CASES = {
    "chordal.c": Case("n+m", None, "k-tree", "{graph}", writes="yes-no"),
    "smallest_last.c": Case("n^2", "(n+m) log n", "sparse"),
    "transcript.c": Case("n^2 log n", "n+m", "tree"),
    "heap_order.c": Case("m + n log n", "n+m", "tree"),
    "dfs_tree.cpp": Case("n+m", None, "sparse", reads="tdp", writes="tree"),
    "named_degrees.cpp": Case("m log n", "n+m", "grid", reads="edges"),
    "front_queue.cpp": Case("n^2", "n+m", "path"),
    "counting_order.rs": Case("n+m", None, "interval", "{graph}", "metis", "iperm"),
    "lazy_heap.rs": Case("(n+m) log n", "n+m", "sparse"),
    "unlinking.rs": Case("n*m", "n+m", "star"),
    "ByDegree.java": Case("m + n log n", "n+m", "path"),
    "Selection.java": Case("n^2", "n+m", "path"),
}


def judged(source, case, claim, options, folder):
    """The JSON of `validate`, and the seconds that the whole command took."""
    program = f"java -cp . {source.stem}" if source.suffix == ".java" else "./solver"
    command = [sys.executable, "-m", "chordalbench.cli", "validate", "--json", "--claim", claim]
    command += ["--command", f"{program} {case.arguments}", "--seed", str(options.seed)]
    command += ["--reads", case.reads, "--writes", case.writes]
    command += ["--family", case.family] if options.one_family else []
    start = time.monotonic()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    return json.loads(done.stdout), time.monotonic() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--one-family", action="store_true", help="in place of the usual four")
    options, tallies, seconds = parser.parse_args(), defaultdict(Counter), defaultdict(list)
    for name, case in CASES.items():
        source = SOURCES / name
        kind = "Java" if source.suffix == ".java" else "compiled"
        with tempfile.TemporaryDirectory() as folder:
            compiler = [*COMPILERS[source.suffix].split(), source]
            subprocess.run(compiler, cwd=folder, check=True, stderr=subprocess.DEVNULL)
            for truth, claim in (("holds", case.true), ("violated", case.false)):
                if not claim:
                    continue
                found, took = judged(source, case, claim, options, folder)
                outcomes = {truth: "right", "inconclusive": "inconclusive"}
                tallies[kind][outcomes.get(found["verdict"], "wrong")] += 1
                seconds[kind, truth].append(took)
                seconds[kind, "either"].append(took)
                place = found["culprit"] or {"file": "", "line": 0}
                if kind == "compiled" and found["verdict"] == truth == "violated":
                    is_right = "culprit" in linecache.getline(place["file"], place["line"])
                    tallies["culprits"]["right" if is_right else "wrong"] += 1
                print(name, claim, found["verdict"], f"{took:.0f} s", place["line"] or "", end=" ")
                print(found["reason"] if found["verdict"] != truth else "", flush=True)
    for kind, tally in tallies.items():
        print(f"{kind}: {dict(tally)}")
    for (kind, truth), each in sorted(seconds.items()):
        print(
            f"Seconds, {kind}, {truth}: median {statistics.median(each):.1f}, most {max(each):.1f}"
        )


if __name__ == "__main__":
    main()

"""Score `compare` on scratch repositories with planted changes.

    python benchmarks/detector.py [--trials 20] [--busy 1 --jobs 7] [--changes python native same]

A trial is a new repository of two commits, compared at --threshold 2 and the default budget.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from load import busy_cpu

LIBRARY = """\
import zlib

DATA = bytes(range(256)) * {blocks}


def work(graph=None):
    held = bytes({size})
    total = 0
    for step in range({loops}):
        total += step & 7
    zlib.adler32(DATA)
    return 0
"""
PROGRAM = """\
#include <stdio.h>
#include <stdlib.h>

int main(void) {{
    int n, m;
    if (scanf("p tw %d %d", &n, &m) != 2) return 1;
    int *ends = malloc(2 * m * sizeof *ends);
    volatile int *label = calloc(n + 1, sizeof *label);
    for (int i = 0; i < 2 * m; i++)
        if (scanf("%d", ends + i) != 1) return 1;
    for (int sweep = 0; sweep < {sweeps}; sweep++)
        for (int i = 0; i < 2 * m; i++) label[ends[i]] = label[ends[i ^ 1]] + 1;
    for (int v = 1; v <= n; v++) printf("%d\\n", v);
    return 0;
}}
"""
IN_A_PROGRAM = {"sweeps": 500}  # they are about nine tenths of its instructions
IN_PYTHON = {"loops": 20_000, "blocks": 0, "size": 0}
IN_C = {"loops": 0, "blocks": 2000, "size": 0}
HOLDING = {"loops": 20_000, "blocks": 0, "size": 1_000_000}
# What each is, its pairs of versions to take in turn, and the lines that are to blame.
CHANGES = {
    "same": ("identical code", [(IN_PYTHON, IN_PYTHON), (IN_C, IN_C)], ()),
    "python": ("3% more Python lines", [(IN_PYTHON, IN_PYTHON | {"loops": 20_600})], (9, 10)),
    "native": ("3% more work in a C call", [(IN_C, IN_C | {"blocks": 2060})], (11,)),
    "memory": ("3% more memory", [(HOLDING, HOLDING | {"size": 1_030_000})], (7,)),
    "program": ("3% more work in a C program", [(IN_A_PROGRAM, {"sweeps": 517})], (11, 12)),
    "same-program": ("an identical C program", [(IN_A_PROGRAM, IN_A_PROGRAM)], ()),
}


def run(folder, *command, **environment):
    environment = os.environ | {"CHORDALBENCH_CACHE": str(folder.parent / "cache")} | environment
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def git(folder, *arguments):
    identity = ["-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"]
    return run(folder, "git", *identity, *arguments).stdout.strip()


def trial(versions):
    """What `compare` says of the one cell, and the seconds that the command took."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "repository")
        folder.mkdir()
        git(folder, "init", "-q")
        for version in versions:
            if is_program := "sweeps" in version:
                (folder / "solver.c").write_text(PROGRAM.format(**version))
            else:
                (folder / "lib.py").write_text(LIBRARY.format(**version))
            git(folder, "add", "-A")
            git(folder, "commit", "-q", "--allow-empty", "-m", "version")
        command = [sys.executable, "-m", "chordalbench.cli", "compare", "HEAD~", "HEAD", "--json"]
        command += ["--threshold", "2"]
        options = ["--subject", "lib.py:work", "--size", "100"]
        if is_program:
            options = ["--command", "./solver", "--build", "gcc -O2 -g -o solver solver.c"]
        start = time.monotonic()
        return json.loads(run(folder, *command, *options).stdout)["cells"][
            0
        ], time.monotonic() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--busy", type=int, default=0, help="processes that share the one CPU")
    parser.add_argument("--jobs", type=int, default=1, help="trials that run at once")
    parser.add_argument(
        "--changes", nargs="+", choices=CHANGES, default=["same", "python", "native"]
    )
    options = parser.parse_args()
    kinds = ("regressed", "improved", "unchanged", "inconclusive")
    print(f"| Change | {' | '.join(kinds)} | By counts | Right line | Median, longest (s) |")
    print(f"|---|{'---:|' * 7}")
    with busy_cpu(options.busy), ThreadPoolExecutor(options.jobs) as jobs:
        for title, pairs, lines in map(CHANGES.get, options.changes):
            versions = [pairs[index % len(pairs)] for index in range(options.trials)]
            cells, seconds = zip(*jobs.map(trial, versions), strict=True)
            tally = Counter(cell["verdict"] for cell in cells)
            counted = sum(cell["speed_decided_by"] not in ("time", None) for cell in cells)
            blamed = sum((cell["culprit"] or {}).get("line") in lines for cell in cells)
            figures = [*(tally[kind] for kind in kinds), counted, blamed if lines else ""]
            times = f"{statistics.median(seconds):.0f}, {max(seconds):.0f}"
            print(f"| {title} | {' | '.join(map(str, figures))} | {times} |", flush=True)


if __name__ == "__main__":
    main()

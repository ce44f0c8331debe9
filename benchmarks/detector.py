"""Score `compare` on scratch repositories with planted changes, beside pyperf and asv.

    python benchmarks/detector.py [--trials 20] [--peer-trials 20] [--tools chordalbench pyperf asv]

A trial is a new repository of two commits. Each tool runs at its default effort, with a
threshold of 5%.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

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
IN_PYTHON = {"loops": 20_000, "blocks": 0, "size": 0}
IN_C = {"loops": 0, "blocks": 2000, "size": 0}
HOLDING = {"loops": 20_000, "blocks": 0, "size": 1_000_000}
CHANGES = {
    "identical code": (IN_PYTHON, IN_PYTHON),
    "10% more Python lines": (IN_PYTHON, IN_PYTHON | {"loops": 22_000}),
    "10% more work in a C call": (IN_C, IN_C | {"blocks": 2200}),
    "10% more memory": (HOLDING, HOLDING | {"size": 1_100_000}),
}
ASV_SUITE = "import lib\n\n\ndef {kind}_work():\n    lib.work()\n"


def run(folder, *command, **environment):
    environment = os.environ | {"CHORDALBENCH_CACHE": str(folder.parent / "cache")} | environment
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def git(folder, *arguments):
    identity = ["-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid"]
    return run(folder, "git", *identity, *arguments).stdout.strip()


def by_chordalbench(folder, commits, is_memory):
    command = [sys.executable, "-m", "chordalbench.cli", "compare", *commits, "--json"]
    return json.loads(run(folder, *command, "--subject", "lib.py:work", "--size", "100").stdout)[
        "verdict"
    ]


def by_pyperf(folder, commits, is_memory):
    pyperf = [sys.executable, "-m", "pyperf"]
    for commit in commits:
        git(folder, "checkout", "-q", commit)
        options = ["--tracemalloc"] * is_memory
        run(
            folder,
            *pyperf,
            "timeit",
            *options,
            "-s",
            "import lib",
            "lib.work()",
            "-o",
            f"{commit}.json",
        )
    done = run(
        folder,
        *pyperf,
        "compare_to",
        "--min-speed=5",
        "--group-by-speed",
        *(f"{c}.json" for c in commits),
    )
    done.check_returncode()
    return (
        "regressed"
        if "Slower" in done.stdout
        else "improved"
        if "Faster" in done.stdout
        else "unchanged"
    )


def by_asv(folder, commits, is_memory):
    # In this interpreter, as a repository of plain scripts gives asv nothing to build.
    asv, home = (
        [sys.executable, "-m", "asv"],
        {"HOME": str(folder.parent), "ASV_PYTHONPATH": str(folder)},
    )
    (folder / "suite").mkdir()
    (folder / "suite" / "__init__.py").write_text(
        ASV_SUITE.format(kind="peakmem" if is_memory else "time")
    )
    settings = {
        "version": 1,
        "project": "lib",
        "repo": ".",
        "benchmark_dir": "suite",
        "branches": ["HEAD"],
    }
    (folder / "asv.conf.json").write_text(json.dumps(settings | {"environment_type": "existing"}))
    run(folder, *asv, "machine", "--yes", **home)
    for commit in commits:
        git(folder, "checkout", "-q", commit)
        run(
            folder, *asv, "run", "--python=same", "--set-commit-hash", commit, **home
        ).check_returncode()
    done = run(folder, *asv, "compare", "--factor=1.05", "--split", *commits, **home)
    done.check_returncode()
    return (
        "regressed"
        if "got worse" in done.stdout
        else "improved"
        if "improved" in done.stdout
        else "unchanged"
    )


TOOLS = {"chordalbench": by_chordalbench, "pyperf": by_pyperf, "asv": by_asv}


def trial(tool, versions, is_memory):
    with tempfile.TemporaryDirectory() as scratch:
        folder, commits = Path(scratch, "repository"), []
        folder.mkdir()
        git(folder, "init", "-q")
        for version in versions:
            (folder / "lib.py").write_text(LIBRARY.format(**version))
            git(folder, "add", "-A")
            git(folder, "commit", "-q", "--allow-empty", "-m", "version")
            commits.append(git(folder, "rev-parse", "HEAD"))
        start = time.monotonic()
        return TOOLS[tool](folder, commits, is_memory), time.monotonic() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--peer-trials", type=int, default=20)
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    options = parser.parse_args()
    os.environ["PYTHONDONTWRITEBYTECODE"] = "1"  # two versions may share a size and a second
    kinds = ("regressed", "improved", "unchanged", "inconclusive")
    print(f"| Change | Tool | {' | '.join(kinds)} | Longest (s) |\n|---|---|{'---:|' * 5}")
    for change, versions in CHANGES.items():
        for tool in options.tools:
            count = options.trials if tool == "chordalbench" else options.peer_trials
            outcomes = [trial(tool, versions, "memory" in change) for _ in range(count)]
            tally, longest = (
                Counter(verdict for verdict, _ in outcomes),
                max(t for _, t in outcomes),
            )
            counts = " | ".join(str(tally[kind]) for kind in kinds)
            print(f"| {change} | {tool} | {counts} | {longest:.0f} |", flush=True)


if __name__ == "__main__":
    main()

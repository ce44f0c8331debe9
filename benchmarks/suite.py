"""Score `compare --suite` on 50 asv benchmarks of about 1 ms, of which one gets 10% more work.

    python benchmarks/suite.py [--trials 3]

Each trial is a new repository, with the slowdown in another kind of benchmark.
"""

import argparse
import json
import sys
import tempfile
import time
import timeit
from collections import Counter
from pathlib import Path

from detector import git, run

# Each kind's set-up, and one unit of its work.
KINDS = {
    "loop": ("range(200)", "sum(each & 7 for each in data)"),
    "sort": ("[(7919 * k) % 1000 for k in range(300)]", "sorted(data)"),
    "dict": ("[str(k) for k in range(200)]", "{key: len(key) for key in data}"),
    "json": ("{str(k): [k, 0.5] for k in range(20)}", "json.loads(json.dumps(data))"),
    "text": ("'some words, 42 of them. ' * 20", "re.findall('[a-z]+', data)"),
    "count": ("list('abracadabra' * 30)", "collections.Counter(data)"),
    "heap": ("[(7919 * k) % 1000 for k in range(100)]", "heapq.nsmallest(10, data)"),
    "array": ("numpy.arange(4000.0)", "numpy.cumsum(data)"),
    "checksum": ("bytes(range(256)) * 100", "zlib.adler32(data)"),
    "strings": ("list(range(150))", "','.join(map(str, data))"),
}
COPIES = 5  # of each kind; the even ones make their data in a set-up
IMPORTS = "import collections, heapq, json, re, zlib\nimport numpy\n"


def units_in_a_millisecond(kind):
    data, work = KINDS[kind]
    seconds = min(timeit.repeat(work, f"{IMPORTS}data = {data}", number=100, repeat=5)) / 100
    return 10 * max(round(1e-4 / seconds), 1)


def library(units, slowed=None):
    parts = [IMPORTS]
    for kind, (data, work) in KINDS.items():
        parts.append(f"def {kind}_data():\n    return {data}\n")
        for copy in range(COPIES):
            turns = units[kind] * (11 if f"{kind}_{copy}" == slowed else 10) // 10
            parts.append(
                f"def {kind}_{copy}(data):\n    for _ in range({turns}):\n        {work}\n"
            )
    return "\n\n".join(parts)


def suite():
    parts = ["import lib\n"]
    for kind in KINDS:
        parts.append(f"{kind.upper()} = lib.{kind}_data()\n")
        methods = [
            f"class {kind.title()}:\n    def setup(self):\n        self.data = lib.{kind}_data()"
        ]
        for copy in range(COPIES):
            name = f"{kind}_{copy}"
            if copy % 2:
                parts.append(f"def time_{name}():\n    lib.{name}({kind.upper()})\n")
            else:
                methods.append(f"    def time_{name}(self):\n        lib.{name}(self.data)")
        parts.append("\n\n".join(methods) + "\n")
    return "\n\n".join(parts)


def trial(units, slowed):
    """Each benchmark's row, and the seconds that the command took."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "repository")
        (folder / "benchmarks").mkdir(parents=True)
        (folder / "benchmarks" / "all.py").write_text(suite())
        git(folder, "init", "-q")
        for version in (library(units), library(units, slowed)):
            (folder / "lib.py").write_text(version)
            git(folder, "add", "-A")
            git(folder, "commit", "-q", "-m", "version")
        command = [sys.executable, "-m", "chordalbench.cli", "compare", "HEAD~", "HEAD", "--json"]
        start = time.monotonic()
        done = run(folder, *command, "--suite", "benchmarks")
        return json.loads(done.stdout)["cells"], time.monotonic() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=3)
    units = {kind: units_in_a_millisecond(kind) for kind in KINDS}
    print(
        "| Slowed | Its verdict | The other 49 | Dearer first calls | Seconds |"
        "\n|---|---|---|---:|---:|"
    )
    for index in range(parser.parse_args().trials):
        slowed = f"{list(KINDS)[3 * index % len(KINDS)]}_{index % COPIES}"
        cells, seconds = trial(units, slowed)
        (planted,) = (cell for cell in cells if cell["cell"].endswith(slowed))
        others = Counter(cell["verdict"] for cell in cells if cell is not planted)
        tally = ", ".join(f"{count} {verdict}" for verdict, count in others.most_common())
        dearer = sum("first" in cell["phases"] for cell in cells)
        print(
            f"| {slowed} | {planted['verdict']} | {tally} | {dearer} | {seconds:.0f} |", flush=True
        )
        for cell in cells:
            if cell is not planted and cell["verdict"] != "unchanged":
                print(cell["cell"], cell["time_ratio"], cell["reasons"], file=sys.stderr)


if __name__ == "__main__":
    main()

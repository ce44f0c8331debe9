"""How long `analyze` and a first `is_chordal` take, in units of `python -c "import numba"`.

python benchmarks/first_answer.py --data DIR [--trials 5]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from chordalbench.datasets.catalog import find_network
from chordalbench.datasets.fetcher import Fetcher

SQUARE = (
    "from chordalbench.algorithms import Graph, is_chordal;"
    "is_chordal(Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)]))"
)


def seconds(arguments, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--trials", type=int, default=5)
    options = parser.parse_args()
    cases = {"is_chordal": (["-c", SQUARE], 1)}
    for name, runs in (("west0067", 2), ("USpowerGrid", 6)):
        file = Fetcher(options.data).fetch(find_network(name))
        cases[f"analyze {name}"] = ["-m", "chordalbench.cli", "analyze", file], runs
    taken = defaultdict(list)
    for _ in range(options.trials):
        for name, (arguments, runs) in cases.items():
            with tempfile.TemporaryDirectory() as cache:
                for run in range(1, runs + 1):
                    unit = seconds(["-c", "import numba"], cache)
                    taken[name, run].append((seconds(arguments, cache), unit))
    print("| Case | Run | Seconds | Units |\n|---|---:|---:|---:|")
    for (name, run), pairs in taken.items():
        whole = statistics.median(own for own, _ in pairs)
        units = statistics.median(own / unit for own, unit in pairs)
        print(f"| {name} | {run} | {whole:.2f} | {units:.1f} |")


if __name__ == "__main__":
    main()

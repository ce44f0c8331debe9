"""The width that `optimize` reaches on unseen lattices and circuits, beside goatd's portfolio.

    python benchmarks/lattices.py [--seconds 2] [--shuffles 3]

The two take turns on one CPU, with the same shuffle of each graph.
"""

import argparse
import os
import statistics
import time

import goatd
import numpy as np
from unseen_lattices import all_graphs

from chordalbench.algorithms import Graph, optimize


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--shuffles", type=int, default=3)
    options = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    ratios = []
    their_times = []
    print("| Graph | Vertices | Our widths | goatd's |\n|---|---:|---|---|")
    for name, graph in all_graphs().items():
        ours = []
        theirs = []
        for seed in range(options.shuffles):
            edges = np.random.default_rng(seed).permutation(graph.n)[graph.edges()]
            shuffled = Graph.from_edges(graph.n, edges)
            ours.append(optimize(shuffled, "width", options.seconds, seed=seed).value)
            converted = goatd.Graph(graph.n, list(map(tuple, shuffled.edges().tolist())))
            start = time.perf_counter()
            tree = goatd.decompose(converted, budget_ms=round(options.seconds * 1000), seed=seed)
            their_times.append(time.perf_counter() - start)
            theirs.append(max(map(len, tree.bags)) - 1)
            ratios.append(ours[-1] / theirs[-1])
        print(f"| {name} | {graph.n} | {ours} | {theirs} |", flush=True)
    print(
        f"\nOurs over goatd's: {statistics.geometric_mean(ratios):.3f}, {max(ratios):.3f} at worst."
    )
    print(f"goatd took {statistics.median(their_times):.1f} s in the median.")


if __name__ == "__main__":
    main()

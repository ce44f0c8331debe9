"""Reading large edge lists and METIS files, beside igraph.

    python benchmarks/reading.py [--edges 4500000 45000000] [--repeats 3]

The two read each file in turn, and the median of the ratios is shown. Our peak is memray's, in a
pass of its own, and includes the file's bytes and the graph.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import igraph
import memray
import numpy as np

from chordalbench.datasets import generate, read_graph, write_graph

DEGREE = 18
BLOCK = 1_000_000  # edges


def write_edges(graph, path, prefix):
    edges = np.random.default_rng(1).permutation(graph.edges())
    with path.open("w") as stream:
        for block in np.array_split(edges, len(edges) // BLOCK + 1):
            stream.write(f"{prefix}%d {prefix}%d\n" * len(block) % tuple(block.ravel().tolist()))


def timed(read, path):
    start = time.perf_counter()
    graph = read(str(path))
    return time.perf_counter() - start, graph


def peak(path):
    with memray.Tracker(capture := path.with_suffix(".bin")):
        read_graph(path)
    return memray.FileReader(capture).metadata.peak_memory


def rows(edges, repeats, scratch):
    graph = generate("sparse", 2 * edges // DEGREE, degree=DEGREE)
    numbers, names, metis = (scratch / name for name in ("numbers.txt", "names.txt", "g.graph"))
    write_edges(graph, numbers, "")
    write_edges(graph, names, "v")
    write_graph(graph, metis)
    by_number = lambda path: igraph.Graph.Read_Edgelist(path, directed=False)  # noqa: E731
    by_name = lambda path: igraph.Graph.Read_Ncol(path, directed=False)  # noqa: E731
    for read, their_file, ours in (
        (by_number, numbers, {"numeric edge list": numbers, "METIS": metis}),
        (by_name, names, {"named vertices": names}),
    ):
        theirs, own = [], {kind: [] for kind in ours}
        for _ in range(repeats):
            seconds, result = timed(read, their_file)
            assert (result.vcount(), result.ecount()) == (graph.n, graph.m)
            theirs.append(seconds)
            for kind, path in ours.items():
                seconds, result = timed(read_graph, path)
                assert (result.n, result.m) == (graph.n, graph.m)
                assert path == names or result == graph
                own[kind].append(seconds)
        for kind, path in ours.items():
            ratio = statistics.median(np.divide(theirs, own[kind]))
            times = f"{statistics.median(own[kind]):.2f} | {statistics.median(theirs):.2f}"
            yield f"| {kind} | {graph.m:,} | {times} | {ratio:.1f} | {peak(path) / graph.m:.0f} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[4_500_000, 45_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| File | Edges | Ours (s) | igraph (s) | Times faster | Our peak, bytes an edge |")
    print(f"|---|{'---:|' * 5}")
    for edges in (50_000, *options.edges):  # the first loads the kernels
        with tempfile.TemporaryDirectory() as scratch:
            for row in rows(edges, options.repeats, Path(scratch)):
                if edges in options.edges:
                    print(row, flush=True)


if __name__ == "__main__":
    main()

"""Reading large edge lists, and METIS, GraphML and GML files, beside igraph.

    python benchmarks/reading.py [--edges 4500000 45000000] [--marked-up 1000000] [--repeats 3]

The two read each file in turn, and the median of the ratios is shown. Our peak is memray's, in a
pass of its own, and includes the file's bytes and the graph.
"""

import argparse
import functools
import statistics
import tempfile
import time
from pathlib import Path

import igraph
import memray
import numpy as np

from chordalbench.algorithms.jit.compiler import interpreting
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
    with memray.Tracker(capture := path.with_name(f"{path.name}.bin")):
        read_graph(path)
    return memray.FileReader(capture).metadata.peak_memory


def lists(graph, scratch):
    """Each of igraph's readers with its file, and our files of the same graph."""
    numbers, names, metis = (scratch / name for name in ("numbers.txt", "names.txt", "g.graph"))
    write_edges(graph, numbers, "")
    write_edges(graph, names, "v")
    write_graph(graph, metis)
    by_number = functools.partial(igraph.Graph.Read_Edgelist, directed=False)
    by_name = functools.partial(igraph.Graph.Read_Ncol, directed=False)
    yield by_number, numbers, {"numeric edge list": numbers, "METIS": metis}
    yield by_name, names, {"named vertices": names}


def marked_up(graph, scratch):
    """As igraph writes them."""
    graphml, gml = scratch / "g.graphml", scratch / "g.gml"
    graph.to_igraph().write_graphml(str(graphml))
    graph.to_igraph().write_gml(str(gml))
    yield igraph.Graph.Read_GraphML, graphml, {"GraphML": graphml}
    yield igraph.Graph.Read_GML, gml, {"GML": gml}


def rows(files, edges, repeats, scratch):
    graph = generate("sparse", 2 * edges // DEGREE, degree=DEGREE)
    for read, their_file, ours in files(graph, scratch):
        theirs, own = [], {kind: [] for kind in ours}
        for _ in range(repeats):
            seconds, result = timed(read, their_file)
            assert (result.vcount(), result.ecount()) == (graph.n, graph.m)
            theirs.append(seconds)
            for kind, path in ours.items():
                seconds, result = timed(read_graph, path)
                assert (result.n, result.m) == (graph.n, graph.m)
                assert kind == "named vertices" or result == graph
                own[kind].append(seconds)
        for kind, path in ours.items():
            ratio = statistics.median(np.divide(theirs, own[kind]))
            times = f"{statistics.median(own[kind]):.2f} | {statistics.median(theirs):.2f}"
            yield f"| {kind} | {graph.m:,} | {times} | {ratio:.2g} | {peak(path) / graph.m:.0f} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="*", default=[4_500_000, 45_000_000])
    parser.add_argument("--marked-up", type=int, nargs="*", default=[1_000_000])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| File | Edges | Ours (s) | igraph (s) | Times faster | Our peak, bytes an edge |")
    print(f"|---|{'---:|' * 5}")
    for files, sizes in ((lists, options.edges), (marked_up, options.marked_up)):
        for edges in (50_000, *sizes):  # the first loads the kernels
            with tempfile.TemporaryDirectory() as scratch:
                for row in rows(files, edges, options.repeats, Path(scratch)):
                    if edges in sizes:
                        print(row, flush=True)


if __name__ == "__main__":
    with interpreting("none"):
        main()

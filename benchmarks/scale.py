"""Large graphs: time, and peak memory by memray, for each stage.

python benchmarks/scale.py [--data DIR] [--vertices 10000000]
"""

import argparse
import tempfile
import time
from pathlib import Path

import memray

from chordalbench.algorithms import Graph, clique_tree, complete, is_chordal, mcs, min_height_tree
from chordalbench.algorithms.jit.compiler import interpreting
from chordalbench.datasets import generate, read_graph, write_graph
from chordalbench.datasets.catalog import find_network
from chordalbench.datasets.fetcher import Fetcher


def stage(name, call, scratch, graph=None):
    capture = scratch / f"{time.monotonic_ns()}.bin"
    with memray.Tracker(capture):
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
    peak, graph = memray.FileReader(capture).metadata.peak_memory, graph or result
    if graph.n > 1000:
        print(
            f"| {name} | {seconds:.2f} | {peak / 1e6:.1f} "
            f"| {peak / graph.m:.1f} | {peak / graph.n:.1f} |",
            flush=True,
        )
    return result


def stages(name, make, scratch):
    graph = stage(name, make, scratch)
    edges = graph.edges()
    assert stage("from_edges", lambda: Graph.from_edges(graph.n, edges), scratch) == graph
    write_graph(graph, scratch / "graph.net")
    assert stage("read_graph", lambda: read_graph(scratch / "graph.net"), scratch) == graph
    assert stage("is_chordal", lambda: is_chordal(graph), scratch, graph)
    stage("clique_tree", lambda: clique_tree(graph), scratch, graph)
    return graph


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--vertices", type=int, default=10_000_000)
    options = parser.parse_args()
    foldoc = read_graph(Fetcher(options.data).fetch(find_network("foldoc")))
    print(
        "| Stage | Seconds | Peak (MB) | Bytes an edge | Bytes a vertex |"
        "\n|---|---:|---:|---:|---:|"
    )
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        small = stages("warm-up", lambda: complete(generate("clique-tree", 50), range(50)), scratch)
        print(stages("foldoc, filled by MCS", lambda: complete(foldoc, mcs(foldoc)), scratch))
        print(
            stages(
                "clique-tree, generated", lambda: generate("clique-tree", options.vertices), scratch
            )
        )
        min_height_tree(generate("path", small.n))
        path = generate("path", 2001)
        stage("min_height_tree, 2000 cliques", lambda: min_height_tree(path), scratch, path)


if __name__ == "__main__":
    with interpreting("none"):
        main()

"""The tables that `optimize` reaches, beside pgmpy's heuristics and beside cotengra and opt_einsum.

    python benchmarks/tables.py networks [--seconds 1] [--most-vertices 110]
    python benchmarks/tables.py circuits [--seconds 5]

Networks are pgmpy's examples. Its triangulations H1 to H6 are slow, and so are tried only up to
`--most-vertices`. Each side's tables are added up here, from networkx's maximal cliques.

On circuits there are two figures: the tables, and the multiplications that cotengra counts. Each
side's answer is turned into the other's kind for that.
"""

import argparse
import gzip
import importlib.resources
import itertools
import math
import os
import time

import networkx as nx
from unseen_lattices import circuits

from chordalbench.algorithms import Graph, optimize
from chordalbench.datasets import read_graph


def filled(graph, order):
    left = nx.Graph(graph)
    whole = nx.Graph(graph)
    for vertex in order:
        pairs = list(itertools.combinations(left[vertex], 2))
        left.add_edges_from(pairs)
        whole.add_edges_from(pairs)
        left.remove_node(vertex)
    assert not left
    return whole


def tables(chordal, states):
    return sum(math.prod(states[v] for v in clique) for clique in nx.find_cliques(chordal))


def pgmpy_fills(model, most_vertices):
    from pgmpy.inference import EliminationOrder

    moral = nx.Graph(model.moralize())
    moral.add_nodes_from(model)
    for name in ("MinFill", "MinNeighbors", "MinWeight", "WeightedMinFill"):
        order = getattr(EliminationOrder, name)(model).get_elimination_order(show_progress=False)
        yield name, filled(moral, order)
    if len(model) <= most_vertices and not list(nx.isolates(moral)):
        markov = model.to_markov_model()
        for number in range(1, 7):
            chordal = nx.Graph(markov.triangulate(f"H{number}").edges)
            if nx.is_chordal(chordal):
                yield f"H{number}", chordal


def on_networks(options):
    from pgmpy.readwrite import BIFReader

    ratios = []
    print("| Network | Vertices | Ours | pgmpy's best | By |\n|---|---:|---:|---:|---|")
    for path in sorted(
        (importlib.resources.files("pgmpy.utils") / "example_models").glob("*.bif.gz")
    ):
        name = path.name.split(".")[0]
        model = BIFReader(string=gzip.decompress(path.read_bytes()).decode()).get_model()
        states = {v: int(count) for v, count in model.get_cardinality().items()}
        fills = pgmpy_fills(model, options.most_vertices)
        theirs, by = min((tables(chordal, states), by) for by, chordal in fills)
        graph = read_graph(path)
        found = optimize(graph, "tables", options.seconds or 1)
        moral = nx.moral_graph(nx.DiGraph(model))
        assert found.value == tables(filled(moral, [graph.labels[v] for v in found.order]), states)
        ratios.append(found.value / theirs)
        print(f"| {name} | {graph.n} | {found.value:,} | {theirs:,} | {by} |", flush=True)
    smaller = sum(ratio < 1 for ratio in ratios)
    print(
        f"\nOurs are smaller on {smaller} of {len(ratios)}, and {max(ratios):.3f} times at worst."
    )


def contraction_trees(tensors, seconds):
    import cotengra
    import opt_einsum

    sizes = dict.fromkeys(itertools.chain(*tensors), 2)
    graph = Graph.from_cliques(tensors)
    order = [graph.labels[v] for v in optimize(graph, "tables", seconds, states=2).order]
    yield "optimize", cotengra.ContractionTree.from_path(tensors, (), sizes, edge_path=order), order
    start = time.perf_counter()
    search = cotengra.HyperOptimizer(max_time=seconds, max_repeats=10**6, parallel=False)
    tree = search.search(tensors, (), sizes)
    print(f"(cotengra took {time.perf_counter() - start:.1f} s)")
    yield "cotengra", tree, summed_wires(tree)
    greedy = opt_einsum.RandomGreedy(max_time=seconds, max_repeats=10**6)
    path = greedy([set(tensor) for tensor in tensors], set(), sizes)
    tree = cotengra.ContractionTree.from_path(tensors, (), sizes, path=path)
    yield "opt_einsum", tree, summed_wires(tree)


def summed_wires(tree):
    """List the wires in the order in which a contraction tree sums over them."""
    order = []
    for node, _, _ in tree.traverse():
        order += [wire for wire in tree.get_involved(node) if wire not in tree.get_legs(node)]
    return order


def on_circuits(options):
    print("| Circuit | Wires | Search | log2 tables | log2 multiplications |")
    print("|---|---:|---|---:|---:|")
    for name, numbered in circuits().items():
        tensors = [tuple(chr(0x4E00 + wire) for wire in tensor) for tensor in numbered]
        graph = nx.compose_all(nx.complete_graph(tensor) for tensor in tensors)
        for search, tree, order in contraction_trees(tensors, options.seconds or 5):
            size = tables(filled(graph, order), dict.fromkeys(graph, 2))
            figures = f"{math.log2(size):.1f} | {math.log2(tree.contraction_cost()):.1f}"
            print(f"| {name} | {len(graph)} | {search} | {figures} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", choices=["networks", "circuits"])
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--most-vertices", type=int, default=110)
    options = parser.parse_args()
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    if options.inputs == "networks":
        on_networks(options)
    else:
        on_circuits(options)


if __name__ == "__main__":
    main()

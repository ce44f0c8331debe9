import random
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import adjacency, all_graphs, elimination_game, random_graphs, tree_depth

from chordalbench.algorithms import (
    Graph,
    InputError,
    elimination_tree,
    fill_size,
    low_tree,
    make_minimal,
    min_degree,
    min_fill,
    nested_dissection,
)
from chordalbench.algorithms.elimination.orderings import degree_order, height_order, quotient_graph
from chordalbench.algorithms.structures.heap import ENTRY
from chordalbench.datasets import generate

LARGER = [
    generate(family, n, seed=n)
    for family in ("sparse", "grid", "erdos-renyi", "k-tree")
    for n in (70, 131, 260)
]


def eliminations(graph, order):
    """The neighbours of all that are left, before each step."""
    assert sorted(order.tolist()) == list(range(graph.n))
    left = dict(enumerate(map(set, adjacency(graph))))
    for v in order.tolist():
        yield v, left
        for w in left[v]:
            left[w] = (left[w] | left[v]) - {v, w}
        del left[v]


def test_min_fill_always_takes_a_vertex_of_least_deficiency():
    def deficiency(left, v):
        return sum(len(left[v] - left[w]) - 1 for w in left[v])

    for graph in [*all_graphs(), *LARGER[:8]]:
        for v, left in eliminations(graph, min_fill(graph)):
            assert deficiency(left, v) == min(deficiency(left, w) for w in left)


def test_min_degree_is_near_the_exact_rule():
    def exact_fill(graph):
        left, fill = dict(enumerate(map(set, adjacency(graph)))), 0
        while left:
            neighbours = left.pop(v := min(left, key=lambda w: len(left[w])))
            fill += sum(b not in left[a] for a, b in combinations(neighbours, 2))
            left |= {w: (left[w] | neighbours) - {v, w} for w in neighbours}
        return fill

    for graphs in (all_graphs(), LARGER):
        ours = [len(elimination_game(graph, min_degree(graph).tolist())[0]) for graph in graphs]
        assert sum(ours) <= 1.15 * sum(map(exact_fill, graphs))
    for seed in range(20):  # there the bound on a degree is exact
        tree = generate("tree", 200, seed=seed)
        assert fill_size(tree, min_degree(tree)) == 0


def test_min_degree_fills_as_amd_does():
    cvxopt, amd = pytest.importorskip("cvxopt"), pytest.importorskip("cvxopt.amd")
    for graph in (generate(family, 3000) for family in ("sparse", "grid")):
        columns, rows = graph.edges().T.tolist()
        theirs = list(amd.order(cvxopt.spmatrix(1.0, rows, columns, (graph.n, graph.n))))
        assert fill_size(graph, min_degree(graph)) <= 1.03 * fill_size(graph, theirs)


def test_the_quotient_graph_gives_the_same_order_in_the_least_room():
    for graph in LARGER:
        pool = np.empty(2 * graph.m + graph.n, np.uint32)
        nodes = np.empty(graph.n + 1, quotient_graph.NODE)
        tight = degree_order._by_degree(graph.indptr, graph.indices, nodes, pool, graph.n)
        assert tight.tolist() == min_degree(graph).tolist()
        heap = np.empty(graph.n, ENTRY)
        tight = height_order._by_height(graph.indptr, graph.indices, nodes, pool, graph.n, heap)
        assert tight.tolist() == low_tree(graph).tolist()


def test_low_tree_is_near_the_least_height():
    graphs = [graph for graph in all_graphs()[::3] if 0 < graph.n <= 9]
    ours = [elimination_tree(graph, low_tree(graph)).height + 1 for graph in graphs]
    assert sum(ours) <= 1.05 * sum(tree_depth(graph.to_networkx()) for graph in graphs)
    for n in (1, 2, 3, 7, 8, 255, 256, 5000):
        path = Graph.from_edges(n, [(v, v + 1) for v in range(n - 1)])
        assert elimination_tree(path, low_tree(path)).height <= n.bit_length()


def test_low_tree_is_near_the_exact_rule():
    def exact_height(graph):
        left, height = dict(enumerate(map(set, adjacency(graph)))), [0] * graph.n
        while left:
            neighbours = left.pop(v := min(left, key=lambda w: len(left[w]) + 9 * height[w]))
            for w in neighbours:
                left[w] = (left[w] | neighbours) - {v, w}
                height[w] = max(height[w], height[v] + 1)
        return max(height, default=0)

    for graphs in (all_graphs(), LARGER):
        ours = [elimination_tree(graph, low_tree(graph)).height for graph in graphs]
        assert sum(ours) <= 1.05 * sum(map(exact_height, graphs))


@pytest.mark.parametrize("method", [min_degree, low_tree])
def test_dense_rows_come_last(method):
    n = 5000
    hubs = [(hub, v) for hub in range(3) for v in range(3, n)]
    order = method(Graph.from_edges(n, [*hubs, *((v, v + 1) for v in range(3, n - 1))]))
    assert sorted(order[-3:]) == [0, 1, 2] and len(set(order.tolist())) == n


def test_make_minimal_keeps_a_subset_from_which_no_edge_can_go():
    rng = random.Random(3)
    for graph in [*all_graphs()[::5], *random_graphs()[:40], *LARGER[:4:3]]:
        order = rng.sample(range(graph.n), graph.n)
        before = elimination_game(graph, order)[0]
        after = elimination_game(graph, make_minimal(graph, order).tolist())[0]
        assert after <= before
        filled = graph.to_networkx()
        filled.add_edges_from(map(tuple, after))
        for u, v in after:  # it must be the only chord of some 4-cycle
            common = set(filled[u]) & set(filled[v])
            assert any(b not in filled[a] for a, b in combinations(common, 2))
        assert nx.is_chordal(filled)


def test_nested_dissection_gives_an_order_and_not_its_inverse():
    for graph in all_graphs()[::7]:
        order = nested_dissection(graph)
        assert order.dtype == np.int32 and sorted(order) == list(range(graph.n))
    grid = generate("grid", 2500)
    order = nested_dissection(grid)
    assert elimination_tree(grid, order).height < 4 * 50
    assert order.tolist() == nested_dissection(grid).tolist()


def test_nested_dissection_says_what_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", None)
    with pytest.raises(InputError, match="pip install pymetis"):
        nested_dissection(generate("grid", 9))

"""Each error of docs/errata.md, shown by running what was printed."""

import random

import networkx as nx
import numpy as np
import pytest
from oracles import adjacency, atlas, chordal_graphs, pairs, random_interval_graph, tree_depth

from chordalbench.algorithms import (
    Graph,
    clique_tree,
    fill_in,
    fill_size,
    is_chordal,
    is_perfect_order,
    lex_bfs,
    lex_m,
    min_height_tree,
)
from chordalbench.algorithms.papers.published_heights import find_root_reversal, height_as_printed
from chordalbench.algorithms.papers.published_search import mcs_published
from chordalbench.algorithms.papers.published_tests import list_order_test
from chordalbench.datasets import generate
from chordalbench.datasets.examples import root_reversal
from chordalbench.datasets.files import load
from chordalbench.experiments.planning.studies import load_study


def test_vanoni_search_needs_one_more_set():
    graph = generate("complete", 4)

    def printed():
        sets, size, j = [set(range(4)), set(), set(), set()], [0] * 4, 0
        for _ in range(4):
            v = sets[j].pop()
            size[v] = -1
            for u in (u for u in graph.neighbors(v) if size[u] >= 0):
                sets[size[u]].remove(u)
                size[u] += 1
                sets[size[u]].add(u)
            j += 1
            while j >= 0 and not sets[j]:
                j -= 1

    with pytest.raises(IndexError):
        printed()
    assert sorted(mcs_published(graph)) == [0, 1, 2, 3]


def test_vanoni_counts_loops(shared):
    reading = load(shared / "networks" / "YeastChordal.net")
    assert (reading.graph.n + reading.graph.m, reading.loops) == (126012, 536)


def test_vanoni_prints_one_minimum_above_its_average():
    rows = load_study("vanoni").experiments[0].published
    assert [row.graph for row in rows if row.min_ms > row.mean_ms] == ["MiniDaysAllChordal"]


def test_biedl_must_pick_the_largest_label():
    path = Graph.from_edges(3, [(0, 1), (1, 2)])
    labels, visits = {0: [], 1: [], 2: []}, []
    while labels:
        visits.append(v := min(labels, key=labels.get))
        del labels[v]
        for w in labels.keys() & set(path.neighbors(v).tolist()):
            labels[w].append(len(labels))
    assert not is_perfect_order(path, visits[::-1])
    assert is_perfect_order(path, lex_bfs(path))


def test_biedl_orders_are_reversed():
    edges = [
        ["ABCDE".index(end) for end in edge]
        for edge in ["AB", "AC", "BC", "BD", "BE", "CD", "CE", "DE"]
    ]
    graph, printed = Graph.from_edges(5, edges), ["ABCDE".index(v) for v in "ADBCE"]
    assert is_chordal(graph)
    assert not list_order_test(graph, printed[::-1])
    assert list_order_test(graph, printed)


def test_bonelli_fill_is_not_linear_in_the_input():
    def fill_per_element(n):
        graph = generate("sparse", n)
        return fill_size(graph, range(n)) / (graph.n + graph.m)

    assert fill_per_element(8000) > 6 * fill_per_element(1000)


def test_lex_m_must_search_from_the_lowest_label():
    def descending(graph):
        neighbours, label, order = adjacency(graph), dict.fromkeys(range(graph.n), 0), []
        while label:
            order.insert(0, v := max(label, key=label.get))
            del label[v]
            reached = neighbours[v] & label.keys()
            raised, waiting = set(reached), [(label[w], w) for w in reached]
            while waiting:
                waiting.remove(entry := max(waiting))
                for z in neighbours[entry[1]] & label.keys() - reached:
                    reached.add(z)
                    raised |= {z} if label[z] > entry[0] else set()
                    waiting.append((max(label[z], entry[0]), z))
            label = {w: 2 * value + (w in raised) for w, value in label.items()}
        return order

    def is_minimal(graph, order):
        fill = pairs(fill_in(graph, order))
        filled = fill | pairs(graph.edges())
        return not any(
            is_chordal(Graph.from_edges(graph.n, map(tuple, filled - {e}))) for e in fill
        )

    graphs = atlas() + [generate("sparse", 14, seed=seed, degree=3) for seed in range(100)]
    culprit = next(graph for graph in graphs if not is_minimal(graph, descending(graph)))
    assert is_minimal(culprit, lex_m(culprit))


def test_berry_labels_must_be_compared_lexicographically():
    def by_size(graph):
        order, cliques, previous = lex_bfs(graph).tolist(), [], graph.n
        for place in reversed(range(graph.n)):
            later = set(graph.neighbors(order[place]).tolist()) & set(order[place:])
            cliques[len(cliques) - (len(later) > previous) :] = [later | {order[place]}]
            previous = len(later)
        return pairs(cliques)

    def truth(graph):
        return pairs(nx.find_cliques(graph.to_networkx()))

    culprit = next(graph for graph in chordal_graphs() if by_size(graph) != truth(graph))
    assert pairs(clique_tree(culprit, "lex_bfs").cliques) == truth(culprit)


def test_berry_generates_a_separator_more_than_once():
    tree = clique_tree(generate("star", 6))
    assert (np.count_nonzero(tree.parent >= 0), len(tree.separators)) == (4, 1)


def test_aspvall_indices_are_wrong():
    path = generate("path", 3)
    assert (height_as_printed(path), min_height_tree(path).height) == (0, 1)
    rng = random.Random(7)
    graphs = [random_interval_graph(7, rng) for _ in range(30)]
    assert sum(height_as_printed(g) != tree_depth(g.to_networkx()) - 1 for g in graphs) > 5


def test_aspvall_roots_need_not_be_monotone():
    graph = root_reversal(13)
    network = graph.to_networkx()
    depths = tuple(tree_depth(network.subgraph(range(count))) for count in (9, 11))
    assert find_root_reversal(graph).depths == depths == (5, 6)
    assert find_root_reversal(generate("path", 12)) is None

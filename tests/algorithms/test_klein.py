import math
import random

import networkx as nx
import pytest
from oracles import all_graphs, elimination_game, random_chordal_graph

from chordalbench.algorithms import is_perfect_order
from chordalbench.algorithms.papers.klein import is_chordal_klein, klein_order
from chordalbench.datasets import generate


def test_it_agrees_with_networkx():
    for graph in all_graphs():
        assert is_chordal_klein(graph) == nx.is_chordal(graph.to_networkx())


def test_the_order_adds_no_edge_to_a_chordal_graph():
    rng = random.Random(5)
    for graph in (random_chordal_graph(rng.randrange(6, 45), rng) for _ in range(300)):
        assert not elimination_game(graph, klein_order(graph).order.tolist())[0]


@pytest.mark.parametrize(
    ("family", "parameters"),
    [("clique-tree", {"density": d}) for d in (0.05, 0.3, 0.6, 0.9)]
    + [("interval", {"density": d}) for d in (0.1, 0.5, 0.9)]
    + [("k-tree", {"k": 12}), ("tree", {}), ("star", {}), ("complete", {})],
)
def test_every_case_of_the_split_on_larger_graphs(family, parameters):
    for seed in range(150):
        graph = generate(family, 6 + seed, seed=seed, **parameters)
        order, rounds = klein_order(graph)
        assert is_perfect_order(graph, order) and rounds <= math.log(graph.n, 5 / 4)


@pytest.mark.parametrize("family", ["path", "clique-tree", "grid"])
def test_threads_change_nothing(family):
    graph = generate(family, 20_000)
    alone, shared = (klein_order(graph, threads) for threads in (1, 3))
    assert (alone.order == shared.order).all() and alone.rounds == shared.rounds <= 45
    assert is_perfect_order(graph, shared.order) == (family != "grid")

import random

import networkx as nx
import numpy as np
import pytest
from oracles import all_graphs, elimination_game, pairs

from chordalbench.algorithms import (
    Graph,
    TooLargeError,
    complete,
    elimination_tree,
    fill_in,
    fill_size,
)
from chordalbench.algorithms.elimination.fill_edges import fill_in_published, fill_published


def test_fill_and_tree_agree_with_the_elimination_game():
    rng = random.Random(3)
    for graph in all_graphs():
        order = rng.sample(range(graph.n), graph.n)
        fill, parent = elimination_game(graph, order)
        for method in (fill_in, fill_in_published, fill_published):
            added = method(graph, order)
            assert added.shape == (len(fill), 2)
            assert pairs(added) == fill
        assert fill_size(graph, order) == len(fill)
        assert pairs(complete(graph, order).edges()) == fill | pairs(graph.edges())
        tree = elimination_tree(graph, order)
        assert (tree.parent.tolist(), tree.order.tolist()) == (parent, order)
        upwards = nx.DiGraph([(v, above) for v, above in enumerate(parent) if above >= 0])
        assert tree.height == nx.dag_longest_path_length(upwards)


@pytest.mark.parametrize("method", [fill_in, fill_published, complete])
def test_a_fill_too_large_for_memory_is_refused_with_its_size(method):
    n = 1_000_000
    star = Graph.from_edges(n, np.column_stack((np.zeros(n - 1, int), np.arange(1, n))))
    assert fill_size(star, np.arange(n)) == (n - 1) * (n - 2) // 2
    with pytest.raises(TooLargeError, match=r"499,99\d,\d+,\d+ edges") as refusal:
        method(star, np.arange(n))
    assert refusal.value.size > 10**12

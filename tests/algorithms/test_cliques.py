import itertools
import pickle
import random

import networkx as nx
import numpy as np
import pytest
from oracles import (
    all_graphs,
    chordal_graphs,
    pairs,
    random_chordal_graph,
    random_interval_graph,
    relabelled,
    tree_depth,
)

from chordalbench.algorithms import (
    Graph,
    NotChordalError,
    NotIntervalError,
    TooLargeError,
    clique_path,
    clique_tree,
    elimination_tree,
    interval_model,
    is_perfect_order,
    min_height_tree,
)
from chordalbench.algorithms.elimination.min_height import min_height_tree_quartic


def path(n):
    return Graph.from_edges(n, np.column_stack((np.arange(n - 1), np.arange(1, n))))


def full_components(network, separator):
    rest = network.subgraph(set(network) - separator)
    return sum(
        nx.node_boundary(network, part) == separator for part in nx.connected_components(rest)
    )


@pytest.mark.parametrize("search", ["mcs", "lex_bfs"])
def test_cliques_separators_and_tree(search):
    for graph in chordal_graphs():
        network, tree = graph.to_networkx(), clique_tree(graph, search)
        cliques = [frozenset(clique.tolist()) for clique in tree.cliques]
        assert sorted(map(sorted, cliques)) == sorted(map(sorted, nx.find_cliques(network)))
        links = [(child, above) for child, above in enumerate(tree.parent) if above >= 0]
        assert all(above < child for child, above in links)
        for v in network:
            holding = sum(v in clique for clique in cliques)
            assert sum(v in cliques[a] & cliques[b] for a, b in links) == holding - 1
        candidates = {a & b for a, b in itertools.combinations(cliques, 2)} - {frozenset()}
        minimal = {each for each in candidates if full_components(network, each) >= 2}
        assert len(tree.separators) == len(minimal)
        assert pairs(tree.separators) == minimal


@pytest.mark.parametrize("search", ["mcs", "lex_bfs"])
def test_each_moplex_is_a_simplicial_module_behind_a_minimal_separator(search):
    for graph in chordal_graphs():
        network, tree = graph.to_networkx(), clique_tree(graph, search)
        assert is_perfect_order(graph, [v for moplex in tree.moplexes for v in moplex])
        for moplex in (set(each.tolist()) for each in tree.moplexes):
            outside = nx.node_boundary(network, moplex)
            assert all({v, *network[v]} == moplex | outside for v in moplex)
            assert not outside or full_components(network, outside) >= 2
            network.remove_nodes_from(moplex)


def test_problems_solved_on_the_clique_tree():
    for graph in chordal_graphs():
        network, tree = graph.to_networkx(), clique_tree(graph)
        largest = nx.max_weight_clique(network, None)[1]
        assert tree.treewidth + 1 == len(tree.maximum_clique()) == largest
        colour = tree.coloring().tolist()
        assert set(colour) == set(range(largest))
        assert all(colour[u] != colour[v] for u, v in network.edges)
        independent = tree.maximum_independent_set().tolist()
        assert not network.subgraph(independent).edges
        assert len(independent) == nx.max_weight_clique(nx.complement(network), None)[1]


def test_interval_graphs_are_the_chordal_graphs_without_an_asteroidal_triple():
    rng = random.Random(4)
    more = [random_chordal_graph(rng.randint(8, 14), rng) for _ in range(600)]
    more += [random_interval_graph(rng.randint(8, 50), rng) for _ in range(100)]
    for graph in all_graphs() + more:
        network, model = graph.to_networkx(), interval_model(graph)
        assert (model is not None) == (nx.is_chordal(network) and nx.is_at_free(network))
        if model is not None:
            meet = [
                (u, v)
                for u, v in itertools.combinations(range(graph.n), 2)
                if model[u, 0] <= model[v, 1] and model[v, 0] <= model[u, 1]
            ]
            assert pairs(meet) == pairs(graph.edges())
            for point, clique in enumerate(clique_path(graph)):
                covering = (model[:, 0] <= point) & (point <= model[:, 1])
                assert sorted(clique) == np.flatnonzero(covering).tolist()


def test_minimum_height_agrees_with_exhaustive_search():
    rng = random.Random(5)
    for graph in [random_interval_graph(rng.randint(1, 10), rng) for _ in range(120)]:
        expected = tree_depth(graph.to_networkx()) - 1
        for method in (min_height_tree, min_height_tree_quartic):
            tree = method(graph)
            assert tree.height == expected
            assert elimination_tree(graph, tree.order).parent.tolist() == tree.parent.tolist()


def test_both_forms_agree_on_larger_graphs_and_on_paths():
    rng = random.Random(6)
    for graph in [random_interval_graph(80, rng) for _ in range(30)]:
        assert min_height_tree(graph).height == min_height_tree_quartic(graph).height
    for n in (1, 2, 3, 7, 8, 255, 256, 700):
        assert min_height_tree(path(n)).height == n.bit_length() - 1


@pytest.mark.parametrize("method", [clique_tree, clique_path, min_height_tree])
def test_a_graph_that_is_not_chordal_is_refused_with_its_hole(method):
    with pytest.raises(NotChordalError) as refusal:
        method(Graph.from_networkx(nx.cycle_graph(5)))
    assert sorted(pickle.loads(pickle.dumps(refusal.value)).hole) == [0, 1, 2, 3, 4]


def test_a_chordal_graph_that_is_not_interval_is_refused_with_an_asteroidal_triple():
    rng, refused = random.Random(7), 0
    larger = [random_chordal_graph(rng.randint(8, 60), rng) for _ in range(200)]
    long_legs = [(max(v - 3, 0), v) for v in range(1, 300)]
    for graph in [*chordal_graphs(), *larger, relabelled(300, long_legs, rng)]:
        if interval_model(graph) is not None:
            continue
        with pytest.raises(NotIntervalError, match="asteroidal triple") as refusal:
            clique_path(graph)
        triple = pickle.loads(pickle.dumps(refusal.value)).triple.tolist()
        network, refused = graph.to_networkx(), refused + 1
        for avoided, one, other in itertools.permutations(triple):
            rest = nx.restricted_view(network, [avoided, *network[avoided]], [])
            assert nx.has_path(rest, one, other)
    assert refused > 100


def test_other_refusals():
    with pytest.raises(NotIntervalError):
        min_height_tree(Graph.from_edges(7, [(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)]))
    with pytest.raises(TooLargeError, match="999,999 maximal cliques"):
        min_height_tree(path(1_000_000))

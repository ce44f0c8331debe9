import random
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pytest
from oracles import adjacency, all_graphs, elimination_game, pairs, random_graphs, replays

from chordalbench.algorithms import (
    Graph,
    fill_in,
    find_hole,
    is_chordal,
    is_chordal_parallel,
    is_perfect_order,
    lex_bfs,
    lex_m,
    mcs,
    mcs_m,
)
from chordalbench.algorithms.elimination.minimal_orders import lex_m_published
from chordalbench.algorithms.papers.published_lex_bfs import lex_bfs_published, lex_p_published
from chordalbench.algorithms.papers.published_search import is_chordal_published, mcs_published
from chordalbench.algorithms.papers.published_tests import (
    list_order_test,
    naive_order_test,
    pair_order_test,
    zero_fill_test,
)
from chordalbench.datasets import generate


@pytest.mark.parametrize(
    ("search", "key"),
    [(search, len) for search in (mcs, mcs_published)]
    + [(search, list) for search in (lex_bfs, lex_p_published, lex_bfs_published)],
)
def test_every_pick_had_a_largest_label(search, key):
    for graph in all_graphs():
        assert replays(graph, search(graph), key)


def test_the_slides_lex_p_needs_space_for_the_edges_and_ours_does_not():
    """The author's program needs four times the space on a complete graph of twice the vertices."""

    def peak(search, n):
        graph = generate("complete", n)
        search(graph)
        tracemalloc.start()
        search(graph)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert peak(lex_p_published, 1000) / peak(lex_p_published, 500) == pytest.approx(4, rel=0.1)
    assert peak(lex_bfs, 1000) / peak(lex_bfs, 500) == pytest.approx(2, rel=0.1)


def test_chordality_agrees_with_networkx_and_igraph():
    for graph in all_graphs():
        expected = nx.is_chordal(graph.to_networkx())
        assert igraph.Graph(graph.n, graph.edges().tolist()).is_chordal() == expected
        assert is_chordal(graph) is expected
        assert is_chordal_published(graph) is expected
        assert is_chordal_parallel(graph, 1) is expected
        assert is_chordal_parallel(graph, 3) is expected


def test_order_tests_agree_with_the_elimination_game():
    rng = random.Random(2)
    for graph in all_graphs():
        for order in (mcs(graph), rng.sample(range(graph.n), graph.n)):
            expected = not elimination_game(graph, order)[0]
            published = (zero_fill_test, list_order_test, pair_order_test, naive_order_test)
            for test in (is_perfect_order, *published):
                assert test(graph, order) is expected


def test_a_hole_is_a_chordless_cycle():
    for graph in all_graphs():
        hole = find_hole(graph)
        assert (hole is None) == is_chordal(graph)
        if hole is not None:
            cycle, neighbours = hole.tolist(), adjacency(graph)
            assert len(set(cycle)) == len(cycle) >= 4
            for index, v in enumerate(cycle):
                beside = {cycle[index - 1], cycle[(index + 1) % len(cycle)]}
                assert neighbours[v] & set(cycle) == beside


@pytest.mark.parametrize("search", [lex_m, mcs_m, lex_m_published])
def test_no_fill_edge_of_a_minimal_order_can_go(search):
    sparse = [Graph.from_networkx(nx.gnm_random_graph(100, 130, seed)) for seed in range(3)]
    for graph in all_graphs() + sparse:
        fill = pairs(fill_in(graph, search(graph)))
        filled = pairs(graph.edges()) | fill
        for edge in fill:
            assert not igraph.Graph(graph.n, [tuple(e) for e in filled - {edge}]).is_chordal()


def test_shortcuts_leave_the_lex_m_order_as_published():
    wide = [Graph.from_networkx(nx.gnp_random_graph(200, p, 1)) for p in (0.01, 0.05, 0.5)]
    for graph in random_graphs() + wide:
        assert lex_m(graph).tolist() == lex_m_published(graph).tolist()


@pytest.mark.parametrize("family", ["clique-tree", "k-tree", "interval", "tree"])
@pytest.mark.slow
def test_is_chordal_agrees_with_igraph_an_edge_away_from_chordal_graphs(family):
    """Those are the cases where a violation comes late, or not at all."""
    rng, answers = np.random.default_rng(4), set()
    for seed in range(250):
        dense = (
            {"density": rng.random()} if family in ("clique-tree", "interval") and seed % 2 else {}
        )
        graph = generate(family, int(rng.integers(2, 400)), seed=seed, **dense)
        edges = np.delete(graph.edges(), rng.integers(0, graph.m, seed % 3), axis=0)
        changed = Graph.from_edges(
            graph.n + 2, [*edges, *rng.integers(0, graph.n, (int(seed % 5 == 0), 2))]
        )
        answers.add(answer := is_chordal(changed))
        assert answer == changed.to_igraph().is_chordal() and is_chordal(graph)
    assert answers == {True, False}

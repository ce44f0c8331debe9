import functools
import math
import random

import networkx as nx
import numpy as np
import pytest
from oracles import all_graphs, random_chordal_graph

from chordalbench.algorithms import Graph, TooLargeError
from chordalbench.algorithms.papers.pram.components import by_contraction, by_hooking
from chordalbench.algorithms.papers.pram.klein import pram_klein, pram_klein_random
from chordalbench.algorithms.papers.pram.machine import Machine, arcs_of
from chordalbench.algorithms.papers.pram.separator_tests import pram_by_path, pram_by_vertex
from chordalbench.datasets import generate

FINDERS = [by_hooking, functools.partial(by_contraction, np.random.default_rng(1))]


@pytest.mark.parametrize("find", FINDERS)
def test_components_and_their_forest_agree_with_networkx(find):
    for graph in all_graphs():
        tails, heads = arcs_of(graph)
        root, arcs = find(Machine(), graph.n, tails, heads)
        expected = set(map(frozenset, nx.connected_components(graph.to_networkx())))
        assert {frozenset(np.flatnonzero(root == each).tolist()) for each in root} == expected
        forest = Graph.from_edges(graph.n, np.column_stack((tails[arcs], heads[arcs])))
        assert set(map(frozenset, nx.connected_components(forest.to_networkx()))) == expected
        assert len(arcs) == graph.n - len(expected)


@pytest.mark.parametrize("find", FINDERS)
@pytest.mark.parametrize("shape", [nx.path_graph, nx.star_graph, nx.cycle_graph])
@pytest.mark.parametrize("step", [1, -1])
def test_components_take_logarithmic_rounds_however_vertices_are_numbered(find, shape, step):
    edges = np.arange(4097)[::step][np.array(shape(4096).edges)]
    machine = Machine()
    find(machine, 4097, *arcs_of(Graph.from_edges(4097, edges)))
    assert 0 < machine.rounds < 20 * math.log2(4096)


@pytest.mark.parametrize(
    ("test", "stride"),
    [(pram_by_path, 1), (pram_by_vertex, 1), (pram_klein, 2), (pram_klein_random, 3)],
)
def test_each_agrees_with_networkx(test, stride):
    for graph in all_graphs()[::stride]:
        assert test(graph).is_chordal == nx.is_chordal(graph.to_networkx())


@pytest.mark.parametrize("test", [pram_klein, pram_klein_random])
def test_every_case_of_kleins_split_on_larger_graphs(test):
    """Many graphs are taken as one, as each component is a piece of its own."""
    rng = random.Random(5)
    graphs = [random_chordal_graph(rng.randrange(6, 45), rng) for _ in range(200)]
    for family in ("clique-tree", "interval"):
        graphs += [generate(family, 6 + s % 60, seed=s, density=rng.random()) for s in range(120)]
    firsts = np.cumsum([0, *(graph.n for graph in graphs)])
    edges = np.concatenate([g.edges() + first for g, first in zip(graphs, firsts, strict=False)])
    assert test(Graph.from_edges(firsts[-1], edges)).is_chordal


def test_the_machine_counts_rounds_and_work():
    machine = Machine()
    machine.step(10, times=2)
    machine.sums(16)
    assert machine.sort(np.arange(8)[::-1]).tolist() == list(range(8))[::-1]
    assert machine.answer(True) == (True, 2 + 4 + 3, 20 + 16 + 24)


@pytest.mark.parametrize("test", [pram_by_path, pram_by_vertex])
def test_a_simulation_too_large_for_memory_is_refused(test):
    with pytest.raises(TooLargeError, match="copies of the graph"):
        test(generate("star", 1_000_000))

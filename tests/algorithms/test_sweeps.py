import math
import random

import networkx as nx
import numpy as np
import pytest
from oracles import random_graphs, relabelled

from chordalbench.algorithms import Graph, optimize
from chordalbench.algorithms.elimination.optimization import proving, rounds, shifting
from chordalbench.algorithms.elimination.optimization.clock import Clock
from chordalbench.algorithms.elimination.optimization.growing import grow_from
from chordalbench.algorithms.elimination.optimization.guides import by_smoothing
from chordalbench.algorithms.elimination.optimization.parts import Effort
from chordalbench.datasets import generate


def shuffled(network):
    network = nx.convert_node_labels_to_integers(network)
    return relabelled(len(network), network.edges, random.Random(1))


def fronts(graph, order):
    network = graph.to_networkx()
    return [len(nx.node_boundary(network, order[:count])) for count in range(graph.n + 1)]


@pytest.mark.parametrize(
    ("network", "treewidth"),
    [
        (nx.grid_2d_graph(14, 19), 14),
        (nx.hypercube_graph(4), 6),
        (nx.line_graph(nx.complete_graph(9)), 23),  # Harvey and Wood, 2015
    ],
)
def test_sweeps_reach_known_treewidths(network, treewidth):
    assert optimize(shuffled(network), "width", rounds=9).value == treewidth


def test_a_large_grid_gets_a_sweep_before_any_round():
    assert optimize(generate("grid", 10_000), "width", rounds=0).value <= 102


def test_shifts_keep_the_fronts_right_and_leave_the_fixed_vertices_alone():
    for seed, graph in enumerate(random_graphs()[::6]):
        order = np.random.default_rng(seed).permutation(graph.n).astype(np.int32)
        position = np.argsort(order).astype(np.int32)
        rows = graph.indptr, graph.indices
        front = shifting._front_sizes(*rows, position)
        movable = graph.n - seed % 3
        fixed = order[movable:].tolist()
        energy = shifting._energies(graph.n // 3, graph.n)
        shifting._shift_some(*rows, order, position, front, movable, energy, np.ones(64), 9, 500, 7)
        assert front.tolist() == fronts(graph, order.tolist())
        assert position[order].tolist() == list(range(graph.n))
        assert order[movable:].tolist() == fixed


def test_annealing_finds_the_sweep_of_a_ladder():
    graph = shuffled(nx.ladder_graph(6))
    with Clock() as clock:
        order = shifting.anneal_sweep(
            graph, np.arange(12), 12, Effort(1, 2000, math.inf), np.random.default_rng(0), clock
        )
    assert max(fronts(graph, order.tolist())) == 2


def test_a_sweep_is_annealed_with_no_more_work_than_it_is_given():
    graph = shuffled(nx.ladder_graph(100))
    widths = []
    for work in (1e3, math.inf):
        with Clock() as clock:
            random = np.random.default_rng(0)
            effort = Effort(1, 2000, work)
            order = shifting.anneal_sweep(graph, np.arange(200), 200, effort, random, clock)
        widths.append(max(fronts(graph, order.tolist())))
    assert widths[0] > 4 * widths[1]


def test_growing_orders_every_component_and_ends_with_its_seeds():
    for graph in random_graphs()[::5]:
        order = grow_from(graph, np.array([graph.n - 1, 0]), 30).tolist()
        assert sorted(order) == list(range(graph.n)) and order[-2:] == [0, graph.n - 1]


def test_smoothing_finds_the_long_way_through_a_strip():
    network = nx.grid_2d_graph(60, 4)
    with Clock() as clock:
        guide = by_smoothing(Graph.from_networkx(network), np.random.default_rng(1), clock)
    across = guide.reshape(60, 4).std(axis=1).mean()
    assert across < guide.std() / 50


def test_the_kind_of_start_that_wins_gets_most_turns(monkeypatch):
    turns = []
    for name, start in (("dissect", rounds.dissect), ("sweep", rounds.sweep)):

        def noted(*given, name=name, start=start):
            turns.append(name)
            return start(*given)

        monkeypatch.setattr(rounds, name, noted)
    monkeypatch.setattr(rounds, "_STEPS", (10, 10))
    monkeypatch.setattr(proving.Prover, "advance", lambda self: False)
    optimize(generate("grid-3d", 343), "width", rounds=40)
    assert turns.count("sweep") > 2 * turns.count("dissect") > 0

import functools
import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from oracles import atlas, elimination_game, random_graphs, value_of

from chordalbench.algorithms import Graph, InputError, optimize
from chordalbench.algorithms.elimination.optimization import rounds, tiny_components
from chordalbench.algorithms.elimination.optimization.parts import GOALS
from chordalbench.datasets import generate


def cost_of(graph, order, goal, states):
    if goal != "tables":
        return value_of(graph, np.array(order, int), goal)
    filled = graph.to_networkx()
    filled.add_edges_from(elimination_game(graph, np.array(order, int))[0])
    return sum(math.prod(states[v] for v in clique) for clique in nx.find_cliques(filled))


@functools.cache
def cases(goal):
    """Small graphs with states and last vertices, and the optimum over all their orders."""
    rng = random.Random(goal)
    found = []
    for graph in [each for each in atlas() if each.n <= 6][::4]:
        states = [rng.choice([1, 2, 2, 3, 9, 10**30]) for _ in range(graph.n)]
        last = rng.sample(range(graph.n), rng.randint(0, min(graph.n, 4)))
        others = set(range(graph.n)) - set(last)
        orders = itertools.product(itertools.permutations(others), itertools.permutations(last))
        least = min(cost_of(graph, first + second, goal, states) for first, second in orders)
        found.append((graph, states, last, least))
    return found


def optimized(graph, goal, states, last, **more):
    found = optimize(graph, goal, states=states if goal == "tables" else None, last=last, **more)
    assert set(found.order[graph.n - len(last) :].tolist()) == set(last)
    assert type(found.value) is int
    assert found.value == cost_of(graph, found.order.tolist(), goal, states)
    return found


@pytest.mark.parametrize("goal", GOALS)
def test_small_graphs_agree_with_brute_force(goal):
    for graph, states, last, least in cases(goal):
        found = optimized(graph, goal, states, last, rounds=0, start=np.arange(graph.n))
        assert (found.value, found.is_optimal) == (least, True)


@pytest.mark.parametrize("goal", GOALS)
def test_the_bound_and_the_search_enclose_the_optimum_without_the_exact_solver(goal, monkeypatch):
    monkeypatch.setattr(tiny_components, "MOST_VERTICES", 0)
    reached = 0
    for graph, states, last, least in cases(goal):
        found = optimized(graph, goal, states, last, rounds=8, start=np.arange(graph.n))
        assert found.lower_bound <= least <= found.value
        reached += found.value == least
    assert reached >= 0.85 * len(cases(goal))


@pytest.mark.parametrize("goal", GOALS)
def test_no_round_breaks_the_constraint_or_makes_an_order_worse(goal, monkeypatch):
    monkeypatch.setattr(rounds, "SMALLEST", 4)
    monkeypatch.setattr(rounds, "_PIECE_SIZES", (3, 20))
    rng = random.Random(1)
    for graph in random_graphs()[2::19]:
        states = [rng.randint(1, 9) for _ in range(graph.n)]
        last = rng.sample(range(graph.n), graph.n // 3)
        start = np.arange(graph.n)
        found = [optimized(graph, goal, states, last, rounds=k, start=start) for k in (0, 2, 5)]
        assert found[0].value >= found[1].value >= found[2].value >= found[2].lower_bound


@pytest.mark.parametrize("goal", ["fill", "width"])
def test_the_exact_solver_proves_the_optimum_under_last_too(goal, monkeypatch):
    rng = random.Random(3)
    for seed in range(25):
        graph = Graph.from_networkx(nx.gnm_random_graph(11, rng.randint(12, 30), seed))
        last = rng.sample(range(11), rng.randint(1, 7))
        monkeypatch.setattr(tiny_components, "MOST_VERTICES", 12)
        least = optimized(graph, goal, None, last, rounds=0).value
        monkeypatch.setattr(tiny_components, "MOST_VERTICES", 0)
        monkeypatch.setattr(rounds.Rounds, "improve", lambda self, whole: whole)
        found = optimized(graph, goal, None, last, rounds=99, start=np.arange(11))
        assert (found.value, found.lower_bound) == (least, least)


def test_last_vertices_are_not_made_a_clique():
    path = Graph.from_networkx(nx.path_graph(100))
    found = optimize(path, "width", last=range(0, 100, 7))
    assert (found.value, found.is_optimal) == (2, True)
    assert optimize(path, "fill", last=range(50, 100)).value == 0


def test_the_search_puts_small_states_into_the_large_cliques():
    """On a cycle, every triangle should have the one vertex with few states."""
    states = [2] + [10] * 39
    found = optimize(Graph.from_networkx(nx.cycle_graph(40)), "tables", states=states, rounds=8)
    assert found.value == 38 * 2 * 10 * 10


def test_tables_too_large_for_a_float_are_improved_and_exact():
    graph = generate("sparse", 120)
    states = [10**40 + v % 3 for v in range(graph.n)]
    first, later = (optimized(graph, "tables", states, [], rounds=count) for count in (0, 6))
    assert first.value > later.value > 10**400


def test_a_chordal_graph_needs_no_search(monkeypatch):
    monkeypatch.setattr(
        "chordalbench.algorithms.elimination.optimization.search.best_quick_order", None
    )
    graph = generate("k-tree", 300, k=3)
    assert optimize(graph, "tables", states=5).lower_bound == 297 * 5**4
    assert optimize(graph, "width").value == 3


def test_states_may_be_given_by_label():
    graph = Graph.from_cliques(["ab", "bc"])
    assert optimize(graph, "tables", states={"a": 2, "b": 3, "c": 5}).value == 21


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "need the number"),
        ({"states": [2, 2]}, "2 entries, but the graph has 3"),
        ({"states": [2, 0, 2]}, "at least one state"),
        ({"states": [2, 2.5, 2]}, "whole number"),
        ({"states": {"a": 2}}, "no entry for the vertex 'b'"),
        ({"states": 2, "goal": "fill"}, "states go with"),
        ({"states": 2, "last": [3]}, "out of range"),
        ({"states": 2, "last": ["a"]}, "by number"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        optimize(Graph.from_cliques(["ab", "bc"]), **{"goal": "tables"} | arguments)

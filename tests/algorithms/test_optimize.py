import functools
import itertools
import os
import random
import signal
import threading

import networkx as nx
import numpy as np
import pytest
from oracles import atlas, least_values, random_graphs, relabelled, value_of

from chordalbench.algorithms import (
    Graph,
    InputError,
    low_tree,
    min_degree,
    min_fill,
    min_height_tree,
    optimize,
)
from chordalbench.algorithms.elimination.optimization import (
    clock,
    proving,
    rounds,
    small_parts,
    width_bound,
)
from chordalbench.algorithms.elimination.optimization.annealing import Schedule
from chordalbench.algorithms.elimination.optimization.guides import by_distance
from chordalbench.algorithms.elimination.optimization.parts import Problem
from chordalbench.algorithms.elimination.optimization.piece_search import anneal_pieces
from chordalbench.algorithms.elimination.optimization.separators import cut_across
from chordalbench.datasets import generate, read_graph

GOALS = ("fill", "width", "height")


@functools.cache
def small_graphs():
    rng = random.Random(2)
    loose = [
        nx.gnp_random_graph(rng.randint(8, 10), rng.choice([0.2, 0.3, 0.5, 0.7]), seed=seed)
        for seed in range(60)
    ]
    graphs = atlas()[::5] + [Graph.from_networkx(each) for each in [*loose, nx.petersen_graph()]]
    return [(graph, least_values(graph)) for graph in graphs]


def grid(side):
    return Graph.from_networkx(nx.grid_2d_graph(side, side))


@pytest.mark.parametrize("goal", GOALS)
def test_small_graphs_are_solved_from_any_start(goal):
    for graph, least in small_graphs():
        start = np.random.default_rng(graph.m).permutation(graph.n)
        found = optimize(graph, goal, rounds=0, start=start)
        assert found.is_optimal
        assert found.value == least[goal] == value_of(graph, found.order, goal)


@pytest.mark.parametrize("goal", GOALS)
def test_the_bounds_and_the_search_enclose_the_optimum_without_the_exact_solver(goal, monkeypatch):
    monkeypatch.setattr(small_parts, "MOST_VERTICES", 0)
    monkeypatch.setattr(proving.Prover, "advance", lambda self: False)
    tight = 0
    for graph, least in small_graphs():
        found = optimize(graph, goal, rounds=16, start=np.arange(graph.n))
        assert found.lower_bound <= least[goal] == found.value
        assert found.value == value_of(graph, found.order, goal)
        tight += found.is_optimal
    assert tight > len(small_graphs()) / 5


def test_the_width_bound_holds_when_the_graph_is_contracted_first(monkeypatch):
    monkeypatch.setattr(width_bound, "_MOST_VERTICES", 5)
    bound = width_bound.minor_min_width
    gaps = [least["width"] - bound(graph).value for graph, least in small_graphs()]
    assert min(gaps) == 0 and gaps.count(0) > len(gaps) / 2


@pytest.mark.parametrize("goal", GOALS)
def test_no_round_makes_an_order_worse_or_misstates_its_value(goal, monkeypatch):
    monkeypatch.setattr(rounds, "SMALLEST", 4)
    monkeypatch.setattr(rounds, "_PIECE_SIZES", (3, 20))
    for seed, graph in enumerate(random_graphs()[1::14]):
        start = np.random.default_rng(seed).permutation(graph.n)
        values = [value_of(graph, start, goal)]
        for count in (1, 2, 4):
            found = optimize(graph, goal, rounds=count, seed=seed, start=start)
            assert found.lower_bound <= found.value == value_of(graph, found.order, goal)
            values.append(found.value)
        assert values == sorted(values, reverse=True)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("most", [10, 70, 200])
def test_hot_annealing_keeps_the_best_of_each_piece(goal, most):
    graph, rng = generate("sparse", 150), np.random.default_rng(most)
    part = Problem(graph, goal).part(rng.permutation(graph.n))
    first = part.cost
    with clock.Clock() as endless:
        for hot in (0.3, 0.3, 5, 50):
            schedule = Schedule(part.problem.goal, 200, hot, hot, 2.0)
            before, part = part.value, anneal_pieces(part, most, schedule, rng, endless)
            assert part.value <= before
    assert part.cost < first
    assert part.value == value_of(graph, part.order, goal)


def test_a_separator_is_as_small_as_the_ends_allow():
    """Two cliques, joined by three long paths that cross over."""
    network = nx.disjoint_union(nx.complete_graph(40), nx.complete_graph(40))
    for lane in range(3):
        nx.add_path(network, [lane, *[(lane, step) for step in range(4)], 40 + lane])
        network.add_edge((lane, 1), ((lane + 1) % 3, 2))
    graph = Graph.from_networkx(network)
    with clock.Clock() as endless:
        rng = np.random.default_rng(0)
        cuts = [cut_across(graph, by_distance(graph, rng), rng, endless) for _ in range(20)]
    masks = [cut.is_in_separator for cut in cuts]
    smallest = [mask for mask in masks if mask.sum() <= 3]
    assert len(smallest) >= 15
    for mask in smallest:
        rest = network.subgraph(itertools.compress(graph.labels, ~mask))
        assert mask.sum() == 3 and not nx.is_connected(rest)


@pytest.mark.parametrize(
    ("graph", "goal", "optimum"),
    [
        (Graph.from_networkx(nx.cycle_graph(1000)), "fill", 997),
        (Graph.from_networkx(nx.cycle_graph(1000)), "width", 2),
        (Graph.from_networkx(nx.ladder_graph(300)), "fill", 299),
        (relabelled(3100, nx.path_graph(3100).edges, random.Random(1)), "height", 11),
        (generate("k-tree", 500, k=7), "width", 7),
        (generate("k-tree", 500, k=7), "fill", 0),
        (Graph.from_networkx(nx.disjoint_union_all([nx.petersen_graph()] * 30)), "height", 5),
        (Graph.from_networkx(nx.disjoint_union_all([nx.petersen_graph()] * 30)), "fill", 360),
    ],
)
def test_it_stops_at_its_lower_bound(graph, goal, optimum, monkeypatch):
    improve = rounds.Rounds.improve

    def unless_optimal(self, whole):
        assert whole.value > optimum
        return improve(self, whole)

    monkeypatch.setattr(rounds.Rounds, "improve", unless_optimal)
    found = optimize(graph, goal, rounds=20)
    assert (found.value, found.lower_bound, found.is_optimal) == (optimum, optimum, True)


def test_an_interval_graph_gets_its_lowest_tree():
    graph = generate("interval", 300)
    found = optimize(graph, "height", rounds=0)
    assert found.is_optimal and found.value == min_height_tree(graph).height


@pytest.mark.parametrize("goal", GOALS)
def test_it_beats_the_quick_orders_and_repeats_exactly(goal):
    graph = generate("sparse", 200)
    quick = min(value_of(graph, order(graph), goal) for order in (min_degree, min_fill, low_tree))
    assert optimize(graph, goal, seconds=0).value <= quick
    first, again, other = (optimize(graph, goal, 0, rounds=8, seed=seed) for seed in (1, 1, 2))
    assert first.value < quick
    assert first.order.dtype == np.int32
    assert first.order.tolist() == again.order.tolist() != other.order.tolist()


@pytest.mark.parametrize(
    ("file", "goal", "optimum"),
    [
        ("treewidth/ex007.gr.xz", "width", 12),
        ("treedepth/exact_099.gr", "height", 12),
        ("fill/13.graph", "fill", 91),
    ],
)
def test_it_reaches_published_optima(shared, file, goal, optimum):
    found = optimize(read_graph(shared / "pace" / file), goal, rounds=30)
    assert found.lower_bound <= optimum == found.value


def test_ctrl_c_returns_the_best_so_far(monkeypatch):
    improve = rounds.Rounds.improve
    numbers = itertools.count()

    def interrupting(self, whole):
        number = next(numbers)
        assert number <= 2
        if number == 2:
            os.kill(os.getpid(), signal.SIGINT)
        return improve(self, whole)

    graph = grid(20)
    two_rounds = optimize(graph, "fill", rounds=2).value
    monkeypatch.setattr(rounds.Rounds, "improve", interrupting)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        found = optimize(graph, "fill", seconds=1e6)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert two_rounds >= found.value == value_of(graph, found.order, "fill")


def test_it_runs_outside_the_main_thread():
    found = []
    thread = threading.Thread(target=lambda: found.append(optimize(grid(8), "width", 0.01)))
    thread.start()
    thread.join()
    assert found[0].lower_bound <= 8 <= found[0].value


def test_the_clock_stands_still_while_kernels_compile(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(clock.time, "monotonic", lambda: now[0])
    with clock.Clock(1) as timer:
        for activity, passes in (("loading", 3), ("compiling", 30), (None, 0.9)):
            timer._pause(activity)
            now[0] += passes
        assert not timer.is_up()
        now[0] += 0.2
        assert timer.is_up()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"goal": "depth"}, "unknown goal 'depth'"),
        ({"seconds": -1}, "seconds must be"),
        ({"seconds": float("nan")}, "seconds must be"),
        ({"seconds": "1"}, "seconds must be"),
        ({"rounds": 1.5}, "rounds must be"),
        ({"seed": -1}, "seed must be"),
        ({"start": [0, 0, 1, 2]}, "not a permutation"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        optimize(grid(2), **{"goal": "fill"} | arguments)

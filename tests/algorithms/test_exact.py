"""A wrong proof is the worst fault, so these tests switch off all that could hide one."""

import csv
import functools
import itertools
import random

import networkx as nx
import numpy as np
import pytest
from oracles import atlas, least_values, random_interval_graph, relabelled, tree_depth, value_of

from chordalbench.algorithms import Graph, atoms, min_height_tree, optimize
from chordalbench.algorithms.elimination.exact import blocks, sieve, treedepth
from chordalbench.algorithms.elimination.exact.bit_sets import as_row
from chordalbench.algorithms.elimination.exact.least_fill import order_of_fill
from chordalbench.algorithms.elimination.exact.solver import OutOfRoom
from chordalbench.algorithms.elimination.exact.treedepth import order_of_height
from chordalbench.algorithms.elimination.exact.treewidth import order_of_width
from chordalbench.algorithms.elimination.optimization import facts, proving, rounds, small_parts
from chordalbench.algorithms.elimination.optimization.clock import Clock
from chordalbench.algorithms.elimination.optimization.parts import Problem
from chordalbench.algorithms.elimination.optimization.width_bound import Bound
from chordalbench.datasets import generate, read_graph

SOLVERS = {"width": order_of_width, "height": order_of_height, "fill": order_of_fill}


def answer(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


@pytest.fixture
def without_search(monkeypatch):
    """Every order is a poor one, until an exact solver finds a better."""
    monkeypatch.setattr(rounds.Rounds, "improve", lambda self, whole: whole)
    monkeypatch.setattr(
        proving, "best_quick_order", lambda problem, **_: problem.part(np.arange(problem.graph.n))
    )


def proved(graph, goal):
    whole = Problem(graph, goal).part(np.arange(graph.n))
    with Clock() as clock:
        prover = proving.Prover(whole, Bound(0), np.random.default_rng(0), clock)
        while prover.advance():
            pass
    return prover.bound, prover.improved(whole)


def require_minor(graph, image):
    """Check that each set is connected, and return the minor."""
    network = graph.to_networkx()
    for vertex in range(image.max() + 1):
        assert nx.is_connected(network.subgraph(np.flatnonzero(image == vertex).tolist()))
    edges = image[graph.edges()]
    return Graph.from_edges(image.max() + 1, edges[(edges >= 0).all(axis=1)])


@functools.cache
def every_small_graph():
    return [(graph, least_values(graph)) for graph in atlas() if graph.n]


def seeded_graph(seed, sizes):
    rng = random.Random(seed)
    n = rng.choice(sizes)
    if seed % 3:
        network = nx.gnm_random_graph(n, int(n * rng.choice([1.2, 1.6, 2, 3, 4])), seed)
    else:  # a lattice with gaps has many safe separators
        network = nx.triangular_lattice_graph(4, 8)
        network = nx.convert_node_labels_to_integers(network.subgraph(rng.sample(list(network), n)))
    return relabelled(n, network.edges, rng)


@pytest.mark.parametrize("goal", SOLVERS)
def test_each_solver_agrees_with_brute_force_on_every_graph_of_up_to_7_vertices(goal):
    for graph, least in every_small_graph():
        if nx.is_connected(graph.to_networkx()):
            if least[goal]:
                assert answer(SOLVERS[goal](graph, least[goal] - 1)) is None
            assert value_of(graph, answer(SOLVERS[goal](graph, least[goal])), goal) == least[goal]


@pytest.mark.parametrize("goal", SOLVERS)
def test_so_does_the_prover_with_its_reductions(goal, without_search):
    for graph, least in every_small_graph():
        bound, best = proved(graph, goal)
        assert bound.value == least[goal] == value_of(graph, best.order, goal)


@pytest.mark.parametrize("goal", SOLVERS)
@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 900), marks=pytest.mark.slow)])
def test_the_prover_agrees_with_a_search_of_all_sets_on_larger_graphs(goal, seeds, without_search):
    assert small_parts.MOST_VERTICES == 16
    for seed in seeds:
        graph = seeded_graph(seed, range(10, 17))
        least = optimize(graph, goal, rounds=0)
        bound, best = proved(graph, goal)
        assert least.is_optimal and bound.value == best.value == least.value, seed
        if bound.minor:
            minor = require_minor(graph, bound.minor.image)
            assert minor == bound.minor.graph
            assert optimize(minor, goal, rounds=0).value == least.value


@pytest.mark.slow
def test_the_treewidth_is_sages(without_search):
    sage = pytest.importorskip("sage.graphs.graph")
    for seed in range(20):
        graph = seeded_graph(seed, range(9, 13))
        theirs = sage.Graph([range(graph.n), graph.edges().tolist()], format="vertices_and_edges")
        bound, best = proved(graph, "width")
        assert bound.value == best.value and theirs.treewidth(best.value, algorithm="sage"), seed
        assert not theirs.treewidth(best.value - 1, algorithm="sage"), seed


@pytest.mark.parametrize("goal", SOLVERS)
def test_sets_of_several_words_give_the_same_answers(goal):
    """A long path that hangs from a graph changes neither its width nor its fill."""
    for seed in range(6):
        core = Graph.from_networkx(nx.connected_watts_strogatz_graph(12, 4, 0.5, seed=seed))
        least = optimize(core, goal, rounds=0).value
        if goal == "height":  # each vertex that is joined to all adds a level
            edges = [(u, v) for u in range(12, 140) for v in range(u)]
            least += 128
        else:
            edges = [(v, v + 1) for v in range(11, 139)]
        graph = relabelled(140, core.edges().tolist() + edges, random.Random(seed))
        assert answer(SOLVERS[goal](graph, least - 1)) is None
        order = answer(SOLVERS[goal](graph, least))
        assert Problem(graph, goal).part(order).value == least


@pytest.mark.parametrize(
    ("folder", "goal", "extra"),
    [("treewidth", "width", 0), ("treedepth", "height", 1), ("fill", "fill", 0)],
)
@pytest.mark.parametrize("every", [16, pytest.param(1, marks=pytest.mark.slow)])
def test_no_bound_is_above_a_published_optimum(shared, folder, goal, extra, every, monkeypatch):
    monkeypatch.setattr(rounds.Rounds, "improve", lambda self, whole: whole)
    rows = list(csv.DictReader((shared / "pace" / "known.csv").read_text().splitlines()))
    rows = [row for row in rows if row["file"].startswith(f"{folder}/")][::every]
    solved = 0
    for row in rows:
        graph = read_graph(shared / "pace" / row["file"], "edges" if goal == "fill" else None)
        found = optimize(graph, goal, rounds=16)
        assert found.lower_bound <= int(row["known"]) - extra <= found.value, row["file"]
        solved += found.is_optimal
    assert solved >= len(rows) // 4


def test_the_bound_rises_with_the_rounds_and_comes_with_its_minor():
    graph = generate("grid", 400)
    first, later = (optimize(graph, "width", rounds=count) for count in (0, 12))
    assert first.lower_bound <= 5 < later.lower_bound < later.value == 20
    assert min(np.diff(require_minor(graph, first.minor).indptr)) == first.lower_bound
    minor = require_minor(graph, later.minor)
    assert answer(order_of_width(minor, later.lower_bound - 1)) is None


@pytest.mark.parametrize("goal", SOLVERS)
def test_a_solver_without_room_proves_nothing(goal, monkeypatch, without_search):
    for module in (blocks, treedepth):
        monkeypatch.setattr(module, "MOST_BYTES", 12_000)
    graph = generate("grid", 25)
    least = {"width": 5, "height": 8, "fill": 37}[goal]
    with pytest.raises(OutOfRoom):
        answer(SOLVERS[goal](graph, least))
    bound, best = proved(graph, goal)
    assert bound.value <= least <= best.value


def test_the_sieve_finds_what_a_scan_finds():
    rng = random.Random(1)

    def some(count):
        return sum(1 << v for v in rng.sample(range(55, 75), count))

    pairs = list({(some(rng.randint(1, 5)), some(3)) for _ in range(3000)})
    trie = sieve.new_sieve(len(pairs), 2, 6)
    for name, (border, body) in enumerate(pairs):
        sieve.insert(trie, as_row(border, 2), as_row(body, 2), name)
    found = np.empty(len(pairs), np.int32)
    for border, body in pairs[:100]:
        count = sieve.find_fitting(trie, as_row(border, 2), as_row(body, 2), 6, found)
        assert sorted(found[:count]) == [
            name
            for name, (other, theirs) in enumerate(pairs)
            if (border | other).bit_count() <= 6 and border & other and not body & theirs
        ]


def test_the_atoms_are_the_largest_sets_that_no_clique_separates():
    def is_prime(network):
        cliques = itertools.chain([[]], nx.enumerate_all_cliques(network))
        rests = (network.subgraph(set(network) - set(clique)) for clique in cliques)
        return all(not rest or nx.is_connected(rest) for rest in rests)

    for graph in atlas()[::13]:
        network = graph.to_networkx()
        primes = []
        for size in range(graph.n, 0, -1):
            for vertices in itertools.combinations(range(graph.n), size):
                is_largest = not any(set(vertices) <= set(each) for each in primes)
                if is_largest and is_prime(network.subgraph(vertices)):
                    primes.append(list(vertices))
        assert sorted(atom.tolist() for atom in atoms(graph)) == sorted(primes)


def test_a_forest_gets_its_lowest_tree_at_once():
    for seed in range(40):
        forest = nx.random_labeled_tree(11, seed=seed)
        forest.remove_edges_from(list(forest.edges)[: seed % 3])
        assert optimize(Graph.from_networkx(forest), "height").value == tree_depth(forest) - 1
    for graph, height in ((generate("path", 4000), 11), (generate("path", 4096), 12)):
        found = optimize(graph, "height", rounds=0)
        assert (found.value, found.is_optimal) == (height, True)


def test_an_interval_graph_with_many_cliques_is_solved_in_steps(monkeypatch):
    monkeypatch.setattr(facts, "_MOST_CLIQUES", 0)
    monkeypatch.setattr(proving, "MOST_VERTICES", 0)
    monkeypatch.setattr("chordalbench.algorithms.elimination.min_height._WORK_PER_STEP", 10_000)
    for graph in (generate("interval", 300), random_interval_graph(40, random.Random(1))):
        found = optimize(graph, "height", rounds=60)
        assert found.is_optimal and found.value == min_height_tree(graph).height

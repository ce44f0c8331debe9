import random

import networkx as nx
import pytest

from chordalbench.algorithms import InputError
from chordalbench.datasets import generate, read_graph
from chordalbench.datasets.families import directed_arcs
from chordalbench.datasets.graph_classes import CLASSES, checked_classes, is_in, usual_families
from chordalbench.datasets.pattern_variants import (
    random_pattern,
    simpler,
    simplest_patterns,
    single_copy,
    varied,
)
from chordalbench.datasets.patterns import find_pattern


def random_patterns(count):
    rng = random.Random(1)
    return [varied(random_pattern(rng, index % 2 == 1), rng) for index in range(count)]


@pytest.mark.parametrize(
    ("text", "n", "shape"),
    [
        ("A", 9, nx.empty_graph(9)),
        ("A-A.prev", 9, nx.path_graph(9)),
        ("A-A.prev+A.first-A.last", 9, nx.cycle_graph(9)),
        ("A-hub", 9, nx.star_graph(8)),
        ("A-A.half", 15, nx.balanced_tree(2, 3)),
        ("A-A.all", 9, nx.complete_graph(9)),
        ("A-A.row", 9, nx.disjoint_union_all([nx.path_graph(3)] * 3)),
        ("A-A.core+A-A.prev", 16, nx.lollipop_graph(4, 12)),
        ("A-A.mirror+A-A.prev", 10, nx.ladder_graph(5)),
        ("A-hub+A-hub2", 9, nx.complete_bipartite_graph(2, 7)),
        ("A-B+A-hub+B-hub", 10, nx.windmill_graph(4, 3)),  # the tenth vertex is no whole copy
        ("A-B+A-A.prev+B-B.prev", 10, nx.ladder_graph(5)),
    ],
)
def test_a_pattern_makes_the_known_graph(text, n, shape):
    assert nx.is_isomorphic(generate(f"pattern/{text}", n).to_networkx(), shape)


def test_numbering_and_directions():
    assert generate("pattern/A-A.prev/up", 3).edges().tolist() == [[0, 1], [1, 2]]
    assert directed_arcs("pattern/A-hub/down/directed", 3, 1).tolist() == [[0, 2], [1, 2]]
    assert directed_arcs("pattern/hub-A/directed/up", 3, 1).tolist() == [[0, 1], [0, 2]]
    assert directed_arcs("pattern/A-hub", 3, 1) is None
    shuffled = [generate("pattern/A-A.prev", 30, seed=seed) for seed in (1, 1, 2)]
    assert shuffled[0] == shuffled[1] != shuffled[2]


def test_every_pattern_is_read_back_from_its_text_and_grows():
    for pattern in random_patterns(300):
        assert find_pattern(str(pattern)) == pattern
        assert 36 < generate(str(pattern), 40).n <= 40


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize(
    "shape",
    [
        nx.disjoint_union_all([nx.cycle_graph(3)] * 4),
        nx.windmill_graph(4, 4),
        nx.corona_product(nx.path_graph(6), nx.empty_graph(1)),
        nx.circular_ladder_graph(3),
    ],
)
def test_the_simplest_patterns_have_the_well_known_shapes(shape, seed):
    patterns = simplest_patterns(random.Random(seed), is_directed=False)
    graphs = (generate(str(pattern), len(shape)).to_networkx() for pattern in patterns)
    assert any(nx.is_isomorphic(graph, shape) for graph in graphs)


def test_a_pattern_that_is_not_random_ignores_the_seed():
    for pattern in random_patterns(100):
        arcs = {pattern.instance(40, seed)[1].tobytes() for seed in range(4)}
        assert pattern.is_random or len(arcs) == 1
    assert find_pattern("pattern/A-hub").is_random
    assert find_pattern("pattern/A-A.any/up").is_random


def test_simplifying_ends():
    for pattern in random_patterns(100):
        for _ in range(40):
            pattern = [*simpler(pattern), None][-2:][0]
            if pattern is None:
                break
            assert find_pattern(str(pattern)) == pattern
        assert pattern is None


def test_a_small_graph_is_a_pattern_of_one_copy():
    graph = generate("sparse", 12)
    assert generate(str(single_copy(12, graph.edges(), False)), 12) == graph


@pytest.mark.parametrize(
    "text", ["", "a-b", "A-A", "A.prev-B.prev", "hub-hub2", "A-B-C", "A/sorted", "A/up/down", "A+"]
)
def test_a_bad_pattern_is_refused(text):
    with pytest.raises(InputError, match="write a pattern as in"):
        generate(f"pattern/{text}", 9)


ORACLES = {
    "connected": nx.is_connected,
    "bipartite": nx.is_bipartite,
    "chordal": nx.is_chordal,
    "interval": lambda graph: nx.is_chordal(graph) and nx.is_at_free(graph),
    "forest": nx.is_forest,
}
DIRECTED_ORACLES = {
    "acyclic": nx.is_directed_acyclic_graph,
    "strongly-connected": nx.is_strongly_connected,
}


def test_classes_agree_with_networkx():
    for text in map(str, random_patterns(200)):
        graph = generate(text, 14)
        arcs = directed_arcs(text, 14, 1)
        for name, oracle in ORACLES.items():
            assert is_in([name], graph, arcs) == oracle(graph.to_networkx()), (text, name)
        if arcs is not None:
            directed = nx.empty_graph(graph.n, nx.DiGraph)
            directed.add_edges_from(arcs.tolist())
            for name, oracle in DIRECTED_ORACLES.items():
                assert is_in([name], graph, arcs) == oracle(directed), (text, name)


@pytest.mark.parametrize("name", CLASSES)
@pytest.mark.parametrize("others", [[], ["directed"]])
def test_the_usual_families_are_connected_and_in_their_class(name, others):
    classes = checked_classes([name, "connected", *others])
    assert len(usual_families(classes)) >= 2
    for family in usual_families(classes):
        for n in (16, 23, 90):
            assert is_in(classes, generate(family, n), directed_arcs(family, n, 1)), family


def test_generate_writes_a_pattern_and_the_arcs_of_a_directed_one(cli):
    assert cli("generate", "pattern/A-B+A-A.prev/up", 6, "comb.gr").returncode == 0
    assert read_graph("comb.gr").edges().tolist() == [[0, 1], [0, 2], [2, 3], [2, 4], [4, 5]]
    assert cli("generate", "pattern/A-A.prev/up/directed", 3, "path.net").returncode == 0
    assert list(nx.read_pajek("path.net").edges()) == [("2", "1"), ("3", "2")]
    refused = cli("generate", "pattern/A-A.prev/directed", 3, "path.gr")
    assert refused.returncode == 2 and ".net" in refused.stderr


def test_the_name_of_a_series_is_a_family():
    assert generate("k-tree k=2", 10) == generate("k-tree:k=2", 10) == generate("k-tree", 10, k=2)


@pytest.mark.parametrize("name", sorted(CLASSES.keys() - {"connected", "directed"}))
def test_a_subject_that_needs_a_class_meets_a_usual_family_outside_it(name):
    families = usual_families(set(checked_classes([name])) - {name})
    assert not all(is_in([name], generate(e, 64), directed_arcs(e, 64, 1)) for e in families)

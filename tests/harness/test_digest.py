import collections
import dataclasses
import functools
import itertools
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from repositories import CELL
from scipy import sparse

from chordalbench.algorithms import Graph, clique_tree
from chordalbench.harness.checks.digest import answer_digest

MATRIX = np.array([[0, 1, 2], [0, 0, 3], [4, 0, 0]])
Pair = collections.namedtuple("Pair", "first second")


@dataclasses.dataclass
class Bounds:
    low: int
    high: int

    @functools.cached_property
    def gap(self):
        return self.high - self.low


@dataclasses.dataclass
class Reversed:
    high: int
    low: int


class Counted(list):
    def __init__(self, items, total):
        super().__init__(items)
        self.total = total


class Network(nx.Graph):
    pass


class Opaque:
    pass


def path(kind=nx.Graph, node=None, own=None, **edge):
    graph = kind(**own or {})
    graph.add_node(0, **node or {})
    graph.add_edges_from([(0, 1), (1, 2)], **edge)
    return graph


def used(bounds):
    assert bounds.gap
    return bounds


def with_zero_and_repeat():
    return sparse.coo_array(([4, 3, 1, 1, 1, 0], ([2, 1, 0, 0, 0, 1], [0, 2, 2, 2, 1, 0])))


# The answers in one row are equal, and those of two rows differ.
CLASSES = [
    [[1, 2], (1.0, 2.0), np.array([1, 2], np.uint8), np.array([1.0, 2 + 1e-12]), Pair(1, 2)],
    [[2, 1], range(2, 0, -1)],
    [[1, 2.5], np.array([1, 2.5], np.float32)],
    [2, 2.0, 2 + 1e-12, np.int8(2), np.array(2)],
    [[[1], [2, 3]], [np.array([1.0]), (2, 3)]],
    [[[1, 2], [3]]],
    [MATRIX, MATRIX.tolist(), MATRIX * 1.0, list(MATRIX), np.asfortranarray(MATRIX)],
    [[-1]],
    [[2**64 - 1], np.array([2**64 - 1], np.uint64)],
    [[2**60 + 1, 1.0]],
    [[2**60, 1.0]],
    [{"a": {1, 9}, "b": 0.1 + 0.2}, {"b": 0.3, "a": {9, 1}}],
    [collections.OrderedDict(a=1, b=2)],
    [collections.OrderedDict(b=2, a=1)],
    [np.ma.array([1, 2], mask=[0, 1])],
    [np.ma.array([1, 2], mask=[1, 0])],
    [np.array([1], "timedelta64[ns]")],
    [np.array([(1, 2)], [("a", int), ("b", int)])],
    [np.array([(1, 2)], [("b", int), ("a", int)])],
    [Bounds(1, 2), used(Bounds(1, 2)), Reversed(2, 1)],
    [Reversed(1, 2)],
    [sparse.csr_array(MATRIX), sparse.csc_matrix(MATRIX * 1.0), with_zero_and_repeat()],
    [sparse.csc_array(MATRIX.T), sparse.lil_array(MATRIX.T), sparse.dok_array(MATRIX.T)],
    [sparse.csr_array(np.pad(MATRIX, ((0, 0), (0, 1))))],
    [path(), nx.Graph([(2, 1), (1, 0)])],
    [path(weight=1), path(weight=1.0)],
    [path(weight=2)],
    [path(node={"colour": "red"})],
    [path(own={"name": "a path"})],
    [path().to_directed()],
    [path(nx.DiGraph)],
    [path(nx.MultiGraph)],
    [[path()]],
    [[nx.complete_graph(3)]],
    [path(weight=1).edges, {(0, 1): {"weight": 1}, (1, 2): {"weight": 1}}],
    [igraph.Graph([(0, 1), (1, 2)]), igraph.Graph([(2, 1), (0, 1)])],
    [igraph.Graph([(0, 1), (1, 2)], directed=True)],
    [igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": list("abc")})],
    [
        igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [1, 2]}),
        igraph.Graph([(1, 2), (0, 1)], edge_attrs={"weight": [2, 1]}),
    ],
    [igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [2, 1]})],
    [Graph.from_edges(3, [(0, 1), (1, 2)])],
    [Graph.from_edges(3, [(0, 1), (1, 2)], list("abc"))],
    [clique_tree(Graph.from_edges(3, [(0, 1), (1, 2)]))],
]


@pytest.mark.parametrize("equal", CLASSES)
def test_equal_answers_have_one_digest_that_covers_them(equal):
    digests = list(map(answer_digest, equal))
    assert len({digest.value for digest in digests}) == 1
    assert not any(digest.unread for digest in digests)


def test_different_answers_have_different_digests():
    for one, other in itertools.combinations([equal[0] for equal in CLASSES], 2):
        assert answer_digest(one).value != answer_digest(other).value, (one, other)


def holding_itself():
    answer = []
    answer.append(answer)
    answer.append(1)
    return answer


def with_attribute():
    bounds = Bounds(1, 2)
    bounds.note = "set later"
    return bounds


@pytest.mark.parametrize(
    ("answer", "unread"),
    [
        (Opaque(), "Opaque"),
        ((1, {"key": Opaque()}), "Opaque"),
        (path(weight=Opaque()), "Opaque"),
        ([pd.Series([1, 2], index=["a", "b"])], "Series"),
        (pd.DataFrame({"members": [1], "begins": [2], "ends": [3], "more": [4]}), "DataFrame"),
        ([Counted([1, 2], 3)], "Counted"),
        (Network(), "Network"),
        (with_attribute(), "Bounds"),
        (holding_itself(), "list"),
    ],
)
def test_a_digest_names_what_it_could_not_read(answer, unread):
    assert answer_digest(answer).unread == unread


@pytest.mark.parametrize(
    ("answer", "stored"),
    [
        (None, "dc937b59892604f5a86a"),
        ("text", "2691d7cf4f12b49c08ac"),
        (2.0, "5f6f0f3ebb5eb25c82b3"),
        (2 + 1e-12, "d4735e3a265e16eee03f"),
        ([1, 2], "251482168da938a1e306"),
        ([1.0, 2.0], "540f77807c716a46ea83"),
        ([1, 2.5], "e28556081afeba28c9f7"),
        ([[], []], "92961937fc618df190e8"),
        ([(1, 2), (3,)], "bfc4184c236901a2af73"),
        ([True, False], "b3d9b45b2ca97f8fc783"),
        (MATRIX, "0710d362246deb1f9b4b"),
        (MATRIX / 2, "1a630fbd56180e881d3c"),
        ({"a": {1, 9}}, "cf6386ac1002c0e083ed"),
        (nx.path_graph(3), "bf458b860c4434c47e2e"),
        ([nx.path_graph(3)], "19d334b9aad02f97ec38"),
        (sparse.csr_array(MATRIX), "ceaa4e5035ff2ef8158f"),
    ],
)
def test_a_digest_says_whether_format_3_gave_the_same(answer, stored):
    """`stored` is what release 1447a80 gave."""
    digest = answer_digest(answer)
    assert (digest.value == stored) == (digest.since_format == 3)


ANSWERS = """
    import networkx as nx

    def weighted(g): return nx.Graph([(0, 1, {{"weight": {value}}})])
    def retyped(g): return [{number}(1), {number}(2)]
    def partly_opaque(g): return {value}, object()
    def opaque(g): return object()
"""


@pytest.mark.slow
def test_a_comparison_sees_all_of_an_answer_or_says_that_it_cannot(cli, commit, without_valgrind):
    commit({"lib.py": ANSWERS.format(value=1, number="int")})
    commit({"lib.py": ANSWERS.format(value=2, number="float")})
    names = ["weighted", "retyped", "partly_opaque", "opaque"]
    done = cli("compare", "HEAD~", "HEAD", *(f"--subject=lib:{name}" for name in names), *CELL)
    cells = json.loads(done.stdout)["cells"]
    assert [cell["answer"] for cell in cells] == ["changed", "same", "changed", "not comparable"]
    assert done.returncode == 1 and "cannot read the type object" in cells[-1]["reasons"][-1]

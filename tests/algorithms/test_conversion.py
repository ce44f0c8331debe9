import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from chordalbench import algorithms
from chordalbench.algorithms import Graph, InputError, is_chordal
from chordalbench.datasets import generate
from chordalbench.harness.checks.digest import answer_digest

SQUARE = nx.cycle_graph(4)
FORMS = {
    "networkx": Graph.to_networkx,
    "directed": lambda graph: nx.DiGraph(graph.to_networkx()),
    "igraph": Graph.to_igraph,
    "triangle": lambda graph: scipy.sparse.triu(graph.to_scipy(), format="csr"),
    "blocks": lambda graph: graph.to_scipy().tobsr((2, 2)),
    "diagonals": lambda graph: graph.to_scipy().todia(),
    "dense": lambda graph: np.where(graph.to_scipy().toarray(), 2.5, np.nan),
    "frame": lambda graph: nx.to_pandas_adjacency(graph.to_networkx()).iloc[:, ::-1],
}
FUNCTIONS = [name for name in algorithms.__all__ if name.islower()]


@pytest.mark.parametrize("form", FORMS)
def test_every_public_algorithm_takes_other_libraries_graphs(form):
    graph, order = generate("interval", 20), np.arange(20)
    for function in (getattr(algorithms, name) for name in FUNCTIONS):
        more = [order] * ("order" in function.__annotations__)
        more += ["height"] * ("goal" in function.__annotations__)
        expected = answer_digest(function(graph, *more))
        assert expected and answer_digest(function(FORMS[form](graph), *more)) == expected
    assert not is_chordal(FORMS[form](Graph.from_networkx(SQUARE)))


@pytest.mark.parametrize("other", [[(0, 1)], {0: [1]}, np.array([[0, 1], [1, 2]]), "g.net", None])
def test_anything_else_is_told_how(other):
    with pytest.raises(TypeError, match="from_edges"):
        is_chordal(other)


def test_labels_go_to_igraph_and_back():
    graph = Graph.from_networkx(nx.path_graph("abc"))
    assert Graph.from_igraph(graph.to_igraph()).labels == ("a", "b", "c")
    assert Graph.from_igraph(igraph.Graph.Ring(5, directed=True)).m == 5


def test_a_table_of_edges():
    frame = pd.DataFrame({"w": [1, 2, 3], "Source": ["a", "b", "z"], "Target": ["b", "c", None]})
    graph = Graph.from_pandas(frame)
    assert (graph.labels, graph.edges().tolist()) == (("a", "b", "c", "z"), [[0, 1], [1, 2]])
    assert Graph.from_pandas(frame, "w", "Source").n == 6
    with pytest.raises(InputError, match="name them"):
        Graph.from_pandas(frame.rename(columns={"Source": "x"}))


def test_a_stored_zero_is_an_entry_and_a_stored_nan_is_not():
    matrix = scipy.sparse.csr_array(([0.0, np.nan], ([0, 1], [1, 2])), shape=(3, 3))
    assert Graph.from_scipy(matrix).edges().tolist() == [[0, 1]]


def test_a_column_is_an_order_and_an_order_is_no_search():
    cvxopt, graph = pytest.importorskip("cvxopt"), Graph.from_networkx(SQUARE)
    assert algorithms.fill_size(graph, cvxopt.matrix([3, 2, 1, 0])) == 1
    with pytest.raises(InputError, match=r"clique_tree\(complete\(graph, order\)\)"):
        algorithms.clique_tree(graph, np.arange(4))


@pytest.mark.filterwarnings("error")
def test_nodes_that_could_be_taken_for_positions_get_a_warning():
    shuffled = nx.Graph([(2, 0), (0, 1)])
    for call in (algorithms.mcs, lambda graph: algorithms.fill_size(graph, [0, 1, 2])):
        with pytest.warns(UserWarning, match="positions") as caught:
            call(shuffled)
        assert caught[0].filename == __file__
        for safe in (nx.path_graph(3), nx.path_graph("abc"), Graph.from_networkx(shuffled)):
            call(safe)
    assert is_chordal(shuffled)

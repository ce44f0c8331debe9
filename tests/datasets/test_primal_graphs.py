import csv
import io
import itertools
import json
import pickle

import pytest

from chordalbench.algorithms import Graph, InputError, optimize
from chordalbench.datasets import FormatError, read_graph
from chordalbench.datasets.files import load

# Each of these holds the sets {1, 2, 3} and {3, 4}, and a fifth vertex that is alone.
BIF = """
network "a { name" {
  property "about ; this }" ;
}
// five variables
variable a { type discrete [ 2 ] { yes, no }; }
variable b { type discrete[3] { x, y, z }; property position = (1, 2) ; }
variable "c" { type discrete [ 4 ] { <5, 5-12, 12+, n/a }; }
variable d { type discrete [ 5 ] { 1, 2, 3, 4, 5 }; }
variable property { type discrete [ 1 ] { only }; }
probability ( a ) { table 0.5, 0.5; }
probability ( b ) { table 0.2, 0.3, 0.5; } /* probability ( b | d ) { } */
probability ( c | a, b ) { default 0.25, 0.25, 0.25, 0.25; }
probability ( "d" "c" ) { default 0.2, 0.2, 0.2, 0.2, 0.2; }
probability ( property ) { table 1; }
"""
UAI = "MARKOV\n5\n2 3 4 5 1\n2\n3 0 1 2\n2 2 3\n\n24\n" + "1 " * 24 + "\n20\n" + "1 " * 20
FILES = {
    "plain.cnf": "c two clauses\np cnf 5 2\n1 -2\n 3 0 -3 4 -4 0\n%\n0\n",
    "old.wcnf": "p wcnf 5 2 99\n99 1 -2 3 0\n5 -3 4 0\n",
    "new.wcnf": "c no header\nh 1 -2 3 0\n12 -3 4 0\n1 5 0\n",
    "htd.hgr": "c a comment\np htd 5 2\n2 3 4\n1 1 2 3\n",
    "hs.hgr": "p hs 5 2\n1 2 3\n3 4\n",
    "plain.hgr": "% a comment\n2 5\n1 2 3\n3 4\n% another\n",
    "weights.hgr": "2 5 11\n7 1 2 3\n9 3 4\n1\n1\n1\n1\n1\n",
    "atoms.hg": "% a query\nr (a, b,c),\ns(c,d), t(e).\n",
    "model.uai": UAI,
    "net.bif": BIF,
}
PRIMAL = Graph.from_edges(5, [(0, 1), (0, 2), (1, 2), (2, 3)])


@pytest.mark.parametrize("name", FILES)
def test_each_set_becomes_a_clique(name, write, cli):
    assert read_graph(write(name, FILES[name])) == PRIMAL
    assert "Read the primal graph of" in cli("analyze", name).stdout


@pytest.mark.parametrize(
    "name", ["plain.cnf", "old.wcnf", "hs.hgr", "atoms.hg", "model.uai", "net.bif"]
)
def test_the_content_tells_the_format(name):
    assert read_graph(io.StringIO(FILES[name])) == PRIMAL


@pytest.mark.parametrize("name", ["model.uai", "net.bif"])
def test_a_model_brings_its_states(name, write, cli):
    graph = read_graph(write(name, FILES[name]))
    assert graph.states == pickle.loads(pickle.dumps(graph)).states == (2, 3, 4, 5, 1)
    assert optimize(graph, "tables").value == 2 * 3 * 4 + 4 * 5 + 1
    facts = json.loads(cli("analyze", name, "--goal", "tables", "--json").stdout)
    assert facts["bounds"]["tables"] == {"lower": 45, "upper": 45, "optimal": True}


def test_tables_need_a_model(write, cli):
    done = cli("analyze", write("f.cnf", FILES["plain.cnf"]), "--goal", "tables")
    assert done.returncode == 2 and "BIF or UAI" in done.stderr


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("f.cnf", "p cnf 3 2\n1 2 0\n", "line 1: 2 clauses are stated, but 1 follow"),
        ("f.cnf", "p cnf 3 2\n1 2 0\n2 3\n", "line 3: the last clause does not end"),
        ("f.cnf", "p cnf 3 1\n1 -4 0\n", "line 2: variable 4 is out of range"),
        ("f.cnf", "p cnf 3 1\ne 1 2 0\n1 2 0\n", "line 2: expected a literal, found 'e'"),
        ("f.wcnf", "h 1 2 0\n-1 2 0\n", "line 2: expected a weight"),
        ("h.hgr", "p htd 3 2\n1 2\n1 3\n", "line 3: a line starts with its hyperedge's number"),
        ("h.hgr", "3 4\n1 2\n3 4\n", "line 1: 3 hyperedges are stated, but 2 lines follow"),
        ("h.hgr", "1 4\n0 1\n", "line 2: vertex 0 is out of range"),
        ("h.hg", "r(a,b),\ns(b,c\n", "line 2: expected a hyperedge"),
        ("m.uai", "MARKOV\n2\n2 2\n1\n2 0 2\n", "line 5: variable 2 is out of range"),
        ("m.uai", "MARKOV\n2\n2 2\n1\n2 0 1\n2 0 1\n", "line 6: expected 4, the size"),
        ("m.uai", "BAYES\n2\n2 2\n2\n1 0\n", "but the file ends"),
        ("n.bif", BIF.replace("a, b )", "a, e )"), "line 13: the variable 'e' is not declared"),
        ("n.bif", BIF[: BIF.index('probability ( "d"')], "line 9: 'd' has no probability"),
        ("n.bif", BIF[:-5], "line 15: expected a whole variable or probability"),
    ],
)
def test_a_faulty_file_is_refused_with_its_line(write, name, text, cause):
    with pytest.raises(FormatError, match=cause):
        load(write(name, text))


def test_the_shared_lists_are_read_or_refused_as_they_should_be(shared):
    folder = shared / "field" / "lists"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        try:
            graph = load(folder / row["file"]).graph
        except FormatError:
            assert row["may_refuse"] == "yes", row["file"]
        else:
            assert (graph.n, graph.m) == (int(row["n"]), int(row["m"])), row["file"]


def test_from_cliques_names_the_vertices_by_their_members():
    graph = Graph.from_cliques(["abc", "cd", "e", "", "dcc"])
    assert graph == PRIMAL and graph.labels == tuple("abcde") and graph.states is None
    numbered = Graph.from_cliques(iter([{3, 2}, (4,), [2, 1, 0]]))
    assert numbered == PRIMAL and numbered.labels == range(5)
    assert Graph.from_cliques([[30, 10], [20]]).labels == (10, 20, 30)
    assert Graph.from_cliques([]).n == 0
    assert Graph.from_cliques(itertools.combinations(range(9), 4)).m == 36
    with pytest.raises(InputError, match="collection"):
        Graph.from_cliques([1, 2])

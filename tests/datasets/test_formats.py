import gzip
import io
import lzma
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from oracles import atlas, pairs, random_graphs

from chordalbench.algorithms import Graph
from chordalbench.datasets import FormatError, generate, read_graph, write_graph
from chordalbench.datasets.files import FORMATS, WRITABLE, load
from chordalbench.datasets.formats import scanner
from chordalbench.datasets.text import read_text

PATH = [[0, 1], [1, 2]]
# Every one of these is the path 1 - 2 - 3.
SPELLINGS = {
    "mixed.net": "*VERTICES 3\n*arcs\n1 2\n*Edges\n2 1\n*ARCS\n3 2 0.5 c Red\n",
    "lists.net": "*Vertices 3\n*Arcslist\n2 1 3\n1\n*Edgeslist\n",
    "matrix.mat": "*Vertices 3\n*Matrix\n0 1 0\n0 0\n0.0\n0 -2.5 1\n",
    "relations.net": '*Vertices 3\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "x"\n*Edges\n2: 2 3 1\n',
    "stamps.net": '*Vertices 3\n1 "a" [1-3]\n*Edges\n1 2 1 [4,7-*]\n*Edgeslist\n2 3 [1]\n',
    "negative.net": "*Vertices 3\n*Arcslist\n2 -1 -3\n",
    "comments.net": "% title\n\n*Vertices 3 % three\n% *Edges\n*Edges\n\n1 2\n  % no\n2\t3",
    "counted.net": "*Vertices 3\n*Edges 2\n1 2\n2 3\n\x1a",
    "project.paj": "*Partition p\n*Vertices 2\n7\n7\n*Vector v\n*Vertices 1\n0.5\n*Network n\n"
    "*Vertices 3\n*Edges\n1 2\n2 3\n*Partition q\n*Vertices 3\n1\n1\n2\n",
    "general.mtx": "%%MatrixMarket matrix coordinate real general\n"
    "% c\n3 3 3\n1 2 1e3\n2 1 -1e3\n3 2 0\n",
    "dense.mtx": "%%MatrixMarket matrix array real symmetric\n3 3\n1\n2\n0\n1\n2\n1\n",
    "pace.gr": "c note\np tw 3 2\n1 2\nc note\n2 3\n",
    "roads.gr": "p sp 3 2\na 1 2 40\na 3 2 7\n",
    "dimacs.col": "c note\np edge 3 2\nn 1 5\ne 1 2\n e\t2 3\n",
    "path.g6": ">>graph6<<Bg\n",
    "spaces.txt": "# note\n 10  20\n20\t30\n",
    "weights.txt": "1 2 0,5\n2 3 1,5\n",
    "networkx.edgelist": "a b {'weight': 1, 'x': 2}\nb c {}\n",
    "header.csv": "Source,Target,Weight\na,b,1\nb,c,2\n",
    "columns.csv": "id;to;from\n7;b;a\n8;c;b\n;;\n",
    "title.csv": "Friends in 2020,,\n\nfirst,second,w\n1,2,5\n2,3,5\n",
    "names.tsv": "New York\tSan José\nSan José\tLos Angeles, CA\n",
    "quoted.csv": 'sep=,\n"a, b","c"\nc, "d ""e"""\n',
    "savetxt.txt": "1.000e+00 2.000e+00\n2.0 1.0e+01\n",
    "fenced.csv": "```\na,é\ne\u0301,c\n```\n",
    "misnamed.txt": "*Vertices 3\n*Edges\n1 2\n2 3\n",
}
FAULTS = [
    ("a.net", "*Vertices 3\n*Edges\n1 2\n2 4\n", 4, "vertex 4 is out of range"),
    ("a.net", "*Vertices 3\n*Edges\n0 2\n", 3, "vertex 0 is out of range"),
    ("a.net", "*Vertices 3\n*Edges\n1 18446744073709551618\n", 3, "out of range"),
    ("a.net", "*Vertices 3\n*Edges\n1 2x\n", 3, "expected a vertex number"),
    ("a.net", "*Vertices 3\n*Edges\n1 2\n3", 4, "expected two"),
    ("a.net", "*Vertices 1\n1 a\n2 b\n", 3, "out of range"),
    ("a.net", "*Vertices 2\n1 a\n2 b\n1 2\n", 4, "listed twice"),
    ("a.net", "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n", 4, "short"),
    ("a.net", "*Vertices 3\n*Matrix\n0 1\n1 0 1\n0 1 0 0\n", 4, "short"),
    ("a.net", "*Vertices 3\n*Edges 2\n1 2\n", 2, "2 links are stated, but 1"),
    ("a.net", "*Vertices 3\n*Egdes\n1 2\n", 2, "unknown section"),
    ("a.net", "*Vertices 99999999999\n", 1, "above the limit"),
    ("a.net", "<!DOCTYPE html>\n<html>404</html>", 1, "an HTML page"),
    ("a.net", " \n", 1, "empty"),
    ("a.gr", "p tw 3 3\n1 2\n", 1, "3 edges are stated, but 1"),
    ("a.gr", "p tw 3 1\n1 2 3\n", 2, "expected an edge"),
    ("a.mtx", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", 2, "not square"),
    (
        "a.mtx",
        "%%MatrixMarket matrix coordinate real general\n2 2 9999999999\n1 2 1\n",
        2,
        "stated",
    ),
    ("a.g6", "D?\n", 1, "need 2 characters"),
    ("a.csv", "a,b\nb,c\nc\nc,d\n", 3, "expected two vertices"),
    ("a.csv", 'a,b\n"b,c\nc,d\n', 2, "never closed"),
    ("a.csv", "1,2\n#REF!,3\n", 2, "spreadsheet error"),
    ("a.txt", "1 2 3 4\n2 3\n3 4 5\n", 2, "rows differ in length"),
]


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings_of_one_graph(write, name):
    assert load(write(name, SPELLINGS[name].encode())).graph.edges().tolist() == PATH


@pytest.mark.parametrize(("name", "content", "line", "cause"), FAULTS)
def test_a_fault_is_named_with_its_line(write, name, content, line, cause):
    with pytest.raises(FormatError, match=f"^{name}, line {line}: .*{cause}"):
        read_graph(write(name, content.encode()))


def test_two_mode_matrix(write):
    graph = read_graph(write("a.net", "*Vertices 5 2\n*Matrix\n1 0 1\n0 1 0\n"))
    assert graph.edges().tolist() == [[0, 2], [0, 4], [1, 3]]


def test_labels_as_people_write_them(write):
    lines = [
        '1 "a b" 0.1 0.2 ic "Red"',
        '2 "a b"',
        '4 "open',
        '5 it"s 0.5',
        '6 "the "x" y" 0.3',
        '7 "5" disk" 1',
    ]
    graph = read_graph(write("a.net", "\n".join(["*Vertices 7", *lines])))
    assert graph.labels == ("a b", "a b", "3", "open", 'it"s', 'the "x" y', '5" disk')


def test_another_network_of_a_project(write):
    path = write("a.paj", "*Network a\n*Vertices 2\n*Network b\n*Vertices 5\n")
    with pytest.warns(UserWarning, match="first of 2"):
        assert read_graph(path).n == 2
    assert read_graph(path, network=2).n == 5
    with pytest.raises(FormatError, match="no network 3"):
        read_graph(path, network=3)


def test_a_doubtful_first_row_gets_a_notice_and_an_option(write):
    path = write("a.csv", "who,whom\na,b\nb,c\n")
    assert "--header" in load(path).notices[0]
    assert (load(path).graph.m, load(path, header=True).graph.m) == (3, 2)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_encodings_and_line_endings(write, encoding, ending):
    text = '*Vertices 3\n1 "Zoë…"\n*Edges\n1 2\n2 3\n'.replace("\n", ending)
    graph = load(write("a.net", text.encode(encoding))).graph
    assert (graph.labels[0], graph.edges().tolist()) == ("Zoë…", PATH)
    with pytest.raises(FormatError, match="line 6"):
        load(write("a.net", f"{text}9 9".encode(encoding)))


def test_what_may_be_misread_is_pointed_out(write):
    assert "line 2: skipped as a comment" in load(write("a.csv", "a,b\n#tag,b\nb,c\n")).notices[0]
    assert "line 3: 'total'" in load(write("a.csv", "1,2\n2,3\ntotal,3\n")).notices[0]
    with pytest.raises(FormatError, match="line 2: a byte is not UTF-8"):
        load(write("a.csv", "é,è\n".encode() + b"\xe9,a\n"))


def test_a_named_code_page(write):
    path = write("a.net", '*Vertices 1\n1 "Čač"'.encode("cp1250"))
    assert read_graph(path, encoding="cp1250").labels == ("Čač",)


@pytest.mark.parametrize("packing", ["", ".gz", ".xz", ".bz2", ".zip"])
@pytest.mark.parametrize("format", WRITABLE)
def test_round_trip(format, packing):
    path = Path(f"graph{FORMATS[format].suffixes[0]}{packing}")
    for graph in [*atlas()[: 5 if packing else 53], *random_graphs()[:8], generate("sparse", 64)]:
        if graph.n or format not in ("csv", "edges"):
            write_graph(graph, path)
            assert read_graph(path) == graph


@pytest.mark.parametrize("name", ["a.net", "a.csv", "a.tsv", "a.graphml"])
def test_awkward_labels_survive(name):
    labels = ['say "hi"', "=1+1", "'=2", "a,b;c", "# x", "two\nlines", "&#34;", "é {}", "@lone"]
    graph = Graph.from_edges(9, [(v, v + 1) for v in range(7)], labels)
    write_graph(graph, name)
    assert (read_graph(name), list(read_graph(name).labels)) == (graph, labels)
    assert name in ("a.net", "a.graphml") or '"=1' not in Path(name).read_text()


def test_other_libraries_agree_in_both_directions():
    for graph in [*atlas()[2:60], *random_graphs()[:20], generate("sparse", 300)]:
        network = graph.to_networkx()
        for name, read, write in (
            ("a.g6", nx.read_graph6, nx.write_graph6),
            ("a.s6", nx.read_sparse6, nx.write_sparse6),
        ):
            write_graph(graph, name)
            assert pairs(read(name).edges()) == pairs(graph.edges())
            write(network, name)
            assert read_graph(name) == graph
        write_graph(graph, "a.net")
        assert pairs(igraph.Graph.Read_Pajek("a.net").get_edgelist()) == pairs(graph.edges())
        write_graph(graph, "a.mtx")
        assert Graph.from_scipy(scipy.io.mmread("a.mtx")) == graph


def test_damaged_and_oversized_archives(write):
    text = b"1 2\n" * 5000
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packer:
        packer.writestr("a.txt", text)
    for packed in (gzip.compress(text), lzma.compress(text), archive.getvalue()):
        with pytest.raises(FormatError, match="damaged"):
            read_graph(write("a.bin", packed[:-20]))
        with pytest.raises(FormatError, match="larger than the limit"):
            read_text(write("a.bin", packed), limit=1000)


@settings(max_examples=1500, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(list(SPELLINGS)),
    st.lists(st.tuples(st.integers(0, 120), st.integers(0, 3), st.sampled_from(
        [b"", b"\n", b"\r", b" ", b'"', b"*", b"-", b"0", b"9",
         b":", b",", b"\xff", b"\0", b"~", "²".encode(), b"9" * 25]
    )), max_size=4),
)  # fmt: skip
def test_a_mangled_file_gives_a_graph_or_a_format_error(write, name, edits):
    content = SPELLINGS[name].encode()
    for at, dropped, inserted in edits:
        at %= len(content) + 1
        content = content[:at] + inserted + content[at + dropped :]
    try:
        graph = load(write(name, content)).graph
    except FormatError as error:
        assert str(error).startswith(name)
    else:
        assert graph.indices.max(initial=0) < max(graph.n, 1)


@settings(max_examples=600)
@given(
    st.text("0123 \t\r\ne-x", max_size=30),
    st.integers(0, 2),
    st.sampled_from([0, 101]),
    st.integers(0, 3),
)
def test_the_scanner_stays_in_bounds(text, shape, prefix, room):
    """As plain Python, where NumPy checks every index, it does what the compiled form does."""
    data = np.frombuffer(text.encode(), np.uint8)
    checked, compiled = np.zeros(2 * room, np.int32), np.zeros(2 * room, np.int32)
    outcome = scanner._scan.py_func(data, 0, 20, shape, prefix, checked, 0)
    assert scanner._scan(data, 0, 20, shape, prefix, compiled, 0) == outcome
    assert compiled.tolist() == checked.tolist()

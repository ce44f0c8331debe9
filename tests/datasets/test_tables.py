"""A table is read as the graph that its writer meant, or refused."""

import io
import random
import sys
import tarfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from chordalbench.algorithms import Graph
from chordalbench.datasets import FormatError, generate, read_graph, write_graph
from chordalbench.datasets.files import load
from chordalbench.datasets.formats.tables import edge_list


def frame(network, names=None):
    return pd.DataFrame(list(network.edges), columns=names)


def lines(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def text(make):
    return lambda network, name: Path(name).write_text(make(network))


def metis(network, code=""):
    number = {v: index for index, v in enumerate(network, 1)}
    weights = [7] * (code[-2:-1] == "1")
    rows = (
        [*weights, *(x for w in network[v] for x in [number[w], 3][: 1 + code.endswith("1")])]
        for v in network
    )
    return f"% made up\n{len(network)} {network.size()} {code}\n{lines(rows)}"


def weighted(network):
    matrix = np.triu(
        nx.to_numpy_array(network) * np.random.default_rng(1).integers(1, 9, (len(network),) * 2)
    )
    return matrix + matrix.T


# By file name: how a program saves a graph, and whether a refusal is right too.
WRITERS = {
    "index.csv": (lambda g, name: frame(g, ["i", "j"]).to_csv(name), False),
    "default.csv": (lambda g, name: frame(g).to_csv(name), False),
    "filtered.tsv": (
        lambda g, name: frame(g, ["a", "b"]).rename(lambda i: 3 * i).to_csv(name, sep="\t"),
        False,
    ),
    "twice.csv": (
        lambda g, name: frame(g, ["p", "q"]).rename_axis("Unnamed: 0").to_csv(name),
        False,
    ),
    "headless.csv": (lambda g, name: frame(g).to_csv(name, header=False), True),
    "r.txt": (
        text(lambda g: '"from" "to"\n' + lines([f'"{i}"', *e] for i, e in enumerate(g.edges, 1))),
        False,
    ),
    "pipes.txt": (text(lambda g: lines(g.edges, " | ")), False),
    "counts.txt": (text(lambda g: f"{len(g)} {g.size()}\n{lines(g.edges)}"), True),
    "count.txt": (text(lambda g: f"{len(g)}\n{lines(g.edges)}"), False),
    "metis.txt": (text(metis), True),
    "plain.graph": (text(metis), False),
    "weights.graph": (text(lambda g: metis(g, "011")), False),
    "weights": (text(lambda g: metis(g, "1")), False),
    "labelled.csv": (lambda g, name: nx.to_pandas_adjacency(g).to_csv(name), False),
    "columns.csv": (
        lambda g, name: nx.to_pandas_adjacency(g, dtype=int).to_csv(name, index=False),
        False,
    ),
    "blanks.csv": (lambda g, name: nx.to_pandas_adjacency(g, nonedge=np.nan).to_csv(name), False),
    "weighted.txt": (lambda g, name: np.savetxt(name, weighted(g), "%d"), False),
    "upper.txt": (lambda g, name: np.savetxt(name, np.triu(weighted(g)), "%d"), False),
    "g.adjlist": (nx.write_adjlist, False),
    "adjlist.txt": (nx.write_adjlist, True),
    "lists.csv": (text(lambda g: lines(([v, *g[v]] for v in g), ",")), True),
    "sif.txt": (text(lambda g: lines(([u, "pp", v] for u, v in g.edges), "\t")), True),
    "g.sif": (text(lambda g: lines([v, "pd", *g[v]] for v in g)), False),
    "transposed.csv": (text(lambda g: lines(zip(*g.edges, strict=True), ",")), True),
    "g.graphml": (nx.write_graphml, False),
    "gexf.xml": (nx.write_gexf, False),
    "g.gml": (nx.write_gml, False),
    "igraph.gml": (lambda g, name: igraph.Graph.from_networkx(g).write_gml(name), False),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", WRITERS)
def test_what_programs_write_is_read_rightly_or_refused(name):
    write, may_refuse = WRITERS[name]
    for seed in range(24):
        family = ("sparse", "tree", "grid", "k-tree")[seed % 4]
        network = generate(family, 7 + seed, seed=seed).to_networkx()
        network = nx.relabel_nodes(network, (lambda v: f"v{v}") if seed % 3 == 0 else int)
        write(network, name)
        try:
            found = read_graph(name).to_networkx()
        except FormatError:
            assert may_refuse, seed
        else:
            assert nx.is_isomorphic(found, network), seed


@pytest.mark.parametrize(
    ("content", "choices"),
    [
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", {"--format metis": (4, 4), "--header": (4, 2)}),
        ("5 4\n4 3\n3 2\n2 1\n1 0\n", {"--header": (5, 4), "--no-header": (6, 5)}),
        ("a b c\nb c\nc d\n", {"--format adjlist": (4, 4), "--columns 1,2": (4, 3)}),
        ("0 2 3\n2 0 4\n3 4 0\n", {"--format matrix": (3, 3), "--columns 1,2": (4, 2)}),
        ("a x b\nb x c\nc y a\n", {"--columns 1,3": (3, 3), "--columns 1,2": (5, 3)}),
    ],
)
def test_two_readings_are_both_named_and_each_option_gives_its_own(cli, write, content, choices):
    done = cli("analyze", write("g.txt", content))
    assert done.returncode == 2
    for option, (n, m) in choices.items():
        assert option in done.stderr
        assert f"n {n}, m {m}," in cli("analyze", "g.txt", *option.split()).stdout


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.graph", "3 2\n2\n1 3\n1\n", "line 2: vertex 1 and one of its neighbours"),
        ("g.graph", "3 3\n2\n1 3\n2\n", "line 1: 3 edges are stated, but 2"),
        ("g.graph", "3 2\n2\n1 4\n2\n", "line 3: expected .* whole numbers"),
        ("g.csv", "who,e1,e2,e3\nx,1,0,1\ny,0,1,1\nz,1,1,0\nw,0,0,1\n", "not an adjacency matrix"),
        ("g.csv", "id,label\n1,one\n2,two\n", "table of vertices"),
        ("g.txt", "1 one\n2 two\n#\n1 2\n", "this is TGF"),
        ("g.txt", "// made by hand\nstrict digraph G {\na -> b\n}", "this is DOT"),
        ("g.csv", "source,target\n#a,b\n#c,b\n", "most rows start with #"),
        (
            "g.gml",
            "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 3: an edge names '2'",
        ),
        ("g.gml", "graph [ node [ id 1 ]", "ends too soon"),
        ("g.xml", "<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: a hyperedge"),
        ("g.xml", '<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', "none is expanded"),
        ("g.xml", '<!DOCTYPE x [<!ENTITY a SYSTEM "g.xml">]><gexf>&a;</gexf>', "none is expanded"),
        ("g.col", "p edge 3 4\ne 1 2\ne 2 1\n", "4 edges are stated"),
    ],
)
def test_a_refusal_names_the_cause(write, name, content, cause):
    with pytest.raises(FormatError, match=cause):
        read_graph(write(name, content))


def test_names_and_columns(write):
    network = nx.grid_2d_graph(3, 3)
    for delimiter in " ,\t":
        nx.write_edgelist(network, "g.txt", delimiter=delimiter, data=delimiter == " ")
        assert read_graph("g.txt").labels == tuple(
            dict.fromkeys(str(v) for e in network.edges for v in e)
        )
    path = write("g.csv", "when,who,whom\n1,a,b\n2,b,c\n")
    assert read_graph(path, columns=("who", "whom")).labels == ("a", "b", "c")
    two_mode = read_graph(write("out.x", "% bip unweighted\n% 2 2 3\n1 1\n2 1\n"))
    assert (two_mode.n, two_mode.edges().tolist()) == (5, [[0, 2], [1, 2]])


def test_open_files_archives_and_standard_input(cli, write, monkeypatch):
    path = Graph.from_edges(3, [(0, 1), (1, 2)])
    assert read_graph(io.StringIO("a b\nb c\n")) == read_graph(io.BytesIO(b"1,2\n2,3")) == path
    with tarfile.open("g.tar.gz", "w:gz") as archive:
        archive.add(write("README.txt", "Three vertices"))
        archive.add(write("g.edges", "3 2\n1 2\n"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("g.tar.gz").read_bytes())))
    assert '"notices": ["<file>: read g.edges' in cli("analyze", "-", "--json").stdout


def test_others_read_what_we_write():
    graph = generate("sparse", 50)
    write_graph(graph, "g.graphml")
    assert Graph.from_networkx(nx.read_graphml("g.graphml")) == graph
    write_graph(graph, "g.graph")
    rows = [list(map(int, line.split())) for line in Path("g.graph").read_text().splitlines()]
    assert rows == [[50, graph.m], *((graph.neighbors(v) + 1).tolist() for v in range(50))]


@pytest.mark.parametrize("seed", range(60))
def test_the_compiled_reader_agrees_with_the_plain_one(write, monkeypatch, seed):
    rng = random.Random(seed)
    delimiter, ending = rng.choice([" ", "\t", ",", ";", ", ", "|"]), rng.choice(["\n", "\r\n"])
    name = rng.choice([str, "é{}".format, '"{}"'.format, "{}.0".format, lambda v: str(v * 10**9)])
    extra = rng.choice([[], ["0.5"], ["7", "x"]])
    rows = [[name(rng.randrange(3, 300)), name(rng.randrange(3, 300)), *extra] for _ in range(400)]
    rows = [["source", "target", *["w"] * len(extra)]] * rng.randrange(2) + rows
    odd = [
        ["# note"],
        [""],
        ["% x"],
        ["007", "5", *extra],
        ["-4", "5", *extra],
        ['"a b"', "c", *extra],
        ["9"],
    ]
    rows[300:300] = rng.sample(odd, rng.randrange(2))
    path = write("g.txt", ending.join(delimiter.join(row) for row in rows).encode())

    def outcome():
        try:
            reading = load(path)
        except FormatError as error:
            return str(error)
        return reading.graph, reading.graph.labels, reading.loops, reading.notices

    plain = outcome()
    monkeypatch.setattr(edge_list, "HEAD", 1200)
    assert outcome() == plain


@pytest.mark.parametrize("names", ["abcde", range(5)])
@pytest.mark.parametrize(
    "damage",
    [
        lambda m: m.assign(note=1),
        lambda m: pd.concat([m, m.sum().to_frame("Total").T]),
        lambda m: pd.concat([m[:1].replace({0: "-", 1: "-"}).set_axis([""]), m]),
        lambda m: m.astype(str).replace("1", "about 1"),
        lambda m: m[:-1] * 3,
    ],
)
def test_a_damaged_matrix_is_not_taken_for_edges(names, damage):
    damage(nx.to_pandas_adjacency(nx.cycle_graph(names), dtype=int)).to_csv("m.csv")
    try:
        assert load("m.csv").graph == Graph.from_networkx(nx.cycle_graph(5))
    except FormatError as error:
        assert "m.csv, line " in str(error) and "matrix" in str(error)


@pytest.mark.parametrize("spelling", ["DAN", "Dan.", "Ｄａｎ", "\x1b[32mDan\x1b[0m"])
def test_a_second_spelling_of_a_name_gets_a_notice(spelling, write):
    reading = load(write("g.csv", f"from,to\nDan,Al\nAl,Bo\nBo,Cy\nCy,{spelling}\n"))
    assert reading.graph.n == 5 and "g.csv, line 5: " in reading.notices[0]


@pytest.mark.parametrize("m", [50, 12_000])
@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_counts_above_named_vertices_are_no_edge_in_a_file_of_any_size(m, separator):
    rows = [(m + 1, m), *((f"node{v}", f"node{v + 1}") for v in range(m))]
    text = "".join(f"{u}{separator}{v}\n" for u, v in rows)
    with pytest.warns(UserWarning, match="read as counts"):
        graph = read_graph(io.StringIO(text))
    assert (graph.n, graph.m) == (m + 1, m)

"""A known graph, written as a table in any layout, is read as that graph or refused."""

import io
import json
from collections import Counter

import pytest
from layouts import random_layout

from chordalbench.algorithms import Graph
from chordalbench.datasets import FormatError, generate, write_graph
from chordalbench.datasets.files import load
from chordalbench.experiments import load as load_run

SQUARE = {"ab", "bc", "cd", "ad"}


def read(text, name="g.txt", **options):
    stream = io.BytesIO(text.replace("/", "\n").encode())
    stream.name = name
    return load(stream, **options)


def edges_of(reading):
    names = list(map(str, reading.graph.labels))
    return {"".join(sorted((names[u], names[v]))) for u, v in reading.graph.edges().tolist()}


@pytest.mark.parametrize(
    "seeds", [range(400), pytest.param(range(200_000, 210_000), marks=pytest.mark.slow)]
)
def test_no_random_layout_is_misread_and_nine_in_ten_with_a_header_are_read(seeds):
    read_with_header = Counter()
    for seed in seeds:
        sample = random_layout(seed)
        try:
            assert sample.is_read_by(load(io.StringIO(sample.text)).graph), seed
            is_read = True
        except FormatError:
            is_read = False
        if sample.header != "none":
            read_with_header[is_read] += 1
    assert read_with_header[True] >= 0.9 * read_with_header.total()


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("id,from_x,to_x/1,a,b/2,b,c", ["from_x", "to_x"]),
        ("to,w,from/a,1,b/b,2,c", ["from", "to"]),
        ("start,end,u,v/10,20,a,b/20,30,b,c/30,40,c,a", ["u", "v"]),
        ("source,target,source_type,target_type/a,b,x,y/b,c,y,x/c,d,x,y", ["source", "target"]),
        ("when,who,whom/1,a,b/2,b,c/3,c,a", ["who", "whom"]),
        ("# Nodes: 3 Edges: 2/# time u v/100 1 2/200 2 3", ["u", "v"]),
        ("#id,from,to,/101,1,x/102,1,2/103,2,3", ["from", "to"]),
        ("edge_id,node1,node2/101,7,/102,8,", ["node1", "node2"]),
        ("% a comment here/1 2 5/2 3 5", [1, 2]),
        ("a,->,b/b,->,c", [1, 3]),
        # Weighted and two-mode lists, whose weights overlap their ids.
        ("1 2 5/2 3 1/3 4 2/4 1 3", [1, 2]),
        ("0 1 4/0 7 8/1 2 8/1 7 11/2 3 7/2 8 2/2 5 4/3 4 9/3 5 14/4 5 10/5 6 2/6 7 1", [1, 2]),
        ("1 101 5/1 102 3/2 101 4/3 103 2", [1, 2]),
        ("user,item,rating/1,a,1/2,a,2/2,b,1", ["user", "item"]),
        ("user,item,weight/7,101,104/7,102,101/8,101,103", ["user", "item"]),
        ("who,what,count/3,102,2/1,101,3/2,103,1", ["who", "what"]),
        ("1 6 2.0/2 6 3.0/3 6 1.0/4 6 4.0", [1, 2]),
        ("0 6 1/1 6 1/2 6 1/3 6 1", [1, 2]),
        ("3 7 0.5/1 7 2.5/2 7 1.0", [1, 2]),
    ],
)
def test_the_ends_are_found(text, columns):
    assert read(text).columns == columns


@pytest.mark.parametrize(
    "text", ["103 rail 104/100 rail 101/100 sea 104/100 road 102", "1100 5 1104/1102 1 1104"]
)
def test_ids_of_one_source_around_another_column_are_offered_though_they_share_none(text):
    with pytest.raises(FormatError, match="--columns 1,3"):
        read(text)


def test_two_pairs_that_differ_are_both_offered():
    rows = "w,id a,id b,name a,name b/1,1,2,x,y/1,2,3,y,z/1,3,1,z,"
    assert read(rows + "x").graph.m == 3  # they are one graph
    with pytest.raises(FormatError, match=r"--columns 2,3 \('id a'.* or --columns 4,5"):
        read(rows + "w")


@pytest.mark.parametrize("has_time_first", [False, True])
def test_a_large_sorted_file_is_weighed_on_all_of_it(has_time_first):
    """Its first rows have only small numbers in their first column, as the weights are."""
    graph = generate("sparse", 8000)
    rows = [[u, v, (u * 7 + v) % 90] for u, v in graph.edges().tolist()]
    if has_time_first:
        with pytest.raises(FormatError, match="--columns 2,3"):
            read("/".join(f"{20 * at} {u} {v}" for at, (u, v, _) in enumerate(rows)))
    else:
        assert read("/".join("{} {} {}".format(*row) for row in rows)).graph == graph


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.txt", "a -> b/b -> c;/c->d/d <- a"),
        ("g.txt", "# u;v/a;/a;b/b;c/c;d/d;a"),
        ("g.txt", "a b;/b c;/c d;/d a;"),
        ("g.txt", "w u v/1 a b/ b c/2 c d/3 d a/4  a"),
        ("g.csv", "from,to/a,b/b,c/c,d/d,a/a,NULL/--,c/NA,NA/b,"),
        ("g.adjlist", "a: b, d/b: c/c: d"),
        ("g.adjlist", "a;b;d/b;c/c;d/d"),
        ("g.adjlist", "a:b,d/b:c/c:d/d:"),
        ("g.adjlist", "a: [b, d]/b: [c]/c: [d]/d: []"),
        ("g.adjlist", "a 2/b {}/d {'w': 1}/b 1/c {}/c 1/d {}/d 0"),
        ("g.sif", "source\tinteraction\ttarget/a\tpp\tb/b\tpp\tc/c\tpp\td/d\tpp\ta"),
        ("g.sif", "a pp b 0.5/b pp c 0.7/c pp d 1/d pp a 2"),
    ],
)
def test_what_is_no_vertex_is_understood(name, text):
    reading = read(text, name)
    assert (edges_of(reading), reading.graph.n) == (SQUARE, 4)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.txt", "0: 1/1: 2/2: 0", "line 1: '0:' has punctuation"),
        ("g.txt", "[1, 2]/[2, 3]", "has punctuation"),
        ("g.txt", "a b/b c/c =>/d a", "line 3: '=>' has punctuation"),
        ("g.txt", "7,7.0/7.0,8", "'7.0' and '7' may be one vertex or two"),
        ("g.txt", "c one arc/p max 2 1/a 1 2 5", "line 2: a 'max' problem is not a graph"),
        ("g.txt", "  (0, 1)\t2.0/  (0, 2)\t2.0", "a matrix as SciPy prints it"),
        ("g.txt", "2 4/1 2 3/3 4", "either an hMETIS hypergraph"),
        ("g.txt", "id u v note/1 a b x/2 b c y z/3 c a x", "line 3: .* another number of fields"),
        ("g.txt", "ego alter/ann bob/bob cid/cid dan/dan ann", "either a header.* or an edge"),
        ("g.csv", "source,target/a:b,/b:c,", "several names, yet no line gives an edge"),
        ("g.csv", "ash,birch,cedar", "one row of names"),
    ],
)
def test_or_else_it_is_refused(name, text, cause):
    with pytest.raises(FormatError, match=cause):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "n", "remark"),
    [
        ("1,2.0/2,3.0/3,1.0", 3, "are read as one vertex"),
        ('"7","7.0"/"7.0","8"', 3, "are read as two vertices"),
        ("a,é/e\u0301,c", 3, "line 2: accents and no-break spaces are normalised"),
        ("US,NA/NA,DE/DE,FR", 4, "'NA' is read as a vertex's name"),
        ("1,2/2,NA/NA,3", 3, "line 2: 'NA' is read as a missing value"),
    ],
)
def test_names_never_merge_or_vanish_in_silence(text, n, remark):
    reading = read(text)
    assert reading.graph.n == n and remark in reading.notices[0]


@pytest.mark.parametrize(
    "labels", [["NA", "-", "x", "x:"], ["7", "7.0", "8", "9"], ["a->b", "[c", "c", "--"]]
)
@pytest.mark.parametrize("edges", [[], [(0, 1), (1, 2), (2, 3)]])
def test_such_names_survive_our_own_files(labels, edges):
    write_graph(graph := Graph.from_edges(4, edges, labels), "g.csv")
    again = load("g.csv").graph
    assert (again, list(again.labels)) == (graph, labels)


def test_analyze_and_convert_say_what_they_read(cli, write):
    write("g.csv", "name,bus0,bus1\n101,10,11\n102,11,12\n")
    for command in (["analyze", "g.csv"], ["convert", "g.csv", "g.gr"]):
        assert "columns 'bus0' and 'bus1'; the first joins 10 and 11" in cli(*command).stdout
        facts = json.loads(cli(*command, "--json").stdout)
        assert (facts["columns"], facts["first_edge"]) == (["bus0", "bus1"], [10, 11])


@pytest.mark.slow
def test_a_study_can_say_which_columns_it_means(cli, write):
    write("log.txt", "20 1 2\n40 2 3\n40 3 4\n60 4 1\n")
    study = 'subjects = ["mcs"]\nmeters = ["quality"]\n[[graphs]]\nfiles = ["log.txt"]\n'
    assert "--columns 2,3" in cli("run", write("s.toml", study), "--out", "refused").stderr
    assert cli("run", write("s.toml", study + "columns = [2, 3]"), "--out", "out").returncode == 0
    assert load_run("out")[["n", "m", "fill"]].values.tolist() == [[4, 4, 1]]


@pytest.mark.parametrize("rows", [3, 30_000])
def test_two_modes_are_kept_apart_when_the_user_says_so(rows):
    text = "user film stars/" + "/".join(f"{k // 2} {k % 3} {k % 5}" for k in range(rows))
    graph = read(text, two_mode=True).graph
    edges = {(graph.labels[u], graph.labels[v]) for u, v in graph.edges().tolist()}
    assert edges == {(f"left {k // 2}", f"right {k % 3}") for k in range(rows)}
    assert graph.n == (rows + 1) // 2 + 3


def test_two_modes_keep_a_vertex_without_edges_on_its_side(cli, write):
    write("g.csv", "from,to\na,b\nb,\n,c\n")
    assert load("g.csv", two_mode=True).graph.labels == ("left a", "left b", "right b", "right c")
    assert "n 4, m 1" in cli("analyze", "g.csv", "--two-mode").stdout
    write("g.gr", "p tw 1 0\n")
    assert "two-mode option does not apply" in cli("convert", "g.gr", "h.gr", "--two-mode").stderr

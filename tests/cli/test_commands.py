import itertools
import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

from chordalbench.algorithms import is_chordal, is_perfect_order
from chordalbench.algorithms.elimination.fill_count import filled_shape
from chordalbench.algorithms.elimination.optimization import clock
from chordalbench.datasets import generate, read_graph

SQUARE = "from,to\n$a,b\nb,c\nc,d\nd,$a\nd,d\nb,$a\nx,y\n"


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "chordalbench.cli", "--help"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert "validate" in done.stdout and "typer" in done.stderr
    assert not any(name in done.stderr for name in ("numpy", "pydantic", "matplotlib"))


def test_analyze_a_graph_with_a_hole(cli, write):
    outputs = [
        "--order",
        "order.txt",
        "--filled",
        "filled.net",
        "--td",
        "bags.td",
        "--draw",
        "hole.png",
    ]
    facts = json.loads(
        cli("analyze", write("g.csv", SQUARE), "--json", "--minimal", *outputs).stdout
    )
    assert [facts[key] for key in ("n", "m", "components", "loops_dropped", "repeats_dropped")] == [
        6,
        5,
        2,
        1,
        1,
    ]
    assert (facts["chordal"], sorted(facts["hole"])) == (False, ["$a", "b", "c", "d"])
    assert facts["orderings"]["lex_m"] == {"fill": 1, "width": 2, "height": 3}
    filled = read_graph("filled.net")
    assert filled.m == 6
    assert is_perfect_order(
        filled, [filled.labels.index(name) for name in Path("order.txt").read_text().split()]
    )
    header, *lines = (line.split() for line in Path("bags.td").read_text().splitlines())
    bags = {line[1]: {int(v) - 1 for v in line[2:]} for line in lines if line[0] == "b"}
    assert header == ["s", "td", "3", "3", "6"]
    assert nx.is_tree(nx.Graph(line for line in lines if line[0] != "b"))
    assert all(any(set(edge) <= bag for bag in bags.values()) for edge in filled.edges().tolist())
    assert Path("hole.png").read_bytes().startswith(b"\x89PNG")


def test_analyze_a_chordal_graph(cli, write):
    done = cli("analyze", write("g.txt", "10 20\n20 30\n10 30\n30 40\n"), "--draw", "tree.svg")
    assert "Interval: yes\nTreewidth: 2" in done.stdout
    assert "  10, 20, 30\n  30, 40\nMinimal separators: 1\n  30\n" in done.stdout
    assert "<svg" in Path("tree.svg").read_text()


def test_generate_convert_list_and_fetch(cli, shared):
    assert cli("generate", "k-tree:k=2", 30, "g.net", "--seed", 5).stdout == "g.net: n 30, m 57\n"
    assert cli("convert", "g.net", "g.mtx.gz").returncode == 0
    assert read_graph("g.mtx.gz") == generate("k-tree", 30, seed=5, k=2)
    cli("generate", "grid", 30, "filled.gr", "--fill", "lex_m")
    assert is_chordal(read_graph("filled.gr"))
    assert all(
        word in cli("list").stdout for word in ("bonelli", "lex_m", "k-tree", "foldoc", "sparse6")
    )
    assert cli("fetch", "yeast", "--data", shared / "networks").stdout.endswith("Yeast.net\n")
    assert cli("fetch", "DaysAll", "--offline").returncode == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["analyze", "absent.net"], "absent.net: No such file"),
        (["analyze", "."], "Is a directory"),
        (["analyze", "g.csv", "--order", "g.csv"], "different files"),
        (["analyze", "g.csv", "--ordering", "best"], "unknown ordering"),
        (["convert", "g.csv", "g.doc"], "does not say the format"),
        (["convert", "g.csv", "g.csv/x.net"], "g.csv"),
        (["generate", "path:k=2", "5", "a.net"], "path takes no parameter"),
        (["run", "paper"], "did you mean 'papers'"),
        (["run", "--resume"], "needs --out"),
        (["run", "--data", "absent"], "does not exist"),
        (["report", "."], "not a run folder"),
        (["validate", "mcs", "--family", "path", "--claim", "n!"], "cannot read '!'"),
        (["compare", "a", "b"], "not inside a git repository"),
        (["compare", "a==1", "HEAD"], "is a release"),
        (["compare", "a", "b", "--threshold", "0.1"], "0.1% or 10%"),
    ],
)
def test_bad_input_gets_a_short_error(cli, write, arguments, message):
    write("g.csv", SQUARE)
    done = cli(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr and len(done.stderr.splitlines()) <= 5
    assert Path("g.csv").read_text() == SQUARE and not Path("runs").exists()


def test_analyze_writes_the_best_order_for_each_goal(cli):
    cli("generate", "grid", 400, "g.gr")
    graph = read_graph("g.gr")
    for goal in ("fill", "width", "height"):
        facts = json.loads(
            cli("analyze", "g.gr", "--goal", goal, "--order", "o.txt", "--json").stdout
        )
        written = filled_shape(graph, [int(name) - 1 for name in Path("o.txt").read_text().split()])
        assert getattr(written, goal) == min(each[goal] for each in facts["orderings"].values())
        assert getattr(written, goal) < facts["orderings"]["mcs"][goal]
    assert {"min_degree", "min_fill", "nested_dissection"} <= facts["orderings"].keys()
    cli("generate", "path", 63, "path.gr")
    cli("analyze", "path.gr", "--goal", "height", "--order", "o.txt")
    order = [int(name) - 1 for name in Path("o.txt").read_text().split()]
    assert filled_shape(read_graph("path.gr"), order).height == 5


def test_analyze_bounds_each_optimum(cli, write):
    assert "Minimum fill: 1 (optimal)\nTreewidth: 2 (optimal)\nMinimum height: 2 (optimal)\n" in (
        cli("analyze", write("g.csv", SQUARE)).stdout
    )
    cli("generate", "grid", 100, "g.gr")
    assert "Treewidth: 4 to 11\n" in cli("analyze", "g.gr").stdout


def test_a_proved_treewidth_also_bounds_the_height(cli):
    cli("generate", "sparse", 30, "g.gr")
    first = json.loads(cli("analyze", "g.gr", "--json").stdout)["bounds"]
    done = cli("analyze", "g.gr", "--goal", "width", "--seconds", 600, "--json")
    bounds = json.loads(done.stdout)["bounds"]
    assert bounds["width"]["optimal"]
    assert first["height"]["lower"] < bounds["height"]["lower"] == bounds["width"]["upper"]


def test_analyze_searches_for_as_long_as_it_is_asked(cli, monkeypatch):
    readings = itertools.count()  # each look at the clock takes a millisecond
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: next(readings) / 1000))
    cli("generate", "sparse", 200, "g.gr")
    done = cli("analyze", "g.gr", "--seconds", 0.5, "--tree", "g.tree", "--json")
    facts = json.loads(done.stdout)
    found = facts["orderings"].pop(facts["chosen"])["height"]
    assert found < min(each["height"] for each in facts["orderings"].values())
    assert facts["bounds"]["height"]["upper"] == found
    assert f"height {found} " in cli("analyze", "g.gr", "--score", "g.tree").stdout
    assert [cli("analyze", "g.gr", "--seconds", bad).returncode for bad in (-1, "nan")] == [2, 2]


def test_analyze_writes_its_lowest_tree_as_pace_wants_it(cli):
    def written_and_scored(family, n):
        cli("generate", family, n, f"{family}.gr")
        cli("analyze", f"{family}.gr", "--tree", "g.tree")
        return json.loads(cli("analyze", f"{family}.gr", "--score", "g.tree", "--json").stdout)

    assert written_and_scored("path", 63)["score"]["depth"] == 6
    grid = written_and_scored("grid", 100)
    assert grid["score"]["height"] == min(each["height"] for each in grid["orderings"].values())

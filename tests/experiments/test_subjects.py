"""The function and the input that a user really has."""

import functools
import json
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from repositories import BACKEND

from chordalbench.experiments import load, run, validate
from chordalbench.harness.storage.run_folder import read_run

SUBJECTS = """
    import asyncio, functools, subprocess, sys
    from concurrent.futures import ThreadPoolExecutor
    import networkx as nx, numba, numpy as np

    def square(n):
        for i in range(n):
            for j in range(n):
                pass

    def plain(g): square(g.n)

    @functools.lru_cache
    def by_content(g): square(g.n)

    BY_ID, BY_SIZE = {}, {}
    def by_identity(g):
        if id(g) not in BY_ID:
            BY_ID[id(g)] = square(g.n)

    def by_size(g):
        if g.n not in BY_SIZE:
            BY_SIZE[g.n] = square(g.n)

    def inside(g: nx.Graph):
        if "done" not in g.graph:
            g.graph["done"] = square(len(g))

    async def awaited(g):
        await asyncio.sleep(0)
        square(g.n)

    def imports_late(g):
        import tomllib
        square(g.n)

    @numba.njit
    def wraps_around(values):
        digest = np.uint64(1)
        for value in values:
            digest = digest * np.uint64(1099511628211) ^ np.uint64(value)
        return digest

    def compiled(g): return int(wraps_around(g.indices))

    def fails_when_counted(g):
        assert g.n < 100 or not sys.gettrace()
"""
ELSEWHERE = """
    import subprocess, sys
    from concurrent.futures import ThreadPoolExecutor
    POOL = ThreadPoolExecutor(1)
    POOL.submit(int).result()

    def square(n):
        for i in range(n):
            for j in range(n):
                pass

    def pooled(g): POOL.submit(square, g.n).result()
    def child(g): subprocess.run([sys.executable, "-S", "-c", "pass"])
    def hoards(g): subprocess.run([sys.executable, "-S", "-c", "b'x' * 300_000_000"])
"""


def measured(write, source, names, more=""):
    write("mine.py", source)
    entries = ", ".join(f'{{ function = "mine.py:{name}", name = "{name}" }}' for name in names)
    study = f"""
        subjects = [{entries}]
        graphs = [{{ family = "path", sizes = [100] }}]
        meters = ["time", "steps", "memory"]
        rounds = 1
        {more}
    """
    return load(run(write("study.toml", study), "kept")).set_index("subject")


@pytest.mark.slow
def test_cached_lazy_and_compiled_work_is_measured(write):
    cached = ["by_content", "by_identity", "by_size", "inside"]
    whole = ["plain", "awaited", "imports_late", *cached]
    rows = measured(write, SUBJECTS, [*whole, "compiled", "fails_when_counted"])
    assert set(rows["status"]) == {"ok"}
    assert rows.loc[whole, "steps"].between(20_200, 21_000).all()
    assert (rows.loc[cached, "time_median_s"] > rows.loc["plain", "time_median_s"] / 10).all()
    assert rows.loc[cached[:3], "detail"].str.contains("measured cold").all()
    assert not rows.loc[["plain", "awaited", "imports_late", "compiled"], "detail"].any()
    assert rows.loc["compiled", "steps"] < 10
    lost = rows.loc["fails_when_counted", ["steps", "time_median_s", "peak_bytes"]].isna()
    assert lost.tolist() == [True, False, False]


def test_threads_are_counted_and_children_are_owned_up_to(write):
    rows = measured(write, ELSEWHERE, ["pooled", "child", "hoards"], "memory_limit_mb = 100")
    assert 20_200 < rows.loc["pooled", "steps"] < 21_000
    assert rows["status"].tolist() == ["ok", "ok", "memory"]
    unseen = {s.meter: s.unseen for s in read_run(Path("kept")).attempts if "child" in s.cell}
    assert "child processes" in unseen["steps"] and "child processes" in unseen["memory"]


@pytest.mark.slow
def test_work_in_a_child_process_earns_no_pass(write, without_valgrind):
    write("mine.py", ELSEWHERE)
    outcome = validate("mine.py:child", "path", "n", budget=3)
    assert outcome.verdict == "inconclusive"


def test_an_answer_kept_inside_igraph_is_worked_out_for_each_call(write):
    study = """
        subjects = ["igraph:Graph.is_connected"]
        graphs = [{ family = "sparse", sizes = [20000] }]
        meters = ["time"]
        rounds = 1
    """
    (row,) = load(run(write("study.toml", study))).itertuples()
    assert row.repeat_time_s > 1e-5


def pairs_of(n):
    for _ in range(n):
        for _ in range(n):
            pass


class Counter:
    def __init__(self, scale):
        self.scale = scale

    def count(self, n):
        pairs_of(n // self.scale)


def closure(scale):
    return lambda n: pairs_of(n // scale)


@pytest.mark.parametrize(
    "function", [Counter(2).count, closure(2), functools.partial(Counter.count, Counter(2))]
)
def test_any_callable_is_judged(function, without_valgrind):
    outcome = validate(function, lambda n: n, "n")
    assert outcome.verdict == "violated" and outcome.as_json()["culprit"]["function"] == "pairs_of"
    assert not Path("runs").exists()


@pytest.mark.slow
def test_a_script_needs_no_guard(write, clock_in_subprocesses):
    script = """
        import functools
        from chordalbench.experiments import validate
        @functools.cache
        def f(n, width):
            return len(bytes(n * width))
        print(validate(f, lambda n: n, space="1", args={"width": 50}, out="kept").verdict)
    """
    assert subprocess.check_output([sys.executable, write("mine.py", script)]) == b"violated\n"
    assert "measured cold" in load("kept")["detail"].iloc[-1]


@pytest.mark.slow
def test_a_notebook_shows_the_verdict_and_its_plot(monkeypatch, tmp_path, clock_in_subprocesses):
    manager = pytest.importorskip("jupyter_client.manager")
    for name in ("JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    cell = (
        "from chordalbench.experiments import validate\n"
        "def mine(g):\n    table = [[0] * g.n for _ in range(g.n)]\n"
        "validate(mine, 'path', space='n')"
    )
    shown = []
    with manager.run_kernel() as kernel:
        kernel.execute_interactive(cell, timeout=900, output_hook=shown.append)
    (result,) = (each["content"]["data"] for each in shown if each["msg_type"] == "execute_result")
    assert result["text/plain"].startswith("violated: mine")
    assert "data:image/png" in result["text/html"] and "[0] * g.n" in result["text/html"]


OWN = """
    import networkx as nx, numpy as np
    def make(n, seed): return nx.gnm_random_graph(n, 2 * n, seed, directed=True)
    def prepare(g): return g, list(g)[:3]
    def f(g, sources, scale=1):
        assert g.is_directed() and sources == [0, 1, 2] and scale == "big"
    def unseeded(n): return np.random.default_rng().random(n)
    def broken(n):
        return 1 / 0
    def untyped(g): return g.is_directed()
    def anything(x): pass
"""


def test_a_generator_a_set_up_and_arguments_in_a_study(write):
    write("own.py", OWN)
    study = """
        subjects = [{ function = "own.py:f", setup = "own.py:prepare", args = { scale = "big" } }]
        graphs = [{ family = "own.py:make", sizes = [30] }]
        rounds = 2
    """
    (row,) = load(run(write("study.toml", study), "kept")).itertuples()
    assert (row.status, row.n, row.m) == ("ok", 30, 60)
    assert len({attempt.graph for attempt in read_run(Path("kept")).attempts} - {None}) == 1


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["own.py:anything", "--family", "own.py:broken"], 2, "by zero (own.py, line 9)"),
        (["own.py:anything", "--setup", "own.py:broken"], 2, "set-up own.py:broken failed"),
        (["own.py:anything", "--family", "own.py:unseeded"], 2, "is not repeatable"),
        (["own.py:anything", "--family", "own.py:absent"], 2, "has no absent"),
        (["own.py:anything", "--arg", "k"], 2, "write NAME=VALUE"),
        (["own.py:f"], 2, "--arg NAME=VALUE"),
        (["own.py:untyped"], 1, "--input networkx"),
        (["networkx:is_strongly_connected", "--family", "path"], 1, "see --graph-class"),
    ],
)
def test_a_mistake_names_its_place_or_the_option(cli, write, arguments, status, message):
    write("own.py", OWN)
    done = cli("validate", *arguments, "--space", "n")
    assert done.returncode == status and message in done.stdout + done.stderr
    assert status == 1 or not Path("runs").exists()


SET_UPS = """
    import igraph, networkx as nx
    from chordalbench.algorithms import Graph

    def from_networkx(g: nx.Graph): return list(g)
    def from_igraph(g: "igraph.Graph"): return g.vs.indices
    def from_ours(g: Graph): return g.to_networkx()
    def unannotated(g): return g.copy()
    def untyped(g): return list(g)

    def of_a_list(items: list): assert items == [0, 1, 2]
    def of_networkx(g: nx.Graph): assert len(g.nodes) == 3
"""


def test_a_set_up_gets_the_type_that_it_asks_for_or_else_the_subjects(write):
    write("own.py", SET_UPS)
    pairs = {
        "from_networkx": "of_a_list",
        "from_igraph": "of_a_list",
        "from_ours": "of_networkx",
        "unannotated": "of_networkx",
    }
    entries = [
        f'{{ name = "{setup}", function = "own.py:{subject}", setup = "own.py:{setup}" }}'
        for setup, subject in pairs.items()
    ]
    study = f"""
        subjects = [{", ".join(entries)}]
        graphs = [{{ family = "path", sizes = [3] }}]
        meters = ["memory"]
    """
    assert list(load(run(write("study.toml", study))).status) == ["ok"] * 4


def test_a_set_up_that_gets_the_wrong_type_is_told_of_the_option(cli, write):
    write("own.py", SET_UPS)
    done = cli("validate", "own.py:of_a_list", "--setup", "own.py:untyped", "--space", "n")
    assert done.returncode == 2 and "set-up own.py:untyped failed" in done.stderr
    assert "given a chordalbench.Graph, and --input networkx" in done.stderr


def test_a_check_that_fails_is_our_fault(monkeypatch, tmp_path):
    from chordalbench.harness import checks
    from chordalbench.harness.calls.python_call import PythonCall
    from chordalbench.harness.subjects.arguments import Input
    from chordalbench.harness.subjects.builtin import SUBJECTS
    from chordalbench.harness.subjects.specs import StoredGraph, SubjectSpec

    np.savez("g.npz", indptr=np.zeros(3, np.uint32), indices=np.zeros(0, np.uint32))
    monkeypatch.setitem(checks.CHECKS, "chordal", lambda graph, order, answer: int("x"))
    spec = SubjectSpec("is_chordal", SUBJECTS["is_chordal"].target)
    examined = PythonCall(spec, Input(spec, StoredGraph("g.npz"), tmp_path)).examine(True, [])
    assert "own check failed" in examined.check_fault and examined.facts is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "is_blamed"),
    [
        ("import numpy\nnumpy.never_there", True),
        ("from numpy import never_there", True),
        ("import numpy.never_there", True),
        ("import numpy\ndef work(g):\n    numpy.linalg.never_there", True),
        ("import numpy\nnumpy.ones(2).never_there", False),
        ("import json\njson.never_there", False),
    ],
)
def test_a_release_that_fails_on_our_copy_of_a_library_is_told_so(
    cli, write, monkeypatch, tmp_path, source, is_blamed
):
    build_wheel = runpy.run_path(str(write("backend.py", BACKEND)))["build_wheel"]
    build_wheel(tmp_path, source=source)
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    done = cli("validate", "tinylib:work", "--release=tinylib==1", "--family=path", "--space=n")
    said = done.stdout + done.stderr
    assert done.returncode and "never_there" in said
    assert (f"the cause is numpy {np.__version__}" in said) == is_blamed


@pytest.mark.slow
def test_a_release_is_judged_as_compare_builds_it(cli, write, monkeypatch, tmp_path):
    build_wheel = runpy.run_path(str(write("backend.py", BACKEND)))["build_wheel"]
    build_wheel(tmp_path, version="3", source="def work(g):\n    bytes(g.n * g.n)\n")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    options = ["--release", "tinylib==3", "--family", "path", "--space", "n", "--json"]
    answer = json.loads(cli("validate", "tinylib:work", *options).stdout)
    assert (answer["verdict"], answer["culprit"]["file"]) == ("violated", "tinylib.py")
    assert "uses no code of tinylib==3" in cli("validate", "mcs", *options).stderr

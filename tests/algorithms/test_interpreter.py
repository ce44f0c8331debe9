"""Kernels as plain Python: they give Numba's answers, and run only where nothing is timed."""

import dataclasses
import functools
import os
import pty
import random
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from oracles import random_graphs

from chordalbench import algorithms
from chordalbench.algorithms import Graph, GraphClassError
from chordalbench.algorithms.elimination.optimization.bounds import prove
from chordalbench.algorithms.elimination.optimization.facts import GraphFacts
from chordalbench.algorithms.elimination.optimization.parts import Problem
from chordalbench.algorithms.jit import compiler, interpreter
from chordalbench.algorithms.structures.vertex_sets import VertexSets
from chordalbench.datasets import generate, read_graph, write_graph
from chordalbench.datasets.files import FORMATS

HEADER = "import sys, numpy as np\nfrom chordalbench.algorithms.jit.compiler import *\n"
TOTAL = """
@kernel
def total(values):
    result = 0
    for _ in range(values[0]):
        for index in range(len(values)):
            result += values[index]
    return result
"""


def contents(answer):
    if isinstance(answer, np.ndarray):
        return answer.dtype, answer.tolist()
    if isinstance(answer, Graph):
        return contents((answer.indptr, answer.indices)), list(answer.labels)
    if dataclasses.is_dataclass(answer):
        return contents([getattr(answer, field.name) for field in dataclasses.fields(answer)])
    if isinstance(answer, (tuple, list, VertexSets)):
        return [contents(each) for each in answer]
    return type(answer), answer


@pytest.fixture
def agree(monkeypatch):
    """Make a call compiled and as plain Python. No kernel may fall back to being compiled."""

    def outcome(call):
        try:
            return contents(call())
        except GraphClassError as error:
            return str(error)

    def as_python(function):
        def call(*arguments):
            calls.append(function)
            return interpreter.interpret(function, arguments, 60)

        call.py_func = function
        return call

    def agree(function, *arguments, **keywords):
        call = functools.partial(function, *arguments, **keywords)
        expected = outcome(call)
        with monkeypatch.context() as patch:
            for module, name, value in kernels:
                patch.setattr(module, name, as_python(value.py_func))
            assert outcome(call) == expected

    calls, modules = [], [m for name, m in sys.modules.items() if name.startswith("chordalbench.")]
    kernels = [
        (m, *each) for m in modules for each in vars(m).items() if hasattr(each[1], "py_func")
    ]
    yield agree
    assert calls


def graphs():
    """Also empty ones, ones with a dense row, and ones whose bags pass a word of 64 bits."""
    hub = Graph.from_edges(300, [(v, w) for v in range(2, 300) for w in (0, v - 1)])
    wide = generate("erdos-renyi", 75, density=0.7)
    return [*random_graphs()[::15], Graph.from_edges(0, []), Graph.from_edges(3, []), hub, wide]


FUNCTIONS = [name for name in algorithms.__all__ if name.islower()]


@pytest.mark.parametrize("name", sorted({*FUNCTIONS} - {"optimize", "nested_dissection"}))
def test_each_public_algorithm_gives_the_same_answer(name, agree):
    function = getattr(algorithms, name)
    for graph in graphs():
        more = []
        if "order" in function.__annotations__:
            more = [random.Random(graph.m).sample(range(graph.n), graph.n)]
        elif "threads" in function.__annotations__:
            more = [1]
        agree(function, graph, *more)


@pytest.mark.parametrize("goal", ["fill", "width", "height"])
def test_the_lower_bounds_are_the_same(goal, agree):
    def proved(graph):
        part, bound = prove(Problem(graph, goal).part(np.arange(graph.n)), GraphFacts(graph))
        return part.order, bound.value

    for graph in graphs():
        if not 12 < graph.n <= 16:  # the exact solver's largest tables are slow as plain Python
            agree(proved, graph)


def test_generators_and_the_problems_on_cliques_give_the_same(agree):
    def solved(graph):
        tree = algorithms.clique_tree(graph)
        return tree.coloring(), tree.maximum_independent_set()

    for seed in range(3):
        for family in ("clique-tree", "k-tree", "interval", "sparse"):
            agree(generate, family, 60, seed=seed)
        agree(solved, generate("clique-tree", 60, seed=seed))


@pytest.mark.parametrize("format", [name for name, each in FORMATS.items() if each.write])
def test_files_are_written_and_read_alike(format, agree):
    def through_file(graph):
        write_graph(graph, "file", format)
        return read_graph("file", format)

    numbered = generate("sparse", 300)
    for labels in (None, [f"näme{v}" for v in range(300)], [7 * v + 5 for v in range(300)]):
        agree(through_file, Graph.from_edges(300, numbered.edges(), labels))


def add_to_each(values, rounds):
    for _ in range(rounds):
        for index in range(len(values)):
            values[index] += values[index] + 100


def test_a_kernel_that_gives_up_leaves_its_arguments_as_they_were():
    values = np.array([1, 2], np.int64)
    for rounds, seconds in ((5, -1), (100, 60)):  # out of time, and out of range
        with pytest.raises(interpreter.GaveUp):
            interpreter.interpret(add_to_each, (values, rounds), seconds)
        assert values.tolist() == [1, 2]
    interpreter.interpret(add_to_each, (values, 1), 60)
    assert values.tolist() == [102, 104]


@pytest.fixture
def fresh(monkeypatch, tmp_path):
    """As after installing."""
    monkeypatch.delenv(compiler.ALWAYS_COMPILE)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "numba"))


def printed(write, code):
    write("mine.py", HEADER + TOTAL + code)
    return subprocess.check_output([sys.executable, "mine.py"], text=True).split()


def test_only_the_first_call_of_an_uncompiled_kernel_is_plain_python(fresh, write):
    code = "for _ in range(2): print(total(np.full(3, 200, np.uint8)), 'numba' in sys.modules)"
    assert printed(write, code) == ["120000", "False", "120000", "True"]
    assert printed(write, code) == ["120000", "True"] * 2


def test_a_first_call_that_takes_long_is_compiled_after_all(fresh, write):
    code = (
        "import chordalbench.algorithms.jit.compiler as c; c._COMPILE_SECONDS = 0.05\n"
        "print(total(np.full(100, 10**7)), 'numba' in sys.modules)"
    )
    assert printed(write, code) == [str(10**16), "True"]


def test_a_worker_never_runs_plain_python(fresh, write, cli):
    work = "def work():\n    total(np.ones(3, int))\n    assert total.signatures\n"
    write("mine.py", HEADER + TOTAL + work)
    write("s.toml", 'subjects = ["mine.py:work"]\nmeters = ["time"]\nrounds = 1')
    assert cli("run", "s.toml", "--out", "out").returncode == 0


def test_analyze_gives_the_same_facts_on_a_small_graph_without_numba(cli, request):
    cli("generate", "sparse", 30, "g.gr")
    compiled = cli("analyze", "g.gr", "--json").stdout
    request.getfixturevalue("fresh")
    code = (
        "import atexit, sys; from chordalbench.cli.main import main;"
        "atexit.register(lambda: print('numba' in sys.modules)); main()"
    )
    command = [sys.executable, "-c", code, "analyze", "g.gr", "--json"]
    assert subprocess.check_output(command, text=True) == f"{compiled}False\n"


def test_analyze_stops_putting_off_the_compiler_once_that_has_cost_as_much(fresh):
    code = (
        "from chordalbench.datasets import generate\n"
        "from chordalbench.experiments.analyze import precompiling as p\n"
        "print(*(p.calls_to_interpret(generate('path', n)) for n in (100, 1000, 100_000)))\n"
        "p._add_helped(8)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", code], text=True) for _ in range(3)]
    assert runs == ["any any none\n", "any any none\n", "any none none\n"]


@pytest.mark.slow
def test_a_slow_analyze_shows_a_bar_and_its_helper_dies_with_it(cli, fresh, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    write_graph(generate("grid", 10_000), "g.gr")
    terminal, its_end = pty.openpty()
    command = [sys.executable, "-m", "chordalbench.cli", "analyze", "g.gr"]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=its_end) as analyze:
        os.close(its_end)
        shown = b""
        while b"Ordering by" not in shown or not analyze.children():
            shown += os.read(terminal, 4096)
        (helper,) = analyze.children()
        analyze.kill()
    assert "━" in shown.decode(errors="replace")
    deadline = time.monotonic() + 20
    while helper.is_running() and helper.status() != psutil.STATUS_ZOMBIE:
        assert time.monotonic() < deadline
        time.sleep(0.1)

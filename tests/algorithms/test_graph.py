import ast
import doctest
import importlib
import pickle
import pkgutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from oracles import pairs

from chordalbench import algorithms
from chordalbench.algorithms import Graph, InputError
from chordalbench.algorithms.elimination.fill_edges import fill_published
from chordalbench.algorithms.jit import kernel_cache
from chordalbench.algorithms.papers.published_search import is_chordal_published
from chordalbench.algorithms.papers.published_tests import (
    list_order_test,
    naive_order_test,
    zero_fill_test,
)
from chordalbench.algorithms.structures.capacity import container_limits
from chordalbench.datasets import generate

TAKE_AN_ORDER = [
    algorithms.is_perfect_order, algorithms.fill_size, algorithms.elimination_tree,
    algorithms.fill_in, algorithms.complete, fill_published, zero_fill_test, list_order_test,
]  # fmt: skip


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8))))
def test_rows_are_sorted_and_simple(edges):
    graph = Graph.from_edges(9, edges)
    expected = {edge for edge in pairs(edges) if len(edge) == 2}
    assert graph.edges().tolist() == sorted(map(sorted, expected))
    for v in range(9):
        assert graph.neighbors(v).tolist() == sorted(w for w in range(9) if {v, w} in expected)
    assert graph.indices.nbytes == 8 * graph.m


def test_a_graph_cannot_be_changed():
    graph = pickle.loads(pickle.dumps(Graph.from_edges(2, [(0, 1)], "ab")))
    assert (graph.m, graph.labels) == (1, ("a", "b"))
    with pytest.raises(ValueError, match="read-only"):
        graph.neighbors(0)[0] = 0
    with pytest.raises(AttributeError):
        graph.n = 3


@pytest.mark.parametrize(
    "edges", [[(0, 3)], [(-1, 0)], [(0, 2**32)], [(0, 1.5)], [(0, 1, 2)], [(0, 1), (2,)], ["ab"]]
)
def test_bad_edges_are_refused(edges):
    with pytest.raises(InputError):
        Graph.from_edges(3, edges)


@pytest.mark.parametrize(
    "order", [[0, 1], [0, 1, 1], [0, 1, 3], [-1, 0, 1], [0.0, 1.0, 2.0], [0, 1, 2**32 + 2], None]
)
def test_bad_orders_are_refused(order):
    for function in [*TAKE_AN_ORDER, naive_order_test]:
        with pytest.raises(InputError):
            function(Graph.from_edges(3, [(0, 1)]), order)


def test_networkx_labels_survive_a_completion():
    cycle = nx.MultiDiGraph([("a", (1, 2)), ((1, 2), 7), (7, "z"), ("z", "a"), ("a", "z"), (7, 7)])
    cycle.add_node("alone")
    graph = Graph.from_networkx(cycle)
    filled = algorithms.complete(graph, range(5)).to_networkx()
    assert list(filled) == list(cycle)
    assert (graph.m, len(filled.edges), filled.has_edge((1, 2), "z")) == (4, 5, True)
    assert list(Graph.from_edges(2, [], "aa").to_networkx()) == ["a #1", "a #2"]


def test_scipy_matrices_are_symmetrised():
    graph = Graph.from_scipy(scipy.sparse.csc_matrix([[5, 1, 0], [-1, 0, 0], [0, 2, 0]]))
    assert graph.to_scipy().toarray().tolist() == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    with pytest.raises(InputError, match="square"):
        Graph.from_scipy(scipy.sparse.csr_array((2, 3)))


@pytest.mark.parametrize("family", ["path", "star"])
@pytest.mark.slow
def test_a_million_vertices_pass_through_every_linear_algorithm(family):
    n = 1_000_000
    graph = generate(family, n)
    assert algorithms.is_chordal(graph) and is_chordal_published(graph)
    assert algorithms.find_hole(graph) is None
    order = algorithms.lex_bfs(graph)
    perfect, size, tree, added, filled, published, *tests = (f(graph, order) for f in TAKE_AN_ORDER)
    assert (perfect, size, len(added), len(published), tests) == (True, 0, 0, 0, [True, True])
    assert filled == graph and np.count_nonzero(tree.parent < 0) == 1
    for search in ("mcs", "lex_bfs"):
        cliques = algorithms.clique_tree(graph, search)
        assert (len(cliques.cliques), len(cliques.separators)) == (
            n - 1,
            n - 2 if family == "path" else 1,
        )
    assert cliques.coloring().max() == 1
    assert len(cliques.maximum_independent_set()) == (n // 2 if family == "path" else n - 1)
    assert algorithms.interval_model(graph).max() == n - 2


def test_docstring_examples():
    names = [
        each.name for each in pkgutil.walk_packages(algorithms.__path__, "chordalbench.algorithms.")
    ]
    outcomes = [
        doctest.testmod(importlib.import_module(name), extraglobs={"Graph": Graph})
        for name in [*names, "chordalbench.datasets.families"]
    ]
    assert sum(each.attempted for each in outcomes) > 15
    assert not any(each.failed for each in outcomes)


@pytest.mark.parametrize(
    ("statement", "call"),
    [
        ("from .callee import inner", "inner"),
        ("from . import callee", "callee.inner"),
        ("from . import (  # (two)\n    empty,\n    callee as other,\n)", "other.inner"),
        ("if True:\n    from . import empty, \\\n        callee", "callee.inner"),
    ],
)
def test_a_change_to_a_callee_in_another_file_is_not_served_from_the_cache(write, statement, call):
    header = "from chordalbench.algorithms.jit.compiler import kernel\n"
    write("package/__init__.py", "")
    write("package/empty.py", "")
    write("package/caller.py", f"{header}{statement}\n@kernel\ndef outer():\n    return {call}()\n")
    for value in ("1", "22"):
        write("package/callee.py", f"{header}@kernel\ndef inner():\n    return {value}\n")
        command = [sys.executable, "-c", "from package.caller import outer; print(outer())"]
        assert subprocess.check_output(command, text=True).strip() == value


def test_the_cache_sees_every_import_between_our_own_modules():
    """Python's own parser is the independent answer."""
    root = Path(algorithms.__file__).parents[1]
    for source in [*root.glob("algorithms/**/*.py"), *root.glob("datasets/**/*.py")]:
        expected = set()
        for node in ast.walk(ast.parse(source.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not ast.unparse(node).split()[1].startswith("chordalbench")
            if isinstance(node, ast.ImportFrom) and node.level:
                stem = source.parents[node.level - 1] / (node.module or "").replace(".", "/")
                stems = [stem, *(stem / alias.name for alias in node.names)]
                expected |= {each.with_suffix(".py") for each in stems}
        assert set(filter(Path.is_file, expected)) <= kernel_cache._direct_imports(source)


def test_numba_is_loaded_by_the_first_kernel_and_needs_no_writable_folder(write):
    """Files stand where each cache folder would be made, which stops even root."""
    header = "from chordalbench.algorithms.jit.compiler import kernel\n"
    write("locked/mine.py", f"{header}@kernel\ndef seven():\n    return 7\n")
    write("locked/__pycache__", "")
    home = str(write("home", "").absolute())
    script = (
        "import sys, mine; before = 'numba' in sys.modules;"
        "print(before, mine.seven(), 'numba' in sys.modules)"
    )
    environment = {"HOME": home, "XDG_CACHE_HOME": home, "CHORDALBENCH_ALWAYS_COMPILE": "1"}
    said = subprocess.check_output([sys.executable, "-c", script], cwd="locked", env=environment)
    assert said == b"False 7 True\n"


def test_the_counting_build_counts_exactly_from_its_cache_too(write, monkeypatch):
    write("mine.py", """
        from chordalbench.algorithms.jit.compiler import kernel
        @kernel
        def inner(n):
            total = 0
            for i in range(n):
                total += i
            return total
        @kernel
        def outer(n):
            total = 0
            for i in range(n):
                total += inner(i)
            return total
    """)  # fmt: skip
    script = (
        "import mine; from chordalbench.algorithms.jit.counting import COUNTERS; mine.outer(1000);"
        "print([int(COUNTERS[each.py_func.__code__][4]) for each in (mine.inner, mine.outer)])"
    )
    monkeypatch.setenv("CHORDALBENCH_COUNT_STEPS", "1")
    for _ in range(2):
        assert subprocess.check_output([sys.executable, "-c", script]) == b"[499500, 1000]\n"


def test_a_nested_limit_of_either_kind_of_control_group_is_seen(write, tmp_path):
    write("proc/self/cgroup", "4:cpu,memory:/job/step\n0::/outer/inner\n")
    write("sys/fs/cgroup/outer/inner/memory.max", "max\n")
    write("sys/fs/cgroup/outer/memory.max", "2000\n")
    write("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "3000\n")
    assert sorted(container_limits(tmp_path)) == [2000, 3000]

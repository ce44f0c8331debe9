"""The built-in subjects: our own algorithms with their claimed bounds, and other libraries'."""

from typing import Any

from ..model.subject import Subject
from ..targets.function import Function
from .peers import LIBRARIES

_NEAR_LINEAR = "(n+m) log n"


def _builtin(
    name: str,
    about: str,
    claim: str | None = None,
    space: str | None = None,
    threads: bool = False,
    **of_function: Any,
) -> Subject:
    target = Function(builtin=True, **of_function)
    return Subject(name=name, target=target, about=about, claim=claim, space=space, threads=threads)


def _ours(
    name: str,
    about: str,
    check: str,
    claim: str | None,
    space: str | None,
    at: str = "",
    **more: Any,
) -> Subject:
    """Describe one of our algorithms. `at` is its "module:function" inside `algorithms`.

    By default the module is the package itself, and the function is called like the subject.
    """
    module, _, function = at.partition(":")
    module = f"chordalbench.algorithms.{module}".removesuffix(".")
    address = f"{module}:{function or name}"
    return _builtin(name, about, claim, space, address=address, check=check, **more)


# fmt: off
_ALL = [
    _ours("mcs", "maximum cardinality search", "mcs", "n+m", "n"),
    _ours("mcs_published", "MCS as printed", "mcs", "n+m", "n", "papers.published_search"),
    _ours("lex_bfs", "LexBFS (LEX P), refining one array", "lex_bfs", "n+m", "n"),
    _ours("lex_p_published", "Bonelli's LEX P as printed", "lex_bfs", "n+m", "n+m",
          "papers.published_lex_bfs"),
    _ours("lex_bfs_published", "Biedl's LexBFS as printed", "lex_bfs", "n+m", "n+m",
          "papers.published_lex_bfs"),
    _ours("lex_m", "LEX M, stopping each search early", "minimal_order", "n(n+m)", "n+m"),
    _ours("lex_m_published", "LEX M as printed", "minimal_order", "n(n+m)", "n",
          "elimination.minimal_orders"),
    _ours("mcs_m", "MCS-M", "minimal_order", "n(n+m)", "n+m"),
    _ours("min_degree", "approximate minimum degree", "order", "n(n+m)", "n+m"),
    _ours("min_fill", "minimum fill", "order", "n^2(n+m)", "n^2"),
    _ours("low_tree", "a greedy order for a low tree", "order", "n(n+m) log n", "n+m"),
    _ours("optimize", "a search for the best order; args set its goal and seconds", "order",
          None, None, arguments={"goal": "'width'"}),
    _ours("make_minimal", "a minimal subset of min_degree's fill", "minimal_subset", "n^2(n+m)",
          "n+m+f", order="min_degree"),
    _ours("min_degree_minimal", "min_degree, then make_minimal", "minimal_order", "n^2(n+m)", "n^2",
          "elimination.minimal_fill"),
    _ours("is_chordal", "chordality", "chordal", "n+m", "n"),
    _ours("is_chordal_published", "MCS and the zero-fill test, as printed", "chordal", "n+m", "n",
          "papers.published_search"),
    _ours("is_chordal_parallel", "the per-vertex test on every CPU", "chordal", "n^2(n+m)", "n^2",
          threads=True),
    _ours("is_chordal_by_vertex", "the per-vertex test on one thread", "chordal", "n^2(n+m)", "n^2",
          ":is_chordal_parallel", input="one_thread"),
    _ours("is_chordal_klein", "Klein's test on every CPU", "chordal", _NEAR_LINEAR, "n+m",
          "papers.klein",
          threads=True),
    _ours("klein_order", "its order, and how many rounds that took", "order_in_rounds",
          _NEAR_LINEAR, "n+m", "papers.klein", threads=True),
    _ours("pram_by_path", "the test by path on a simulated PRAM", "counted_test", None, None,
          "papers.pram.separator_tests"),
    _ours("pram_by_vertex", "the test by vertex on it", "counted_test", None, None,
          "papers.pram.separator_tests"),
    _ours("pram_klein", "Klein's test on it", "counted_test", None, None, "papers.pram.klein"),
    _ours("pram_klein_random", "the same with random contraction", "counted_test", None, None,
          "papers.pram.klein"),
    _ours("find_hole", "a chordless cycle", "hole", "n+m", "n"),
    _ours("is_perfect_order", "order test", "perfect_order", "n+m", "n", order="perfect"),
    _ours("zero_fill_test", "Tarjan and Yannakakis's order test", "perfect_order", "n+m", "n",
          "papers.published_tests", order="perfect"),
    _ours("list_order_test", "the Test(u) order test as printed", "perfect_order", "n+m", "n+m",
          "papers.published_tests", order="perfect"),
    _ours("pair_order_test", "the all-pairs order test as printed", "perfect_order", "n+n*m", "n+m",
          "papers.published_tests", order="perfect"),
    _ours("naive_order_test", "the same by reading whole rows", "perfect_order", "n+n*m", "n",
          "papers.published_tests", order="perfect"),
    _ours("fill", "FILL of Rose, Tarjan and Lueker as printed", "fill", "n+m+f", "n+m+f",
          "elimination.fill_edges:fill_published", order="random"),
    _ours("fill_in", "fill by followers", "fill", "n+m+f", "n+f", order="random"),
    _ours("fill_in_published", "fill by followers as printed", "fill", "n+m+f", None,
          "elimination.fill_edges",
          order="random"),
    _ours("complete", "the filled graph", "completion", "n+m+f", "n+m+f", order="random"),
    _ours("fill_size", "the fill's size", "fill_size", _NEAR_LINEAR, "n", order="random"),
    _ours("elimination_tree", "the elimination tree", "elimination_tree", _NEAR_LINEAR, "n",
          order="random"),
    _ours("clique_tree", "cliques, separators and tree by MCS", "clique_tree", "n+m", "n+m"),
    _ours("clique_tree_lex_bfs", "the same by LexBFS", "clique_tree", "n+m", "n+m", ":clique_tree",
          input="by_lex_bfs"),
    _ours("treewidth", "from a clique tree", "treewidth", "n", "n", ":CliqueTree.treewidth.fget",
          input="clique_tree"),
    _ours("maximum_clique", "from a clique tree", "maximum_clique", "n", "n",
          ":CliqueTree.maximum_clique", input="clique_tree"),
    _ours("coloring", "from a clique tree", "coloring", "n+m", "n", ":CliqueTree.coloring",
          input="clique_tree"),
    _ours("maximum_independent_set", "from a clique tree", "independent_set", "n+m", "n",
          ":CliqueTree.maximum_independent_set", input="clique_tree"),
    _ours("interval_model", "interval-graph recognition", "interval_model", "n+m", "n+m"),
    _ours("clique_path", "the cliques in path order", "clique_path", "n+m", "n+m"),
    _ours("min_height_tree", "least elimination-tree height", "min_height", "n^3", "n^2"),
    _ours("min_height_tree_quartic", "its O(n^4) baseline", "min_height", "n^4", "n^2",
          "elimination.min_height"),
    _ours("height_as_printed", "the height recurrence as printed", "height_figure",
          None, None, "papers.published_heights"),
    _ours("find_root_reversal", "an exhaustive search for roots out of order", "root_reversal",
          None, None, "papers.published_heights"),
    _builtin("read_pajek", "reading a Pajek file, whose numbers have log n digits", _NEAR_LINEAR,
             _NEAR_LINEAR, address="chordalbench.datasets:read_graph", input="pajek_file",
             check="same_graph"),
    _builtin("floor", "one compiled pass over the adjacency arrays", "n+m", "n",
             address="chordalbench.harness.subjects.floor:touch_neighbours", check="degrees"),
]
# fmt: on
_ALL += [
    _builtin(**fields, requires=(library.module, library.extra or ""))
    for library in LIBRARIES
    for fields in library.subjects
]

SUBJECTS = {subject.name: subject for subject in _ALL}
TAKE_A_SEED = ("optimize", "goatd.portfolio", "goatd.minfill")

"""The built-in subjects with their claimed bounds, and the naming of a user's own."""

import importlib.util
import re
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError, unknown
from ..model.subject import Subject
from .loading import PICKLE
from .moved import current_name
from .peers import GRAPH_LIBRARIES, LIBRARIES

_OURS = "chordalbench.algorithms"
_FLOOR = "chordalbench.harness.subjects.floor:touch_neighbours"
_NEAR_LINEAR = "(n+m) log n"


def _ours(
    name: str,
    about: str,
    check: str,
    claim: str | None,
    space: str | None,
    at: str = "",
    **more: Any,
) -> Subject:
    module, _, function = at.partition(":")
    target = f"{_OURS}{module and '.' + module}:{function or name}"
    return Subject(
        name=name, target=target, about=about, check=check, claim=claim, space=space, **more
    )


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
    _ours("pair_order_test", "the all-pairs order test as printed", "perfect_order", "n*m", "n+m",
          "papers.published_tests", order="perfect"),
    _ours("naive_order_test", "the same by reading whole rows", "perfect_order", "n*m", "n",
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
    Subject(name="read_pajek", target="chordalbench.datasets:read_graph", input="pajek_file",
            about="reading a Pajek file, whose numbers have log n digits", check="same_graph",
            claim=_NEAR_LINEAR, space=_NEAR_LINEAR),
    Subject(name="floor", target=_FLOOR, check="degrees",
            about="one compiled pass over the adjacency arrays", claim="n+m", space="n"),
]
# fmt: on
_ALL += [
    Subject(**fields, requires=(library.module, library.extra or ""))
    for library in LIBRARIES
    for fields in library.subjects
]

SUBJECTS = {subject.name: subject for subject in _ALL}
_ALIASES = {"lex_p": "lex_bfs", "networkx:is_chordal": "networkx.is_chordal"}
_NEED_INTERVAL_GRAPHS = ("clique_path", "min_height", "interval_model", "height_figure")
_NEED_CHORDAL_GRAPHS = (
    *("clique_tree", "treewidth", "maximum_clique", "coloring", "independent_set"),
    # On other graphs these may stop early.
    *("chordal", "perfect_order", "order_in_rounds", "counted_test"),
)
_ORDER_CHECKS = ("order", "mcs", "lex_bfs", "minimal_order", "minimal_subset", "min_height")
_INPUTS = ["graph", *GRAPH_LIBRARIES]


def resolve_subject(
    text: str, folder: Path, input: str | None = None, check: str | None = None
) -> Subject:
    """A built-in name, `module:function`, or `file.py:function` with the file under `folder`."""
    name = _ALIASES.get(text, text)
    if name in SUBJECTS:
        if (check and not _is_order_check(check, name)) or input not in (
            None,
            SUBJECTS[name].input,
        ):
            raise InputError(f"{text} is built in, so its input and its check are fixed")
        return SUBJECTS[name]
    if ":" not in text and not text.endswith(".py"):
        if "/" in text or (folder / text).is_file():
            raise InputError(f"{text} names no function; give a program as --command {text}")
        raise unknown("subject", text, SUBJECTS)
    if input not in (None, *_INPUTS):
        raise unknown("input", input or "", _INPUTS)
    if check not in (None, "order", *SUBJECTS):
        raise unknown("check", check or "", ["order", *SUBJECTS])
    extra = GRAPH_LIBRARIES[input].extra if input in GRAPH_LIBRARIES else None
    return Subject(
        name=text,
        target=resolve_target(text, folder),
        input=input or "graph",
        infers_input=input is None,
        check=SUBJECTS[check].check if check in SUBJECTS else check,
        requires=(input, extra) if input and extra else None,
        builtin=False,
    )


def _is_order_check(check: str, name: str) -> bool:
    """A built-in that returns an order has its quality recorded anyway."""
    return check == "order" and SUBJECTS[name].check in _ORDER_CHECKS


def gives_an_order(subject: Subject) -> bool:
    """Whether the check of its answer finds a fill, a width and a height."""
    if subject.program:
        return subject.program.writes not in (None, "yes-no")
    return subject.check in _ORDER_CHECKS


def resolve_target(text: str, folder: Path) -> str:
    location, colon, function = text.rpartition(":")
    if not colon:
        raise InputError(f"{text}: name the function too, as in {text}:function")
    if location.endswith((".py", PICKLE)):
        location = str((folder / Path(location).expanduser()).resolve())
    elif not re.fullmatch(r"\w+(\.\w+)*", location):
        raise InputError(f"{text!r}: write file.py:function or module:function")
    if not re.fullmatch(r"\w+(\.\w+)*", function):
        raise InputError(f"{text!r}: {function!r} is not the name of a function")
    return current_name(f"{location}:{function}")


def usual_families(subject: Subject) -> list[str]:
    """Random, with a hub, deep, and dense; all of a class that the subject's check can take."""
    if subject.check in _NEED_INTERVAL_GRAPHS:
        return ["interval", "star", "path", "interval:density=0.6"]
    # On a sparse random graph, a decomposition or a fill is itself of quadratic size.
    prints = subject.program and subject.program.writes in ("td", "fill", "yes-no")
    random = "k-tree" if prints or subject.check in _NEED_CHORDAL_GRAPHS else "sparse"
    return [random, "star", "path", "clique-tree:density=0.5"]


def missing_requirement(subject: Subject) -> str | None:
    """How to get the library that a subject needs, if it is not installed."""
    if not subject.requires:
        return None
    module, extra = subject.requires
    if importlib.util.find_spec(module.partition(".")[0]) and importlib.util.find_spec(module):
        return None
    return f'{module} is not installed; in the chordalbench checkout, run pip install ".[{extra}]"'

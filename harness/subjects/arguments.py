"""A subject's arguments, built outside the measurement from a graph or by the user's generator."""

import ast
import importlib
import re
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms import mcs, min_degree
from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph, trusted_graph
from ..failures import failure_of
from ..targets.function import SEED, Function
from .annotations import wanted_input
from .instances import Instance, bad_input, is_ours, no_directions
from .loading import load_function, source_file
from .peers import GRAPH_LIBRARIES, LIBRARIES
from .peers.library import Converter
from .signatures import binding_fault, takes_input
from .specs import Generated, Source, StoredGraph, SubjectSpec


def _own_graph(graph: Graph) -> Any:
    """Copy a graph into the Graph class of the chordalbench that is under test."""
    under_test = importlib.import_module("chordalbench.algorithms").Graph
    # The two classes differ where another version of chordalbench is the subject.
    if under_test is Graph:
        return trusted_graph(graph.indptr.copy(), graph.indices.copy())
    return under_test.from_edges(graph.n, graph.edges())


def _graph_and_order(graph: Graph, order: Array | None) -> list[Any]:
    return [_own_graph(graph)] if order is None else [_own_graph(graph), order.copy()]


def _clique_tree(graph: Graph, order: Array | None) -> list[Any]:
    return [importlib.import_module("chordalbench.algorithms").clique_tree(_own_graph(graph))]


CONVERTERS: dict[str, Converter] = {
    "graph": _graph_and_order,
    "clique_tree": _clique_tree,
    "by_lex_bfs": lambda graph, _: [_own_graph(graph), "lex_bfs"],
    "one_thread": lambda graph, _: [_own_graph(graph), 1],
} | {name: convert for library in LIBRARIES for name, convert in library.inputs.items()}


class Input(Instance):
    """A function, and the way to make its arguments."""

    # Whether the arguments must be made in the very process that makes the call.
    is_made_late = False

    def __init__(self, subject: SubjectSpec[Function], source: Source, scratch: Path) -> None:
        super().__init__(source)
        self._subject = subject
        target = subject.target
        self.target = target
        self.function = load_function(target.address)
        self.keywords = {}
        for name, text in target.arguments.items():
            self.keywords[name] = subject.seed if text == SEED else ast.literal_eval(text)
        self.file = source_file(self.function)
        self.is_fresh = target.fresh
        self.kind = self._input_kind()
        is_foreign = any(self.kind in library.inputs for library in LIBRARIES)
        # Our own graphs are a few arrays. Any other input may give the collector much to walk.
        self.is_of_objects = is_foreign or bool(target.setup) or isinstance(source, Generated)

    @staticmethod
    def load(target: Function) -> None:
        load_function(target.address)

    def _input_kind(self) -> str:
        """Choose the key of CONVERTERS. A set-up gets the input, so its annotation comes first."""
        target = self.target
        if not target.infers_input:
            return target.input
        if target.setup:
            with self._running(target.setup, "set-up") as setup:
                if kind := wanted_input(setup):
                    return kind
        return wanted_input(self.function) or target.input

    @cached_property
    def order(self) -> Array:
        if self.target.order == "random":
            return np.random.default_rng(self._subject.seed).permutation(self.graph.n)
        if self.target.order == "perfect":
            return mcs(self.graph)
        if self.target.order == "min_degree":
            return min_degree(self.graph)
        return np.arange(self.graph.n)

    def arguments(self) -> list[Any]:
        arguments = self._converted()
        if not self.target.setup:
            return _unpacked(arguments, self.function, self.keywords)
        with self._running(self.target.setup, "set-up") as setup:
            # A set-up gets the input, and never an order.
            given = _unpacked(arguments[:1], setup, {})
            try:
                prepared = setup(*given)
            except Exception as error:
                raise failure_of(error, hint=_hint_on_type(error, given)) from None
        # The set-up may be there only for its side effects.
        if prepared is None and not takes_input(self.function, self.keywords):
            return []
        return list(prepared) if isinstance(prepared, tuple) else [prepared]

    def _converted(self) -> list[Any]:
        """Make the input, in the type that the function or its set-up takes."""
        if self._source is None:
            return []
        if isinstance(self._source, Generated) and not self.target.builtin:
            made = self.generate()
            # Only our own Graph is converted. Whatever else a generator makes is passed as it is.
            if is_ours(made) and self.kind != "graph":
                return CONVERTERS[self.kind](made, None)
            return [made]
        if self.arcs is not None:
            library = GRAPH_LIBRARIES.get(self.kind)
            if self.target.builtin or not (library and library.directed):
                raise no_directions()
            return [library.directed(self.graph.n, self.arcs)]
        if self.kind == "pajek_file":
            return [self._pajek_file()]
        return CONVERTERS[self.kind](self.graph, self.order if self.target.order else None)

    def require_fit(self, arguments: list[Any]) -> None:
        if fault := binding_fault(self.function, arguments, self.keywords):
            name = self._subject.name
            if self._source is None and not self.target.setup:
                raise bad_input(f"{name} needs an input ({fault}), but the study has no graphs")
            raise bad_input(f"{name} cannot take these arguments ({fault}); {_MORE_ARGUMENTS}")

    def release(self) -> None:
        """Tear the input down. Only a suite's benchmarks have anything to do here."""

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """Choose what to raise for an error of the subject's."""
        hint = self._hint(error, arguments)
        return failure_of(error, hint=hint) if hint else error

    def _hint(self, error: Exception, arguments: list[Any]) -> str:
        """Say which option would fix a call that was given the wrong thing."""
        if self.target.builtin:
            return ""
        is_about_arguments = re.search(r"(positional|keyword.*) argument", str(error))
        if isinstance(error, TypeError) and is_about_arguments:
            return f"; {_MORE_ARGUMENTS}"
        return _hint_on_type(error, arguments)

    def _pajek_file(self) -> str:
        if not isinstance(self._source, StoredGraph):
            raise bad_input("a reader needs a built-in family")
        path = Path(self._source.path).with_suffix(".net")
        if not path.exists():
            from ...datasets.files import write_graph

            write_graph(self.graph, path)
        return str(path)


_MORE_ARGUMENTS = "give others with --arg NAME=VALUE, or return them all from --setup"


def _unpacked(arguments: list[Any], function: Callable[..., Any], keywords: Any) -> list[Any]:
    """Spread a lone tuple into several arguments, if the function cannot take it as one."""
    is_tuple = len(arguments) == 1 and isinstance(arguments[0], tuple)
    if is_tuple and binding_fault(function, arguments, keywords):
        return list(arguments[0])
    return arguments


def _hint_on_type(error: Exception, arguments: list[Any]) -> str:
    """Say how to get another input, if the error is about the type of the first argument."""
    if "not implemented for" in str(error):  # networkx's words for a kind of graph
        return "; for another kind of graph, see --graph-class, or give a generator with --family"
    if not arguments or not isinstance(error, (AttributeError, TypeError, ValueError)):
        return ""
    given = type(arguments[0])
    is_its_attribute = isinstance(error, AttributeError) and error.obj is arguments[0]
    if not is_its_attribute and given.__name__ not in str(error):
        return ""
    library = given.__module__.partition(".")[0]
    return (
        f"; it was given a {library}.{given.__name__}, and --input networkx, igraph or scipy, "
        "or a generator in --family, gives it another type"
    )

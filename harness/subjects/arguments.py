"""A subject's arguments, built outside the measurement from a graph or by the user's generator."""

import ast
import importlib
import inspect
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
from ..targets.function import Function
from .instances import Instance, bad_input, graph_library_of, is_ours
from .loading import load_function, source_file
from .peers import GRAPH_LIBRARIES, LIBRARIES
from .peers.library import Converter
from .signatures import binding_fault, parameters_of, takes_input
from .specs import Generated, Source, StoredGraph, SubjectSpec


def _own_graph(graph: Graph) -> Any:
    """Copy a graph into the Graph class of the chordalbench that is under test."""
    under_test = importlib.import_module("chordalbench.algorithms").Graph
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

    is_made_late = False

    def __init__(self, subject: SubjectSpec[Function], source: Source, scratch: Path) -> None:
        super().__init__(source)
        self._subject = subject
        self.target = target = subject.target
        self.function = load_function(target.address)
        self.keywords = {name: ast.literal_eval(text) for name, text in target.arguments.items()}
        self.file = source_file(self.function)
        self.is_fresh = target.fresh
        self.kind = target.input
        if target.infers_input:
            self.kind = _wanted_type(self.function) or target.input
        is_foreign = any(self.kind in library.inputs for library in LIBRARIES)
        # Our own graphs are a few arrays. Any other input may give the collector much to walk.
        self.is_of_objects = is_foreign or bool(target.setup) or isinstance(source, Generated)

    @staticmethod
    def load(target: Function) -> None:
        load_function(target.address)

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
            prepared = setup(*_unpacked(arguments[:1], setup, {}))
        if prepared is None and not takes_input(self.function, self.keywords):
            return []
        return list(prepared) if isinstance(prepared, tuple) else [prepared]

    def _converted(self) -> list[Any]:
        """Make the input, in the type that the function or its set-up takes."""
        if self._source is None:
            return []
        if isinstance(self._source, Generated) and not self.target.builtin:
            made = self.generate()
            if is_ours(made) and self.kind != "graph":
                return CONVERTERS[self.kind](made, None)
            return [made]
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
        """Nothing of ours needs tearing down."""

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """Choose what to raise for an error of the subject's."""
        hint = self._hint(error, arguments)
        return failure_of(error, hint=hint) if hint else error

    def _hint(self, error: Exception, arguments: list[Any]) -> str:
        """Say which option would fix a call that was given the wrong thing."""
        text, first = str(error), next(iter(arguments), None)
        if self.target.builtin:
            return ""
        if isinstance(error, TypeError) and re.search(r"(positional|keyword.*) argument", text):
            return f"; {_MORE_ARGUMENTS}"
        if "not implemented for" in text:
            return "; for another kind of graph, give your own generator with --family"
        is_named = getattr(error, "obj", self) is first or type(first).__name__ in text
        if isinstance(error, (AttributeError, TypeError, ValueError)) and is_named:
            kind = f"{type(first).__module__.partition('.')[0]}.{type(first).__name__}"
            return (
                f"; it was given a {kind}, and --input networkx, igraph or scipy, "
                "or a generator in --family, gives it another type"
            )
        return ""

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
    """A tuple is the arguments, if the function cannot take it as one."""
    is_tuple = len(arguments) == 1 and isinstance(arguments[0], tuple)
    if is_tuple and binding_fault(function, arguments, keywords):
        return list(arguments[0])
    return arguments


def _wanted_type(function: Any) -> str | None:
    """The library that annotates a function's first parameter, or else the one that it is from."""
    for first in parameters_of(function)[:1]:
        annotation = getattr(first.annotation, "__forward_arg__", first.annotation)
        if isinstance(annotation, str):  # not run: the name may exist for type checkers alone
            name = re.split(r"\W", annotation.strip("'\""))[0]
            aliases = {"nx": "networkx", "ig": "igraph"}
            annotation = getattr(inspect.unwrap(function), "__globals__", {}).get(name)
            annotation = annotation or aliases.get(name, name)
            annotation = annotation.__name__ if inspect.ismodule(annotation) else annotation
        for each in (annotation, *getattr(annotation, "__args__", ())):
            library = (
                graph_library_of(each) if isinstance(each, type) else str(each).partition(".")[0]
            )
            if library in GRAPH_LIBRARIES:
                return library
    function = getattr(function, "func", function)  # a partial
    owner = getattr(function, "__objclass__", function)  # a native method
    module = (getattr(owner, "__module__", None) or "").partition(".")[0]
    return module if module in GRAPH_LIBRARIES else None

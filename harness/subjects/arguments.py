"""A subject's arguments, built outside the measurement from a graph or by the user's generator."""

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
from .instances import Instance, bad_input, graph_library_of, is_ours
from .loading import load_function, source_file
from .peers import GRAPH_LIBRARIES, LIBRARIES
from .peers.library import Converter
from .signatures import binding_fault, parameters_of, takes_input


def _own_graph(graph: Graph) -> Any:
    """A copy, in the Graph class of the chordalbench that is under test."""
    under_test = importlib.import_module("chordalbench.algorithms").Graph
    if under_test is Graph:
        return trusted_graph(graph.indptr.copy(), graph.indices.copy())
    return under_test.from_edges(graph.n, graph.edges())


CONVERTERS: dict[str, Converter] = {
    "graph": lambda graph, order: [_own_graph(graph), *([] if order is None else [order.copy()])],
    "clique_tree": lambda graph, _: [
        importlib.import_module("chordalbench.algorithms").clique_tree(_own_graph(graph))
    ],
    "by_lex_bfs": lambda graph, _: [_own_graph(graph), "lex_bfs"],
    "one_thread": lambda graph, _: [_own_graph(graph), 1],
} | {name: convert for library in LIBRARIES for name, convert in library.inputs.items()}


class Input(Instance):
    def __init__(self, subject: Any, source: Path | dict[str, Any] | None, seed: int) -> None:
        super().__init__(source)
        self._subject, self._seed = subject, seed
        self.function = function = load_function(subject.target)
        self.file, self.is_fresh = source_file(function), subject.fresh
        self.kind = (subject.infers_input and _wanted_type(function)) or subject.input
        is_foreign = any(self.kind in library.inputs for library in LIBRARIES)
        self.is_of_objects = is_foreign or bool(subject.setup) or isinstance(source, dict)

    @cached_property
    def order(self) -> Array:
        if self._subject.order == "random":
            return np.random.default_rng(self._seed).permutation(self.graph.n)
        search = {"perfect": mcs, "min_degree": min_degree}.get(self._subject.order)
        return search(self.graph) if search else np.arange(self.graph.n)

    def arguments(self) -> list[Any]:
        subject, source = self._subject, self._source
        if source is None:
            arguments = []
        elif isinstance(source, dict) and not subject.builtin:
            made = self.generate()
            is_converted = is_ours(made) and self.kind != "graph"
            arguments = CONVERTERS[self.kind](made, None) if is_converted else [made]
        elif self.kind == "pajek_file":
            arguments = [self._pajek_file()]
        else:
            arguments = CONVERTERS[self.kind](self.graph, self.order if subject.order else None)
        if not subject.setup:
            return _unpacked(arguments, self.function, subject.arguments)
        with self._running(subject.setup, "set-up") as setup:
            prepared = setup(*_unpacked(arguments[:1], setup, {}))
        if prepared is None and not takes_input(self.function, subject.arguments):
            return []
        return list(prepared) if isinstance(prepared, tuple) else [prepared]

    def require_fit(self, arguments: list[Any]) -> None:
        if fault := binding_fault(self.function, arguments, self._subject.arguments):
            name = self._subject.name
            if self._source is None and not self._subject.setup:
                raise bad_input(f"{name} needs an input ({fault}), but the study has no graphs")
            raise bad_input(f"{name} cannot take these arguments ({fault}); {_MORE_ARGUMENTS}")

    def release(self) -> None:
        """Nothing of ours needs tearing down."""

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """What to raise for an error of the subject's."""
        hint = self._hint(error, arguments)
        return failure_of(error, hint=hint) if hint else error

    def _hint(self, error: Exception, arguments: list[Any]) -> str:
        """Which option would fix a call that was given the wrong thing."""
        text, first = str(error), next(iter(arguments), None)
        if self._subject.builtin:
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
        if not isinstance(self._source, Path):
            raise bad_input("a reader needs a built-in family")
        if not (path := self._source.with_suffix(".net")).exists():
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

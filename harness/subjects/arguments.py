"""A subject's arguments, built outside the measurement from a graph or by the user's generator."""

import contextlib
import hashlib
import importlib
import inspect
import io
import pickle
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms import mcs, min_degree
from ...algorithms.compiler import Array
from ...algorithms.conversion import library_of
from ...algorithms.graph import Graph, as_graph, trusted_graph
from ..model.failures import CellFailure, failure_of
from .loading import load_function, source_file
from .peers import GRAPH_LIBRARIES, LIBRARIES
from .peers.library import Converter
from .seeding import seed_random
from .signatures import binding_fault, call_generator, parameters_of, takes_input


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


class Input:
    """`source` is a stored graph, a generator's `target`, `sizes` and `seed`, or None."""

    def __init__(self, subject: Any, source: Path | dict[str, Any] | None, seed: int) -> None:
        self._subject, self._source, self._seed = subject, source, seed
        self.function = function = load_function(subject.target)
        self.file, self.is_fresh = source_file(function), subject.fresh
        self.kind = (subject.infers_input and _wanted_type(function)) or subject.input
        is_foreign = any(self.kind in library.inputs for library in LIBRARIES)
        self.is_of_objects = is_foreign or bool(subject.setup) or isinstance(source, dict)
        self._facts: dict[str, Any] = {}

    @cached_property
    def graph(self) -> Graph:
        if isinstance(self._source, Path):
            with np.load(self._source) as stored:
                return trusted_graph(stored["indptr"], stored["indices"])
        made = self._generate()
        if _is_ours(made):
            return Graph.from_edges(made.n, made.edges())
        for library in GRAPH_LIBRARIES.values():
            if library.size and library.size(made):
                converted = as_graph(made)  # only networkx's functions answer in labels
                labels = converted.labels if hasattr(made, "nodes") else None
                return trusted_graph(converted.indptr, converted.indices, labels)
        cause = "a check, a built-in subject or a claim in f needs a graph"
        raise _bad_input(f"{cause}, not a {type(made).__name__}")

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
            made = self._generate()
            is_converted = _is_ours(made) and self.kind != "graph"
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

    def facts(self) -> dict[str, Any]:
        """The sample's fields, where the parent cannot know them."""
        return self._facts

    def require_repeatable(self) -> None:
        if isinstance(self._source, dict):
            prints = {fingerprint([self._generate()]) for _ in range(3)}
            if len(prints) > 1:
                raise _bad_input(
                    f"the generator {_short(self._source['target'])} is not "
                    "repeatable: the same n gave another input; take (n, seed) and use the seed",
                )

    def require_fit(self, arguments: list[Any]) -> None:
        if fault := binding_fault(self.function, arguments, self._subject.arguments):
            name = self._subject.name
            if self._source is None and not self._subject.setup:
                raise _bad_input(f"{name} needs an input ({fault}), but the study has no graphs")
            raise _bad_input(f"{name} cannot take these arguments ({fault}); {_MORE_ARGUMENTS}")

    def release(self) -> None:
        """Nothing of ours needs tearing down."""

    def failure(self, error: Exception, arguments: list[Any]) -> Exception:
        """What to raise for an error of the subject's."""
        hint = self._hint(error, arguments)
        return failure_of(error, hint=hint) if hint else error

    def _hint(self, error: Exception, arguments: list[Any]) -> str:
        """Which option would mend a call that was given the wrong thing."""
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

    def _generate(self) -> Any:
        assert isinstance(self._source, dict)
        sizes, seed = self._source["sizes"], self._source["seed"]
        with self._running(self._source["target"], "generator") as generator:
            made = call_generator(generator, sizes, seed)
        if not self._facts:
            found = (each.size and each.size(made) for each in GRAPH_LIBRARIES.values())
            of_graph = (made.n, made.m) if _is_ours(made) else next(filter(None, found), None)
            if of_graph:
                sizes = sizes | dict(zip("nm", of_graph, strict=True))
            self._facts = {"sizes": sizes, "graph": fingerprint([made])}
        return made

    @contextlib.contextmanager
    def _running(self, target: str, role: str) -> Iterator[Callable[..., Any]]:
        try:
            function = load_function(target)
            seed_random(self._source["seed"] if isinstance(self._source, dict) else 1)
            yield function
        except (Exception, SystemExit) as error:
            failure = failure_of(error)
            detail = f"the {role} {_short(target)} failed: {failure.detail}"
            raise _bad_input(detail, failure.status.replace("missing", "crashed")) from None

    def _pajek_file(self) -> str:
        if not isinstance(self._source, Path):
            raise _bad_input("a reader needs a built-in family")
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


def _bad_input(detail: str, status: str = "crashed") -> CellFailure:
    return CellFailure(status, detail, "input")


def fingerprint(arguments: list[Any]) -> str | None:
    """Equal for equal content, in any version of a library; None if that cannot be told."""

    def content(value: Any) -> Any:
        if _is_ours(value):
            return value.indptr.tobytes(), value.indices.tobytes()
        library = GRAPH_LIBRARIES.get(_library_of(type(value)) or "")
        is_graph = library and any(hasattr(value, each) for each in ("adjacency", "vs", "tocsr"))
        return library.content(value) if library and is_graph else value

    for is_fast in (True, False):  # fast ignores which objects are shared, but cannot take cycles
        pickler = pickle.Pickler(stream := io.BytesIO(), 4)
        pickler.fast = is_fast
        with contextlib.suppress(Exception):
            pickler.dump(list(map(content, arguments)))
            return hashlib.sha256(stream.getbuffer()).hexdigest()[:16]
    return None


def _is_ours(value: Any) -> bool:
    return type(value).__module__.endswith("algorithms.graph") and hasattr(value, "indptr")


def _library_of(kind: type) -> str | None:
    return next(iter(library_of(kind) & GRAPH_LIBRARIES.keys()), None)


def _short(target: str) -> str:
    return target.rpartition("/")[2]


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
            library = _library_of(each) if isinstance(each, type) else str(each).partition(".")[0]
            if library in GRAPH_LIBRARIES:
                return library
    function = getattr(function, "func", function)  # a partial
    owner = getattr(function, "__objclass__", function)  # a native method
    module = (getattr(owner, "__module__", None) or "").partition(".")[0]
    return module if module in GRAPH_LIBRARIES else None

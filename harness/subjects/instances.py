"""What a cell is measured on: a stored graph, or whatever the user's generator makes."""

import contextlib
import hashlib
import io
import pickle
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...algorithms.jit.compiler import Array
from ...algorithms.structures.conversion import library_of
from ...algorithms.structures.graph import Graph, as_graph, trusted_graph
from ..failures import CellFailure, Status, failure_of
from .loading import load_function
from .peers import GRAPH_LIBRARIES
from .seeding import seed_random
from .signatures import call_generator
from .specs import Generated, Source, StoredGraph


class Instance:
    """The input of a cell, before it is put in the form that the subject takes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        # Only a generated input has these, once it is made. The parent knows a stored graph's.
        self.sizes: dict[str, int] = {}
        self.fingerprint: str | None = None

    @cached_property
    def graph(self) -> Graph:
        if isinstance(self._source, StoredGraph):
            with np.load(self._source.path) as stored:
                return trusted_graph(stored["indptr"], stored["indices"])
        made = self.generate()
        if is_ours(made):
            # Its class may be that of another version of ours.
            return Graph.from_edges(made.n, made.edges())
        if _graph_size(made):
            converted = as_graph(made, names_vertices=False)
            # Only networkx's functions answer in labels.
            labels = converted.labels if hasattr(made, "nodes") else None
            return trusted_graph(converted.indptr, converted.indices, labels)
        cause = "a check, a built-in subject or a claim that uses f needs a graph"
        raise bad_input(f"{cause}, not a {type(made).__name__}")

    @cached_property
    def arcs(self) -> Array | None:
        """The arcs of a directed family's graph."""
        if not (isinstance(self._source, StoredGraph) and self._source.is_directed):
            return None
        with np.load(self._source.path) as stored:
            return stored["arcs"]

    @property
    def size_names(self) -> list[str]:
        return list(self.sizes) or ["n", "m"]

    def require_repeatable(self) -> None:
        if not isinstance(self._source, Generated):
            return
        if len({fingerprint([self.generate()]) for _ in range(3)}) > 1:
            raise bad_input(
                f"the generator {_short(self._source.generator)} is not "
                "repeatable: the same n gave another input; take (n, seed) and use the seed",
            )

    def generate(self) -> Any:
        source = self._source
        assert isinstance(source, Generated)
        with self._running(source.generator, "generator") as generator:
            made = call_generator(generator, source.sizes, source.seed)
        # The sizes are noted for the first input only.
        if not self.sizes:
            self.sizes = dict(source.sizes)
            if size := _graph_size(made):
                self.sizes["n"], self.sizes["m"] = size
            self.fingerprint = fingerprint([made])
        return made

    @contextlib.contextmanager
    def _running(self, address: str, role: str) -> Iterator[Callable[..., Any]]:
        """Load a generator or a set-up for the block, and blame it for any error there."""
        try:
            function = load_function(address)
            seed_random(self._source.seed if isinstance(self._source, Generated) else 1)
            yield function
        except (Exception, SystemExit) as error:
            failure = failure_of(error)
            detail = f"the {role} {_short(address)} failed: {failure.detail}"
            # "missing" would say that the subject itself is absent.
            status = "crashed" if failure.status == "missing" else failure.status
            raise bad_input(detail, status) from None


def _graph_size(value: Any) -> tuple[int, int] | None:
    """Count the vertices and the edges, if the value is a graph of a library that we know."""
    if is_ours(value):
        return value.n, value.m
    for library in GRAPH_LIBRARIES.values():
        if library.size and (size := library.size(value)):
            return size
    return None


def bad_input(detail: str, status: Status = "crashed") -> CellFailure:
    return CellFailure(status, detail, "input")


def no_directions() -> CellFailure:
    return bad_input(
        "only a function with --input networkx, igraph or scipy takes a directed graph"
    )


def fingerprint(arguments: list[Any]) -> str | None:
    """Hash the content of some inputs, alike in any version of a library. None if we cannot."""
    # The fast mode ignores which objects are shared, but cannot take cycles.
    for is_fast in (True, False):
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, 4)
        pickler.fast = is_fast
        with contextlib.suppress(Exception):
            pickler.dump(list(map(_content, arguments)))
            return hashlib.sha256(stream.getbuffer()).hexdigest()[:16]
    return None


def _content(value: Any) -> Any:
    if is_ours(value):
        return value.indptr.tobytes(), value.indices.tobytes()
    library = GRAPH_LIBRARIES.get(graph_library_of(type(value)) or "")
    # These tell a graph of networkx, igraph or SciPy from their other objects.
    if library and any(hasattr(value, each) for each in ("adjacency", "vs", "tocsr")):
        return library.content(value)
    return value


def is_ours(value: Any) -> bool:
    """Tell whether the value is a Graph of this chordalbench, or of one that is under test."""
    # Older versions define Graph in `algorithms.graph`.
    modules = ("algorithms.structures.graph", "algorithms.graph")
    return type(value).__module__.endswith(modules) and hasattr(value, "indptr")


def graph_library_of(kind: type) -> str | None:
    return next(iter(library_of(kind) & GRAPH_LIBRARIES.keys()), None)


def _short(address: str) -> str:
    return address.rpartition("/")[2]

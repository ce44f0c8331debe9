"""What a cell is measured on: a stored graph, or whatever the user's generator makes."""

import contextlib
import hashlib
import io
import pickle
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms.structures.conversion import library_of
from ...algorithms.structures.graph import Graph, as_graph, trusted_graph
from ..failures import CellFailure, failure_of
from .loading import load_function
from .peers import GRAPH_LIBRARIES
from .seeding import seed_random
from .signatures import call_generator


class Instance:
    """`source` is a stored graph, a generator's `target`, `sizes` and `seed`, or None."""

    def __init__(self, source: Path | dict[str, Any] | None) -> None:
        self._source = source
        self._facts: dict[str, Any] = {}

    @cached_property
    def graph(self) -> Graph:
        if isinstance(self._source, Path):
            with np.load(self._source) as stored:
                return trusted_graph(stored["indptr"], stored["indices"])
        made = self.generate()
        if is_ours(made):
            return Graph.from_edges(made.n, made.edges())
        for library in GRAPH_LIBRARIES.values():
            if library.size and library.size(made):
                converted = as_graph(made, names_vertices=False)
                # Only networkx's functions answer in labels.
                labels = converted.labels if hasattr(made, "nodes") else None
                return trusted_graph(converted.indptr, converted.indices, labels)
        cause = "a check, a built-in subject or a claim that uses f needs a graph"
        raise bad_input(f"{cause}, not a {type(made).__name__}")

    def facts(self) -> dict[str, Any]:
        """The sample's fields, where the parent cannot know them."""
        return self._facts

    def require_repeatable(self) -> None:
        if isinstance(self._source, dict):
            prints = {fingerprint([self.generate()]) for _ in range(3)}
            if len(prints) > 1:
                raise bad_input(
                    f"the generator {_short(self._source['target'])} is not "
                    "repeatable: the same n gave another input; take (n, seed) and use the seed",
                )

    def generate(self) -> Any:
        assert isinstance(self._source, dict)
        sizes, seed = self._source["sizes"], self._source["seed"]
        with self._running(self._source["target"], "generator") as generator:
            made = call_generator(generator, sizes, seed)
        if not self._facts:
            found = (each.size and each.size(made) for each in GRAPH_LIBRARIES.values())
            of_graph = (made.n, made.m) if is_ours(made) else next(filter(None, found), None)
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
            raise bad_input(detail, failure.status.replace("missing", "crashed")) from None


def bad_input(detail: str, status: str = "crashed") -> CellFailure:
    return CellFailure(status, detail, "input")


def fingerprint(arguments: list[Any]) -> str | None:
    """Equal for equal content, in any version of a library; None if that cannot be told."""

    def content(value: Any) -> Any:
        if is_ours(value):
            return value.indptr.tobytes(), value.indices.tobytes()
        library = GRAPH_LIBRARIES.get(graph_library_of(type(value)) or "")
        is_graph = library and any(hasattr(value, each) for each in ("adjacency", "vs", "tocsr"))
        return library.content(value) if library and is_graph else value

    for is_fast in (True, False):  # fast ignores which objects are shared, but cannot take cycles
        pickler = pickle.Pickler(stream := io.BytesIO(), 4)
        pickler.fast = is_fast
        with contextlib.suppress(Exception):
            pickler.dump(list(map(content, arguments)))
            return hashlib.sha256(stream.getbuffer()).hexdigest()[:16]
    return None


def is_ours(value: Any) -> bool:
    """Tell whether the value is a Graph of this chordalbench, or of one that is under test."""
    modules = ("algorithms.structures.graph", "algorithms.graph")
    return type(value).__module__.endswith(modules) and hasattr(value, "indptr")


def graph_library_of(kind: type) -> str | None:
    return next(iter(library_of(kind) & GRAPH_LIBRARIES.keys()), None)


def _short(target: str) -> str:
    return target.rpartition("/")[2]

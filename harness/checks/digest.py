"""Telling whether two answers are the same, whatever their types.

A list matches an array, 2 matches 2.0, and floats with a fraction match to 9 digits. A digest
covers all of an answer's content, or else names the types that it could not look into.
"""

import collections
import contextlib
import dataclasses
import functools
import hashlib
import itertools
import numbers
from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from ...algorithms.structures.conversion import library_of

_KNOWN_LIBRARIES = ("chordalbench", "networkx", "igraph", "scipy", "numpy")
_LARGEST_INTEGER = 2**63 - 1
_NUMBERS = (int, float, np.integer, np.floating, np.bool_)


@dataclasses.dataclass(frozen=True)
class Digest:
    value: str
    unread: str = ""  # the types of the parts whose content is left out
    # The earliest stored format that is sure to give an equal answer this value.
    since_format: int = 3


def answer_digest(answer: Any) -> Digest:
    reader = _Reader()
    try:
        value = reader.digest(answer)
    except RecursionError:  # it may hold itself
        reader = _Reader()
        value = hashlib.sha256(reader.leave_out(answer)).digest()
    return Digest(value.hex()[:20], ", ".join(sorted(reader.unread)), reader.since_format)


class _Reader:
    """A walk over a value that gives equal bytes exactly for equal content."""

    def __init__(self) -> None:
        self.unread: set[str] = set()
        self.since_format = 3  # it becomes 4 at any value that format 3 digested in another way

    def digest(self, value: Any) -> bytes:
        return hashlib.sha256(self._canonical(value)).digest()

    def _note_unread(self, value: Any) -> None:
        """Record that some of a value's content is not in the digest."""
        self.unread.add(type(value).__qualname__)

    def leave_out(self, value: Any) -> bytes:
        """Return a stand-in for a value that cannot be read at all."""
        self._note_unread(value)
        return self._tagged("unread")

    def _tagged(self, tag: str, *parts: Any) -> bytes:
        """Join the digests of a value's parts, behind a tag that says what kind of value it is.

        Only stored format 4 has tags, so the digest is marked as not comparable with older ones.
        """
        self.since_format = 4
        return f"@{tag}".encode() + b"".join(map(self.digest, parts))

    def _canonical(self, value: Any) -> bytes:
        if isinstance(value, np.generic):
            return self._numpy_scalar(value)
        if value is None or isinstance(value, (bool, str, bytes)):
            return repr(value).encode(errors="backslashreplace")
        if isinstance(value, numbers.Number):
            return self._number(value)
        if content := self._known_library(value):
            if type(value).__module__.partition(".")[0] not in _KNOWN_LIBRARIES:
                self._note_unread(value)  # a subclass of the user's may hold more
            return content
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return self._dataclass(value)
        if not isinstance(value, (Mapping, Set, Sequence, np.ndarray)):
            return self.leave_out(value)
        if _has_attributes(value):  # such as a subclass of list that keeps a total too
            self._note_unread(value)
        if isinstance(value, collections.OrderedDict):
            return self._tagged("ordered", *value.items())
        if isinstance(value, Mapping):
            return b"{" + b"".join(sorted(map(self.digest, value.items())))
        if isinstance(value, Set):
            return b"<" + b"".join(sorted(map(self.digest, value)))
        return self._sequence(value)

    def _numpy_scalar(self, value: np.generic) -> bytes:
        if value.dtype.kind in "mM":  # a time, which has a unit
            return self._tagged("time", str(value))
        if value.dtype.names:
            return self._tagged("record", {name: value[name] for name in value.dtype.names})  # type: ignore[index]
        plain = value.item()
        if isinstance(plain, np.generic):  # a long double
            return self._tagged("long", str(plain))
        return self._canonical(plain)

    def _number(self, value: Any) -> bytes:
        whole = self._whole(value)
        if whole is not None:
            return hex(whole).encode()
        if isinstance(value, float):
            return b"%.9g" % value
        return str(value).encode()

    def _whole(self, number: Any) -> int | None:
        """Return the integer that a number is, or that a float is to 9 digits."""
        if isinstance(number, (numbers.Integral, np.bool_)):
            return int(number)
        if not isinstance(number, (float, np.floating)):
            return None
        if float(number).is_integer():
            return int(number)
        rounded = float(f"{number:.9g}")
        if not rounded.is_integer():
            return None
        self.since_format = 4
        return int(rounded)

    def _sequence(self, values: Any) -> bytes:
        if isinstance(values, np.ndarray) and values.ndim == 0:
            return self._canonical(values[()])
        if len(values) == 0:
            return b"[]"
        table = self._integer_table(values)
        if table is not None:
            return b"%r" % (table.shape,) + hashlib.sha256(table.data).digest()
        if isinstance(values, np.ndarray):
            values = np.asarray(values)  # the rows of an np.matrix would be matrices again
        return b"[" + b"".join(map(self.digest, values))

    def _integer_table(self, values: Any) -> np.ndarray | None:
        """Make one array of nested sequences, if they are a rectangle of whole numbers."""
        if isinstance(values, np.ndarray) and values.dtype.kind in "iub":
            if values.max(initial=0) <= _LARGEST_INTEGER:
                return np.ascontiguousarray(values, np.int64)
            self.since_format = 4
            return None
        shape = [len(values)]
        items = list(np.asarray(values) if isinstance(values, np.ndarray) else values)
        while items and all(map(_is_plain_sequence, set(map(type, items)))):
            try:
                lengths = set(map(len, items))
            except TypeError:  # an array of no dimension
                return None
            if len(lengths) > 1:
                return None
            shape.append(lengths.pop())
            items = list(itertools.chain.from_iterable(items))
        kinds = set(map(type, items))
        # A timedelta64 is an integer to NumPy, but has a unit.
        if not all(issubclass(kind, _NUMBERS) and kind is not np.timedelta64 for kind in kinds):
            return None
        if not items or any(issubclass(kind, (float, np.floating)) for kind in kinds):
            items = [self._whole(item) for item in items]
            if None in items:
                return None
            self.since_format = 4
        with contextlib.suppress(OverflowError):
            return np.array(list(map(int, items)), np.int64).reshape(shape)  # type: ignore[arg-type]
        self.since_format = 4
        return None

    def _dataclass(self, value: Any) -> bytes:
        fields = {each.name: getattr(value, each.name, None) for each in dataclasses.fields(value)}
        if _has_attributes(value, beside=fields.keys()):
            self._note_unread(value)
        return self._tagged("fields", fields)

    def _known_library(self, value: Any) -> bytes | None:
        """Read a graph or a matrix. Its class may be that of any version of its library."""
        libraries = library_of(type(value))
        if "chordalbench" in libraries and hasattr(value, "indptr"):
            labels = getattr(value, "labels", range(value.n))
            return self._tagged("graph", value.indptr, value.indices, labels)
        if "chordalbench" in libraries and hasattr(value, "begins"):  # VertexSets
            return self._canonical((value.members, value.begins, value.ends))
        if "networkx" in libraries and hasattr(value, "adjacency"):
            rows = {node: dict(row) for node, row in value.adjacency()}
            kind = (value.is_directed(), value.is_multigraph())
            return self._tagged("networkx", kind, value.graph, dict(value.nodes(data=True)), rows)
        if "networkx" in libraries and isinstance(value, Mapping):  # a view of nodes or edges
            return b"{" + b"".join(sorted(map(self.digest, value.items())))
        if "igraph" in libraries and hasattr(value, "get_edgelist"):
            return self._igraph(value)
        if "scipy" in libraries and hasattr(value, "tocoo"):
            return self._sparse_matrix(value)
        if isinstance(value, np.ma.MaskedArray):
            return self._tagged("masked", value.tolist())
        return None

    def _igraph(self, graph: Any) -> bytes:
        own = {name: graph[name] for name in graph.attributes()}
        of_vertices = {name: graph.vs[name] for name in graph.vs.attributes()}
        edges = sorted(graph.get_edgelist())
        # The edges may be listed in any order, so each attribute is tied to the ends of its edge.
        of_edges = {}
        for name in graph.es.attributes():
            pairs = zip(graph.get_edgelist(), graph.es[name], strict=True)
            of_edges[name] = sorted(map(self.digest, pairs))
        kind = (graph.is_directed(), graph.vcount())
        return self._tagged("igraph", kind, own, of_vertices, edges, of_edges)

    def _sparse_matrix(self, matrix: Any) -> bytes:
        """Read the entries that are not zero, however they are stored."""
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        axes = np.array(getattr(entries, "coords", None) or (entries.row, entries.col))
        order = np.lexsort(axes)
        return self._tagged("sparse", matrix.shape, axes[:, order], entries.data[order])


def _is_plain_sequence(kind: type) -> bool:
    """Tell whether objects of this type hold their items and nothing else."""
    if kind is np.ndarray:
        return True
    is_text = issubclass(kind, (str, bytes))
    return issubclass(kind, Sequence) and not is_text and not _may_have_attributes(kind)


def _may_have_attributes(kind: type) -> bool:
    # The offset is 0 for a type whose instances have no `__dict__`.
    return kind.__dictoffset__ != 0 or bool(_slots_of(kind))


def _slots_of(kind: type) -> list[str]:
    slots = (vars(base).get("__slots__", ()) for base in kind.__mro__)
    return [name for each in slots for name in ([each] if isinstance(each, str) else each)]


def _has_attributes(value: Any, beside: Set[str] = frozenset()) -> bool:
    """Tell whether a value holds attributes beside these. A cached property does not count."""
    kind = type(value)
    if kind.__module__ in (
        "builtins",
        "collections",
        "numpy",
    ):  # their attributes only hold the items
        return False
    names = {*getattr(value, "__dict__", ()), *_slots_of(kind)} - beside
    return any(
        not name.startswith("__")
        and not isinstance(getattr(kind, name, None), functools.cached_property)
        for name in names
    )

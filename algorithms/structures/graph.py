"""The immutable graph that every algorithm shares."""

import operator
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..jit.compiler import Array
from . import conversion, primal
from .capacity import MAX_VERTICES, require_edges, require_memory
from .rows import build_rows, list_edges

GraphLike = Any  # a Graph, or anything else that as_graph takes
_POSITIONS = (
    "this graph's nodes are integers, but not 0..n-1 in order; orders and answers hold positions "
    "in list(G), and not nodes. Convert it with Graph.from_networkx(G), whose labels are the nodes"
)


class Graph:
    """A simple undirected graph on the vertices 0..n-1, in compressed sparse rows.

    The neighbours of v are `indices[indptr[v]:indptr[v + 1]]`, ascending. Both arrays are
    read-only uint32, so a graph takes 8 bytes an edge and 4 a vertex. Build one with
    `from_edges`, or convert one with `from_networkx` and the like.

    >>> g = Graph.from_edges(3, [(0, 1), (1, 0), (1, 2), (2, 2)])
    >>> g.n, g.m, g.neighbors(1).tolist()
    (3, 2, [0, 2])
    """

    __slots__ = ("_indices", "_indptr", "_labels", "_states")
    _indices: Array
    _indptr: Array
    _labels: Sequence[Hashable] | None
    _states: tuple[int, ...] | None

    def __init__(self) -> None:
        raise TypeError("use Graph.from_edges, Graph.from_networkx or Graph.from_scipy")

    @classmethod
    def from_edges(
        cls, n: int, edges: Iterable[Any], labels: Sequence[Hashable] | None = None
    ) -> "Graph":
        """Build a graph from pairs of vertices, dropping loops and repeats. O(n + m)."""
        n = operator.index(n)
        if not 0 <= n <= MAX_VERTICES:
            raise InputError(f"n must be between 0 and {MAX_VERTICES:,}, not {n}")
        if labels is not None:
            labels = labels if isinstance(labels, range) else tuple(labels)
            if len(labels) != n:
                raise InputError(f"{len(labels)} labels were given for {n} vertices")
        require_memory(12 * n, f"a graph of {n:,} vertices")
        return trusted_graph(*build_rows(n, _checked_pairs(n, edges)), labels)

    @classmethod
    def from_cliques(cls, cliques: Iterable[Iterable[Hashable]]) -> "Graph":
        """Build the primal graph of scopes, clauses or hyperedges: each becomes a clique.

        Their members become `labels`, in the order in which they first appear. Integers are sorted.

        >>> g = Graph.from_cliques(["abc", "cd", "e"])
        >>> g.n, g.m, g.labels
        (5, 4, ('a', 'b', 'c', 'd', 'e'))
        """
        return cls.from_edges(*primal.of_cliques(cliques))

    @classmethod
    def from_networkx(cls, graph: Any) -> "Graph":
        """Number the nodes in their own order and keep them as `labels`. Directions are dropped."""
        return cls.from_edges(*conversion.of_networkx(graph))

    @classmethod
    def from_igraph(cls, graph: Any) -> "Graph":
        """Convert a graph of igraph.

        The vertices keep their numbers; any `name` becomes `labels`.
        """
        return cls.from_edges(*conversion.of_igraph(graph))

    @classmethod
    def from_scipy(cls, matrix: Any) -> "Graph":
        """Build the graph of the pattern of A + Aᵀ, for a square sparse matrix.

        A stored zero counts as an entry. NaN and the padding of blocks and diagonals do not.
        """
        if hasattr(matrix, "tocoo"):
            return cls.from_edges(*conversion.of_sparse(matrix))
        return cls.from_numpy(matrix)

    @classmethod
    def from_numpy(cls, matrix: Any) -> "Graph":
        """Build the graph of A + Aᵀ, for a square array. Zero, NaN and infinity are no edges."""
        return cls.from_edges(*conversion.of_dense(matrix))

    @classmethod
    def from_pandas(
        cls, frame: Any, source: Hashable | None = None, target: Hashable | None = None
    ) -> "Graph":
        """Convert an adjacency matrix with the same names on both axes, or a table of edges."""
        ends = None if source is None and target is None else (source, target)
        return cls.from_edges(*conversion.of_frame(frame, ends))

    def to_igraph(self) -> Any:
        """Convert to an igraph.Graph with the same vertex numbers, and any `labels` as `name`."""
        import igraph

        graph = igraph.Graph(self.n, self.edges().tolist())
        if self.labels != range(self.n):
            graph.vs["name"] = list(self.labels)
        return graph

    def to_networkx(self) -> Any:
        """Convert to a networkx.Graph whose nodes are `labels`. Repeated labels get a number."""
        import networkx

        labels = distinct_labels(self.labels)
        graph = networkx.Graph()
        graph.add_nodes_from(labels)
        ends = self.edges().T.tolist()
        if labels != range(self.n):
            ends = [map(labels.__getitem__, column) for column in ends]
        graph.add_edges_from(zip(*ends, strict=True))
        return graph

    def to_scipy(self) -> Any:
        """Return the symmetric adjacency matrix, as a scipy.sparse.csr_array of ones."""
        from scipy.sparse import csr_array

        index = np.int32 if 2 * self.m < 2**31 else np.int64
        parts = (np.ones(2 * self.m), self._indices.astype(index), self._indptr.astype(index))
        return csr_array(parts, shape=(self.n, self.n))

    @property
    def n(self) -> int:
        return len(self._indptr) - 1

    @property
    def m(self) -> int:
        return len(self._indices) // 2

    @property
    def indptr(self) -> Array:
        return self._indptr

    @property
    def indices(self) -> Array:
        return self._indices

    @property
    def labels(self) -> Sequence[Any]:
        """What each vertex is called where it came from; 0..n-1 if it came from nowhere."""
        return range(self.n) if self._labels is None else self._labels

    @property
    def states(self) -> tuple[int, ...] | None:
        """How many states each vertex has, if the graph was read from a model that says so."""
        return self._states

    def neighbors(self, v: int) -> Array:
        """Return the neighbours of v, ascending, as a read-only int32 array. O(1)."""
        if not 0 <= operator.index(v) < self.n:
            raise InputError(f"vertex {v} is out of range: the graph has {self.n} vertices")
        return self._indices[self._indptr[v] : self._indptr[v + 1]].view(np.int32)

    def edges(self) -> Array:
        """Return an (m, 2) array with each edge once, smaller end first, sorted. O(n + m)."""
        return list_edges(self._indptr, self._indices)

    def __eq__(self, other: object) -> bool:
        """Graphs are equal when they have the same vertices and edges, whatever their labels."""
        return (
            isinstance(other, Graph)
            and np.array_equal(self._indptr, other._indptr)
            and np.array_equal(self._indices, other._indices)
        )

    def __hash__(self) -> int:
        return hash((self.n, self.m, self._indices[:64].tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return trusted_graph, (self._indptr, self._indices, self._labels, self._states)

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"


def as_graph(graph: Any, names_vertices: bool = True) -> Graph:
    """Convert any supported object to a Graph, with its vertices numbered in their own order.

    `names_vertices` says whether the algorithm takes or gives vertex numbers.
    """
    if isinstance(graph, Graph):
        return graph
    libraries = conversion.library_of(type(graph))
    shape = getattr(graph, "shape", ())
    if "networkx" in libraries and hasattr(graph, "is_directed"):
        converted = Graph.from_networkx(graph)
        if names_vertices and _may_pass_for_positions(converted.labels):
            warnings.warn(_POSITIONS, stacklevel=3)
        return converted
    if "igraph" in libraries and hasattr(graph, "vcount"):
        return Graph.from_igraph(graph)
    if "scipy" in libraries and hasattr(graph, "tocoo"):
        return Graph.from_scipy(graph)
    if "pandas" in libraries and hasattr(graph, "columns"):
        return Graph.from_pandas(graph)
    # A 2 × 2 array is refused, since it could as well be two edges.
    if isinstance(graph, np.ndarray) and len(shape) == 2 and shape[0] == shape[1] != 2:
        return Graph.from_numpy(graph)
    raise TypeError(
        f"expected a graph, not this {type(graph).__name__}: use Graph.from_edges(n, edges) for "
        "pairs of vertices, or Graph.from_numpy for an adjacency matrix; graphs of networkx and "
        "igraph, sparse matrices and DataFrames are taken as they are"
    )


def _may_pass_for_positions(nodes: Sequence[Hashable]) -> bool:
    are_integers = all(isinstance(node, (int, np.integer)) for node in nodes)
    return are_integers and any(node != position for position, node in enumerate(nodes))


def trusted_graph(
    indptr: Array,
    indices: Array,
    labels: Sequence[Hashable] | None = None,
    states: tuple[int, ...] | None = None,
) -> Graph:
    """Wrap rows that are already symmetric, sorted and simple."""
    graph = object.__new__(Graph)
    indptr.flags.writeable = False
    indices.flags.writeable = False
    graph._indptr = indptr
    graph._indices = indices
    graph._labels = labels
    graph._states = states
    return graph


def distinct_labels(labels: Sequence[Any]) -> Sequence[Any]:
    """Add " #" and the vertex's number, counted from 1, to each label that is repeated."""
    while not isinstance(labels, range):  # a new label may itself be a repeat
        uses = Counter(labels)
        if len(uses) == len(labels):
            break
        labels = [f"{name} #{v}" if uses[name] > 1 else name for v, name in enumerate(labels, 1)]
    return labels


def check_range(vertices: Array, n: int) -> None:
    for extreme in (vertices.min(), vertices.max()):
        if not 0 <= extreme < n:
            raise InputError(f"vertex {extreme} is out of range: the graph has {n} vertices")


def _checked_pairs(n: int, edges: Iterable[Any]) -> Array:
    try:
        pairs = np.asarray(edges if isinstance(edges, np.ndarray) else list(edges))
    except ValueError:
        raise InputError("edges must be pairs of integers") from None
    if pairs.shape[:1] == (0,):
        return np.empty((0, 2), np.uint32)
    if pairs.ndim != 2 or pairs.shape[1] != 2 or pairs.dtype.kind not in "iu":
        raise InputError("edges must be pairs of integers")
    check_range(pairs, n)
    require_edges(len(pairs), "the graph")
    return np.ascontiguousarray(pairs, np.int32).view(np.uint32)

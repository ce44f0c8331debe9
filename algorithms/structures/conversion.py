"""Other libraries' graphs as (n, edges, labels). None of the libraries is imported for it."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..errors import InputError

Parts = tuple[int, Any, Sequence[Hashable] | None]

_END_COLUMNS = (("source", "target"), ("from", "to"), ("src", "dst"))


def library_of(kind: type) -> set[str]:
    """Name the libraries that a class and its bases come from."""
    return {each.__module__.partition(".")[0] for each in kind.__mro__}


def of_networkx(graph: Any) -> Parts:
    number = {node: index for index, node in enumerate(graph)}
    return len(number), [(number[u], number[v]) for u, v in graph.edges()], tuple(number)


def of_igraph(graph: Any) -> Parts:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else None
    return graph.vcount(), graph.get_edgelist(), names


def of_sparse(matrix: Any) -> Parts:
    """Convert a sparse matrix. A stored zero is an entry, unless it pads a block or a diagonal."""
    _require_square(matrix.shape)
    entries = matrix.tocoo()
    is_entry = entries.data == entries.data  # false for NaN alone
    if matrix.format in ("bsr", "dia"):
        is_entry &= entries.data != 0
    return matrix.shape[0], np.column_stack((entries.row, entries.col))[is_entry], None


def of_dense(matrix: Any) -> Parts:
    entries = np.ma.filled(matrix, 0) if np.ma.isMaskedArray(matrix) else np.asarray(matrix)
    _require_square(entries.shape)
    if entries.dtype.kind not in "biufc":
        raise InputError(f"an adjacency matrix holds numbers, not {entries.dtype}")
    return len(entries), np.argwhere((entries != 0) & np.isfinite(entries)), None


def of_frame(frame: Any, ends: tuple[Hashable, Hashable] | None) -> Parts:
    """Convert a DataFrame. Unless ends are given, the same names on both axes mean a matrix."""
    columns = list(frame.columns)
    is_square = len(frame) == len(columns) == len(set(columns)) and set(frame.index) == set(columns)
    if ends is None and is_square:
        return _of_matrix_frame(frame)
    ends = ends or _end_columns(columns)
    if ends is None or not set(ends) <= set(columns):
        raise InputError(
            "a DataFrame must be an adjacency matrix with the same names on both axes, or have "
            "two columns of ends: name them, as in Graph.from_pandas(frame, 'source', 'target')"
        )
    return _of_edge_frame(frame[list(ends)])


def _of_matrix_frame(frame: Any) -> Parts:
    # A 2 × 2 frame with pandas's default names could as well be two edges. It is taken for a
    # matrix only if it holds nothing but 0 and 1.
    if list(frame.columns) == [0, 1] and not np.isin(frame.to_numpy(), (0, 1)).all():
        raise InputError("this is a 2 × 2 matrix or two edges; use from_numpy, or name the columns")
    try:
        entries = frame.loc[:, list(frame.index)].to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError("an adjacency matrix holds numbers") from None
    n, edges, _ = of_dense(entries)
    return n, edges, tuple(frame.index)


def _of_edge_frame(pairs: Any) -> Parts:
    """Convert two columns of ends. A row that lacks one end gives a vertex, but no edge."""
    is_known = pairs.notna().to_numpy()
    names = pairs.to_numpy(object)
    number = {name: v for v, name in enumerate(dict.fromkeys(names[is_known]))}
    edges = [(number[u], number[v]) for u, v in names[is_known.all(axis=1)]]
    return len(number), edges, tuple(number)


def _end_columns(columns: list[Hashable]) -> tuple[Hashable, Hashable] | None:
    """Find the two columns that hold the ends: by their usual names, or as the only two."""
    lowered = {str(name).lower(): name for name in columns}
    for source, target in _END_COLUMNS:
        if source in lowered and target in lowered:
            return lowered[source], lowered[target]
    if len(columns) == 2:
        return columns[0], columns[1]
    return None


def _require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, not of shape {shape}")

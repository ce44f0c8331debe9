"""SciPy's sparse matrices, as inputs."""

from typing import Any

import numpy as np

from ....algorithms.jit.compiler import Array
from .library import Library


def _size(matrix: Any) -> tuple[int, int] | None:
    """Return a matrix's numbers of vertices and edges. A symmetric one holds each edge twice."""
    if not hasattr(matrix, "tocsr") or len(matrix.shape) != 2:
        return None
    rows = matrix.tocsr(copy=True)
    if rows.shape[0] == rows.shape[1] and not (rows != rows.T).nnz:
        # A loop is stored only once, so it is added again before halving.
        return rows.shape[0], int(rows.nnz + (rows.diagonal() != 0).sum()) // 2
    return rows.shape[0], int(rows.nnz)


def _directed(n: int, arcs: Array) -> Any:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(arcs)), arcs.T.astype(np.int32)), shape=(n, n))


def _content(matrix: Any) -> Any:
    rows = matrix.tocsr()
    return matrix.format, rows.shape, rows.indptr, rows.indices, rows.data


LIBRARY = Library(
    "scipy",
    extra=None,
    inputs={"scipy": lambda graph, order: [graph.to_scipy()]},
    size=_size,
    content=_content,
    directed=_directed,
)

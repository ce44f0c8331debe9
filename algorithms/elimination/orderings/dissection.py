"""Nested dissection, by METIS."""

import importlib
import importlib.util
from typing import Any

import numpy as np

from ...errors import InputError
from ...jit.compiler import Array
from ...structures.graph import Graph, GraphLike, as_graph


def nested_dissection(graph: GraphLike) -> Array:
    """Find METIS's order, which puts small separators last. It needs pymetis.

    It suits meshes, where it gives less fill and a far lower tree than `min_degree`.
    """
    graph = as_graph(graph)
    if not has_metis():
        raise InputError("nested_dissection needs pymetis; run `pip install pymetis`")
    if not graph.m:  # METIS cannot take that
        return np.arange(graph.n, dtype=np.int32)
    order, _ = importlib.import_module("pymetis").nested_dissection(metis_adjacency(graph))
    return np.array(order, np.int32)


def has_metis() -> bool:
    return importlib.util.find_spec("pymetis") is not None


def metis_adjacency(graph: Graph) -> Any:
    pymetis = importlib.import_module("pymetis")
    index = pymetis.zero_copy_dtype()
    return pymetis.CSRAdjacency(graph.indptr.astype(index), graph.indices.astype(index))

"""goatd's tree decompositions."""

import importlib
from typing import Any

from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph
from .library import Library


def _convert(graph: Graph, order: Array | None) -> list[Any]:
    return [
        importlib.import_module("goatd").Graph(graph.n, list(map(tuple, graph.edges().tolist())))
    ]


# fmt: off
LIBRARY = Library(
    "goatd",
    inputs={"goatd": _convert},
    subjects=[
        {"name": "goatd.minfill", "about": "goatd's minimum fill", "check": "order",
         "input": "goatd", "address": "goatd:decompose", "arguments": {"order": "'minfill'"}},
        {"name": "goatd.portfolio", "about": "goatd's default; args can set its budget_ms",
         "check": "order", "input": "goatd", "address": "goatd:decompose"},
    ],
)
# fmt: on

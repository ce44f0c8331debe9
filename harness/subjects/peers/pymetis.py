"""METIS, through pymetis."""

import importlib
from typing import Any

from ....algorithms.elimination.orderings.dissection import metis_adjacency
from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph
from .library import Library


def convert(graph: Graph, order: Array | None = None) -> list[Any]:
    return [metis_adjacency(graph)]


def nested_dissection(adjacency: Any) -> Any:
    return importlib.import_module("pymetis").nested_dissection(adjacency)[0]


# fmt: off
LIBRARY = Library(
    "pymetis",
    inputs={"pymetis": convert},
    subjects=[
        {"name": "metis.nested_dissection", "about": "METIS's nested dissection", "check": "order",
         "input": "pymetis", "address": f"{__name__}:nested_dissection"},
    ],
)
# fmt: on

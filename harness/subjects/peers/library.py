"""What the harness must know of another library."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ....algorithms.jit.compiler import Array
from ....algorithms.structures.graph import Graph

Converter = Callable[[Graph, Array | None], list[Any]]  # a graph and any order, to arguments


@dataclass(frozen=True)
class Library:
    """A peer library. Every worker imports its file, so the library itself is imported late."""

    module: str
    extra: str | None = "peers"  # the extra of ours that installs it
    inputs: dict[str, Converter] = field(default_factory=dict)
    subjects: list[dict[str, Any]] = field(
        default_factory=list
    )  # the arguments of `builtin._builtin`
    # For a library whose graphs a user's function may take. Its input is named after the module.
    size: Callable[[Any], tuple[int, int] | None] | None = None  # None for any other object
    content: Callable[[Any], Any] = lambda graph: graph  # all that a function could change
    directed: Callable[[int, Array], Any] | None = None  # makes a graph of n vertices and some arcs

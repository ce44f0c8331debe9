"""Everything that `analyze` says about one graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from .. import algorithms
from ..algorithms import CliqueTree, Graph, InputError, NotChordalError
from ..algorithms.compiler import Array
from ..algorithms.components import component_roots
from ..algorithms.errors import unknown
from ..algorithms.fill_count import filled_shape
from ..algorithms.graph import distinct_labels
from ..datasets.files import Reading, write_graph
from ..datasets.folders import atomic_file, write_text
from ..datasets.formats import tree_decomposition
from ..datasets.spreadsheet import guard_cell

LINEAR_ORDERINGS: dict[str, Callable[[Graph], Array]] = {
    "file": lambda graph: np.arange(graph.n),
    "mcs": algorithms.mcs,
    "lex_bfs": algorithms.lex_bfs,
}
ORDERINGS = LINEAR_ORDERINGS | {"lex_m": algorithms.lex_m, "mcs_m": algorithms.mcs_m}


def find_ordering(name: str) -> Callable[[Graph], Array]:
    if name not in ORDERINGS:
        raise unknown("ordering", name, ORDERINGS)
    return ORDERINGS[name]


@dataclass
class Analysis:
    reading: Reading
    minimal: bool = False  # try the O(nm) orderings too
    ordering: str | None = None  # for what is written; by default the one with the least fill

    def __post_init__(self) -> None:
        if self.ordering is not None:
            find_ordering(self.ordering)
        self.graph = self.reading.graph
        self.labels: Sequence[Any] = distinct_labels(self.graph.labels)

    @cached_property
    def proof(self) -> CliqueTree | Array:
        """The clique tree, or a hole."""
        try:
            return algorithms.clique_tree(self.graph)
        except NotChordalError as error:
            return error.hole

    @cached_property
    def orders(self) -> dict[str, Array]:
        names = [*(ORDERINGS if self.minimal else LINEAR_ORDERINGS), *filter(None, [self.ordering])]
        return {name: ORDERINGS[name](self.graph) for name in dict.fromkeys(names)}

    @cached_property
    def shapes(self) -> dict[str, dict[str, int]]:
        return {
            name: filled_shape(self.graph, order)._asdict() for name, order in self.orders.items()
        }

    @cached_property
    def chosen(self) -> str:
        return self.ordering or min(self.shapes, key=lambda name: self.shapes[name]["fill"])

    @cached_property
    def filled(self) -> Graph:
        return algorithms.complete(self.graph, self.orders[self.chosen])

    def named(self, vertices: Array) -> list[Any]:
        return [self.labels[v] for v in vertices.tolist()]

    def as_json(self, most: int | None = None) -> dict[str, Any]:
        """With `most`, only that many of the largest cliques and separators are listed."""
        graph, reading = self.graph, self.reading
        roots = component_roots(graph.n, graph.edges())
        facts: dict[str, Any] = {
            "format": reading.format,
            "n": graph.n,
            "m": graph.m,
            "components": int(np.count_nonzero(roots == np.arange(graph.n))),
            "loops_dropped": reading.loops,
            "repeats_dropped": reading.repeats,
            "notices": reading.notices,
            "chordal": isinstance(self.proof, CliqueTree),
        }
        if not isinstance(self.proof, CliqueTree):
            return facts | {
                "interval": False,
                "hole": self.named(self.proof),
                "orderings": self.shapes,
            }
        facts |= {
            "interval": algorithms.interval_model(graph) is not None,
            "treewidth": self.proof.treewidth,
            "largest_clique": self.proof.treewidth + 1,
            "maximal_cliques": len(self.proof.cliques),
            "minimal_separators": len(self.proof.separators),
        }
        for key, sets in (("cliques", self.proof.cliques), ("separators", self.proof.separators)):
            largest_first = np.argsort(-sets.sizes, kind="stable")[:most]
            facts[key] = [self.named(np.sort(sets[index])) for index in largest_first]
        return facts

    def write_order(self, path: Path) -> None:
        names = (
            " ".join(str(label).splitlines()) for label in self.named(self.orders[self.chosen])
        )
        guard = guard_cell if path.suffix.lower() in (".csv", ".tsv") else str
        write_text(path, "".join(f"{guard(name)}\n" for name in names))

    def write_filled(self, path: Path) -> None:
        write_graph(self.filled, path)

    def write_decomposition(self, path: Path) -> None:
        tree = algorithms.clique_tree(self.filled)
        with atomic_file(path) as stream:
            tree_decomposition.write(tree, stream)

    def draw(self, path: Path) -> None:
        from ..reports.views.drawing import MOST_VERTICES, draw_graph

        if self.graph.n > MOST_VERTICES:
            raise InputError(
                f"{self.graph.n} vertices are too many to draw; the limit is {MOST_VERTICES}"
            )
        draw_graph(self.graph, [str(label) for label in self.labels], self.proof, path)

"""Everything that `analyze` says about one graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ... import algorithms
from ...algorithms import CliqueTree, Graph, InputError
from ...algorithms.elimination.fill_count import filled_shape
from ...algorithms.elimination.minimal_fill import min_degree_minimal
from ...algorithms.elimination.optimization.bounds import prove
from ...algorithms.elimination.optimization.clock import Clock
from ...algorithms.elimination.optimization.facts import GraphFacts
from ...algorithms.elimination.optimization.parts import GOALS, Problem
from ...algorithms.elimination.optimization.search import search
from ...algorithms.elimination.orderings.dissection import has_metis
from ...algorithms.elimination.table_sizes import checked_states
from ...algorithms.errors import unknown
from ...algorithms.jit.compiler import Array
from ...algorithms.structures.components import component_roots
from ...algorithms.structures.graph import distinct_labels
from ...datasets.files import Reading, write_graph
from ...datasets.folders import atomic_file, write_text
from ...datasets.formats import tree_decomposition
from ...datasets.spreadsheet import guard_cell

ORDERINGS: dict[str, Callable[[Graph], Array]] = {
    "file": lambda graph: np.arange(graph.n),
    "mcs": algorithms.mcs,
    "lex_bfs": algorithms.lex_bfs,
    "lex_m": algorithms.lex_m,
    "mcs_m": algorithms.mcs_m,
    "min_degree": algorithms.min_degree,
    "low_tree": algorithms.low_tree,
    "min_degree_minimal": min_degree_minimal,
    "min_fill": algorithms.min_fill,
    "nested_dissection": algorithms.nested_dissection,
    "min_height": lambda graph: algorithms.min_height_tree(graph).order,
}
# The steps of the progress bar: each ordering, and then each goal's bound.
_STEPS = [*ORDERINGS, *GOALS]
_MOST_FILL = 5_000_000  # of min_degree, for the orderings that build the fill to be tried unasked
OPTIMIZED = "optimized"  # the name of the order that `Analysis.optimize` finds


def find_ordering(name: str) -> Callable[[Graph], Array]:
    if name not in ORDERINGS:
        raise unknown("ordering", name, ORDERINGS)
    return ORDERINGS[name]


def order_line(label: Any, suffix: str) -> str:
    """Write a vertex's label as a line of a file that holds an order."""
    name = " ".join(str(label).splitlines())
    return guard_cell(name) if suffix.lower() in (".csv", ".tsv") else name


@dataclass
class Analysis:
    reading: Reading
    minimal: bool = False  # try the O(nm) orderings too
    ordering: str | None = None  # for what is written; by default the best for the goal
    goal: str = "fill"
    report: Callable[..., None] = lambda *_: None  # takes a step's name and the share done

    def __post_init__(self) -> None:
        if self.ordering is not None:
            find_ordering(self.ordering)
        if self.goal not in GOALS:
            raise unknown("goal", self.goal, GOALS)
        self.graph = self.reading.graph
        if self.goal == "tables" and self.graph.states is None:
            raise InputError("tables need a model that has its variables' states: BIF or UAI")
        self.facts = GraphFacts(self.graph)
        self._problems = {goal: Problem(self.graph, goal) for goal in GOALS if goal != "tables"}
        if self.graph.states is not None:
            states = checked_states(self.graph, None)
            self._problems["tables"] = Problem(self.graph, "tables", states)
        self.labels: Sequence[Any] = distinct_labels(self.graph.labels)
        self._proved: dict[str, int] = {}  # each goal's lower bound

    @cached_property
    def proof(self) -> CliqueTree | Array:
        """The clique tree, or a hole."""
        return self.facts.clique_tree or np.asarray(algorithms.find_hole(self.graph))

    @cached_property
    def orders(self) -> dict[str, Array]:
        graph = self.graph
        names = ["file", "mcs", "lex_bfs"]
        if self.minimal:
            names += ["lex_m", "mcs_m"]
        names += ["min_degree", "low_tree"]
        orders = {name: self._order(name) for name in names}
        if self.minimal or algorithms.fill_size(graph, orders["min_degree"]) <= _MOST_FILL:
            names += ["min_degree_minimal", "min_fill"]
        if has_metis():
            names.append("nested_dissection")
        if self.goal == "height" and self.facts.lowest_tree:
            names.append("min_height")
        if self.ordering and self.ordering not in names:
            names.append(self.ordering)
        return orders | {name: self._order(name) for name in names if name not in orders}

    def _order(self, name: str) -> Array:
        self._begin(name, f"Ordering by {name}")
        if name == "min_height" and self.facts.lowest_tree:
            return self.facts.lowest_tree.order
        return ORDERINGS[name](self.graph)

    def _begin(self, step: str, label: str) -> None:
        self.report(label, _STEPS.index(step) / len(_STEPS))

    @cached_property
    def shapes(self) -> dict[str, dict[str, int]]:
        return {name: self._shape(order) for name, order in self.orders.items()}

    def _shape(self, order: Array) -> dict[str, int]:
        shape = filled_shape(self.graph, order)._asdict()
        if "tables" in self._problems:
            shape["tables"] = self._problems["tables"].part(order).value
        return shape

    def best_for(self, goal: str) -> str:
        """Name the ordering that is best for a goal. The fill breaks a tie."""
        shapes = self.shapes
        return min(shapes, key=lambda name: (shapes[name][goal], shapes[name]["fill"]))

    @property
    def chosen(self) -> str:
        if OPTIMIZED in self.orders:
            return OPTIMIZED
        return self.ordering or self.best_for(self.goal)

    def optimize(self, seconds: float, seed: int) -> None:
        """Improve the chosen order, and choose the result."""

        def report(share: float) -> None:
            self.report(f"Optimizing the {self.goal}", share, seconds * (1 - share))

        start = self.orders[self.chosen]
        with Clock(seconds, report) as clock:
            found = search(self._problems[self.goal], self.facts, clock, None, seed, start)
        self.shapes[OPTIMIZED] = self._shape(found.order)
        self.orders[OPTIMIZED] = found.order
        self._proved[self.goal] = found.lower_bound

    def bounds(self, goal: str) -> dict[str, Any]:
        """Find the values between which the optimum lies. The upper one is a listed order's."""
        best = self.best_for(goal)
        self._begin(goal, f"Bounding the {goal}")
        if goal not in self._proved:
            _, bound = prove(self._problems[goal].part(self.orders[best]), self.facts)
            self._proved[goal] = bound.value
        lower = self._proved[goal]
        if goal == "height":  # it is never below the treewidth, which a search may have proved
            lower = max(lower, self._proved.get("width", 0))
        upper = self.shapes[best][goal]
        return {"lower": lower, "upper": upper, "optimal": lower == upper}

    @cached_property
    def filled(self) -> Graph:
        return algorithms.complete(self.graph, self.orders[self.chosen])

    def named(self, vertices: Array) -> list[Any]:
        return [self.labels[v] for v in vertices.tolist()]

    def as_json(self, most: int | None = None) -> dict[str, Any]:
        """Return the analysis as JSON data, with only the `most` largest cliques and separators."""
        graph = self.graph
        reading = self.reading
        roots = component_roots(graph.n, graph.edges())
        facts: dict[str, Any] = reading.as_json() | {
            # Each component has one vertex that is its own root.
            "components": int(np.count_nonzero(roots == np.arange(graph.n))),
            "chordal": isinstance(self.proof, CliqueTree),
        }
        if not isinstance(self.proof, CliqueTree):
            return facts | {"interval": False, "hole": self.named(self.proof)} | self._orderings()
        if self.goal in ("height", "tables"):  # a chordal graph's fill and width need no table
            facts |= self._orderings()
        facts |= {
            "interval": self.facts.is_interval,
            "treewidth": self.proof.treewidth,
            "largest_clique": self.proof.treewidth + 1,
            "maximal_cliques": len(self.proof.cliques),
            "minimal_separators": len(self.proof.separators),
        }
        for key, sets in (("cliques", self.proof.cliques), ("separators", self.proof.separators)):
            largest_first = np.argsort(-sets.sizes, kind="stable")[:most]
            facts[key] = [self.named(np.sort(sets[index])) for index in largest_first]
        return facts

    def _orderings(self) -> dict[str, Any]:
        bounds = {goal: self.bounds(goal) for goal in self._problems}
        return {"orderings": self.shapes, "chosen": self.chosen, "bounds": bounds}

    def write_order(self, path: Path) -> None:
        labels = self.named(self.orders[self.chosen])
        write_text(path, "".join(f"{order_line(each, path.suffix)}\n" for each in labels))

    def write_filled(self, path: Path) -> None:
        write_graph(self.filled, path)

    def write_decomposition(self, path: Path) -> None:
        tree = algorithms.clique_tree(self.filled)
        with atomic_file(path) as stream:
            tree_decomposition.write(tree, stream)

    def write_tree(self, path: Path) -> None:
        """Write PACE's .tree: the depth in vertices, then each vertex's parent, or 0."""
        tree = algorithms.elimination_tree(self.graph, self.orders[self.chosen])
        depth = tree.height + 1 if self.graph.n else 0
        # Adding 1 also turns a root's -1 into 0.
        write_text(path, "".join(f"{line}\n" for line in [depth, *(tree.parent + 1).tolist()]))

    def draw(self, path: Path) -> None:
        from ...reports.views.drawing import MOST_VERTICES, draw_graph

        if self.graph.n > MOST_VERTICES:
            raise InputError(
                f"{self.graph.n} vertices are too many to draw; the limit is {MOST_VERTICES}"
            )
        draw_graph(self.graph, [str(label) for label in self.labels], self.proof, path)

"""A graph whose file declares each vertex under an id, as GraphML, GEXF and GML do."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ..text import Text, excerpt
from .scanner import RawGraph

ID = "id"  # as --labels names the ids themselves
_MOST_LISTED = 12


@dataclass
class Declared:
    labels: dict[str, str] = field(default_factory=dict)  # by id
    ends: list[int] = field(default_factory=list)  # two for each edge, numbered as in `mentions`
    # An edge may come before its nodes, so ids are first numbered as the edges mention them.
    # Looking up a new id gives it the next number.
    mentions: dict[str, int] = field(default_factory=lambda: defaultdict(count().__next__))
    attributes: dict[str, None] = field(default_factory=dict)  # the names that any node has
    notices: dict[str, str] = field(default_factory=dict)  # the first of each kind

    def add_edge(self, source: str, target: str) -> None:
        self.ends += self.mentions[source], self.mentions[target]

    def add_edges(self, ends: list[str]) -> None:
        self.ends += map(self.mentions.__getitem__, ends)

    def note(self, text: Text, line: int, kind: str, remark: str) -> None:
        self.notices.setdefault(kind, f"{text.name}, line {line}: {remark}")

    def undeclared(self) -> list[str]:
        """List the ends of edges that are no node's id."""
        return [id for id in self.mentions if id not in self.labels]

    def numbered(self) -> RawGraph:
        """Number the vertices as they were declared. Raises KeyError for an undeclared end."""
        index = {id: v for v, id in enumerate(self.labels)}
        vertices = np.array([index[id] for id in self.mentions], np.int32)
        ends = vertices[np.array(self.ends, np.int32)]
        return RawGraph(len(index), ends.reshape(-1, 2), list(self.labels.values()))


def pick(text: Text, graphs: list[Declared], network: int | None, labels: str | None) -> Declared:
    if not graphs:
        raise text.error(0, "the file holds no graph")
    graph = graphs[text.choose_network(len(graphs), network)]
    if labels not in (None, ID, *graph.attributes):
        known = ", ".join([ID, *(name for name in graph.attributes if name != ID)][:_MOST_LISTED])
        raise text.error(
            0, f"no node has an attribute {excerpt(labels or '')}; choose from {known}"
        )
    text.notices += graph.notices.values()
    return graph

"""A graph whose file declares each vertex under an id, as GraphML, GEXF and GML do."""

from dataclasses import dataclass, field

import numpy as np

from ..text import Text, excerpt
from .scanner import RawGraph


@dataclass
class Declared:
    text: Text
    labels: dict[str, str] = field(default_factory=dict)  # by id
    links: list[tuple[int, str | None, str | None]] = field(default_factory=list)  # with its line

    def add_vertex(self, line: int, id: str | None, label: str | None) -> None:
        if id is None or id in self.labels:
            cause = "a node has no id" if id is None else f"the id {excerpt(id)} is used twice"
            raise self.text.error_on_line(line, cause)
        self.labels[id] = label or id

    def graph(self) -> RawGraph:
        index: dict[str | None, int] = {id: v for v, id in enumerate(self.labels)}
        for line, *ends in self.links:
            for end in (end for end in ends if end not in index):
                cause = "lacks an end" if end is None else f"names {excerpt(end)}, which is no node"
                raise self.text.error_on_line(line, f"an edge {cause}")
        edges = np.array([(index[u], index[v]) for _, u, v in self.links], np.int32)
        return RawGraph(len(index), edges.reshape(-1, 2), list(self.labels.values()))


def pick(text: Text, graphs: list[Declared], network: int | None) -> RawGraph:
    if not graphs:
        raise text.error(0, "the file holds no graph")
    return graphs[text.choose_network(len(graphs), network)].graph()

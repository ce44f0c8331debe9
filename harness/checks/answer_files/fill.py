"""PACE 2017's fill: an added edge a line, which together make the graph chordal."""

import numpy as np

from ....algorithms import find_hole
from ....algorithms.errors import describe_hole
from ....algorithms.structures.graph import Graph
from ..basics import Facts, WrongAnswer, are_edges
from ..chordality import perfect_order
from ..trees import quality
from .answer import Answer


def check(graph: Graph, answer: Answer) -> Facts:
    line_of: dict[tuple[int, int], int] = {}
    for line in answer.lines():
        if len(line.words) != 2:
            raise line.unexpected("the two ends of an edge")
        u, v = sorted(answer.vertex(line, word, graph.n) for word in line.words)
        if u == v:
            raise line.fault(f"the edge {line.text} is a loop")
        if (u, v) in line_of:
            raise line.fault(f"the edge {line.text} is on line {line_of[u, v]} too")
        line_of[u, v] = line.number
    added = np.array(list(line_of), np.int64).reshape(-1, 2)
    if are_edges(graph, added[:, 0], added[:, 1]).any():
        edges = set(map(tuple, np.sort(graph.edges(), axis=1).tolist()))
        u, v = next(edge for edge in line_of if edge in edges)
        cause = f"the graph already has the edge {answer.name(u)} {answer.name(v)}"
        raise WrongAnswer(f"line {line_of[u, v]}: {cause}")
    filled = Graph.from_edges(graph.n, np.concatenate((graph.edges(), added)))
    order = perfect_order(filled)
    if order is None:
        hole = np.asarray(find_hole(filled)).tolist()
        raise WrongAnswer(f"the filled graph is not chordal: {describe_hole(hole, answer.name)}")
    return quality(filled, order) | {"fill": len(added)}

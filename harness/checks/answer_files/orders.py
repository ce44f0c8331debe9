"""Elimination orders: as a list of vertices, or as METIS's list of positions."""

import numpy as np

from ....algorithms.structures.graph import Graph
from ..basics import Facts, WrongAnswer
from ..trees import quality
from .answer import Answer


def check_order(graph: Graph, answer: Answer) -> Facts:
    """Check an answer that lists the vertices in elimination order, on any number of lines."""
    line_of: dict[int, int] = {}
    for line in answer.lines():
        # A name may hold spaces, so a line that is a whole name is not split.
        is_one_name = answer.names is not None and line.text in answer.names
        words = [line.text] if is_one_name else line.words
        for word in words:
            v = answer.vertex(line, word, graph.n)
            if v in line_of:
                raise line.fault(f"vertex {word} was listed before, on line {line_of[v]}")
            line_of[v] = line.number
    order = [*line_of, *(v for v in answer.unshown if v not in line_of)]
    if len(order) < graph.n:
        missing = min(set(range(graph.n)) - set(order))
        raise WrongAnswer(
            f"vertex {answer.name(missing)} is missing: the order has {len(order)} of {graph.n}"
        )
    return quality(graph, np.array(order, np.int64))


def check_positions(graph: Graph, answer: Answer) -> Facts:
    """Check an answer whose i-th number is the position of vertex i, counted from 0."""
    vertex_at: dict[int, int] = {}
    for line in answer.lines():
        for word in line.words:
            if len(vertex_at) == graph.n:
                raise line.fault(f"all {graph.n} vertices already have a position")
            position = line.whole_number(word, "position", 0, graph.n - 1)
            if position in vertex_at:
                owner = answer.name(vertex_at[position])
                raise line.fault(f"position {position} is already that of vertex {owner}")
            # This number belongs to the vertex after all those that were read before.
            vertex_at[position] = len(vertex_at)
    if len(vertex_at) < graph.n:
        raise WrongAnswer(f"vertex {answer.name(len(vertex_at))} has no position")
    return quality(graph, np.array([vertex_at[at] for at in range(graph.n)], np.int64))

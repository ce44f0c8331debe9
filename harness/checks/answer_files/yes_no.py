"""One word that says whether the graph is chordal."""

from ....algorithms.structures.graph import Graph
from ..basics import Facts
from ..chordality import perfect_order
from .answer import Answer

_WORDS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def check(graph: Graph, answer: Answer) -> Facts:
    lines = answer.lines()
    line = answer.first_line(lines, "yes or no")
    if line.text.lower() not in _WORDS:
        raise line.unexpected("yes or no")
    if further := next(lines, None):
        raise further.unexpected(f"nothing after {line.text}")
    is_chordal = perfect_order(graph) is not None
    if _WORDS[line.text.lower()] != is_chordal:
        truth = "chordal" if is_chordal else "not chordal"
        raise line.fault(f"it says {line.text}, but the graph is {truth}")
    return {"chordal": is_chordal}

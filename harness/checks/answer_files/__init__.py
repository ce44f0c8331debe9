"""Answers as programs print them. A wrong one is told which rule it breaks, and where."""

from collections.abc import Callable

from ....algorithms.structures.graph import Graph
from ..basics import Facts
from . import decomposition, fill, orders, treedepth, yes_no
from .answer import Answer

ANSWER_KINDS: dict[str, Callable[[Graph, Answer], Facts]] = {
    "td": decomposition.check,
    "tree": treedepth.check,
    "fill": fill.check,
    "order": orders.check_order,
    "iperm": orders.check_positions,
    "yes-no": yes_no.check,
}

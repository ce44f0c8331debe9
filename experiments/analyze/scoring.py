"""Checking and scoring an answer file that the user has, for `analyze`."""

from pathlib import Path
from typing import Any

from ...algorithms.errors import unknown
from ...algorithms.structures.graph import Graph, distinct_labels
from ...datasets.text import Text, read_text
from ...harness.checks.answer_files import ANSWER_KINDS
from ...harness.checks.answer_files.answer import Answer
from ...harness.checks.answer_files.pace_rules import pace_warning
from ...harness.checks.basics import WrongAnswer
from .analysis import order_line

_KINDS = [kind for kind in ANSWER_KINDS if kind != "yes-no"]


def score_file(graph: Graph, path: Path, kind: str | None) -> dict[str, Any]:
    """Check an answer's file. Returns its figures, or under "error" the rule that it breaks."""
    if kind is not None and kind not in _KINDS:
        raise unknown("kind of answer", kind, _KINDS)
    text = read_text(path)
    kind = kind or _kind_of(text)
    # These kinds name vertices by their labels, and the others by number.
    names = _names(graph, text.suffix) if kind in ("order", "fill") else None
    about = {"file": str(path), "kind": kind}
    try:
        facts = ANSWER_KINDS[kind](graph, Answer(text.data, names))
    except WrongAnswer as error:
        return about | {"valid": False, "error": str(error)}
    figures = {name: facts[name] for name in ("fill", "width", "height")}
    depth = facts["height"] + 1 if graph.n else 0
    if warning := pace_warning(kind, text.data):
        about["warning"] = warning
    return about | {"valid": True, **figures, "depth": depth}


def _kind_of(text: Text) -> str:
    if text.suffix[1:] in _KINDS:
        return text.suffix[1:]
    _, first = next(text.lines(("c",)), (0, ""))
    return "td" if first.split()[:2] == ["s", "td"] else "order"


def _names(graph: Graph, suffix: str) -> dict[str, int]:
    """Number the vertices by their names, as `analyze --order` writes those."""
    labels = distinct_labels(graph.labels)
    return {order_line(label, suffix).strip(): v for v, label in enumerate(labels)}

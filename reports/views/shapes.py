"""What a search for a worst case has found: in words, as commands, and as a drawing."""

import math
import shlex
from typing import Any

from ...datasets.patterns import Pattern, find_pattern
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.search import Search
from ..complexity.verdicts import Verdict, worst
from ..render.figure import colour, new_figure, picture, plain
from ..render.page import Picture

_WRITTEN_VERTICES = 1000  # of the graph that the printed command writes
_DRAWN_COPIES = 9  # a square, so that rows come out whole
_MOST_DRAWN_VERTICES = 30


def search_lines(verdicts: list[Verdict]) -> list[str]:
    """Word the shape that decided, any failure, and how far the search went."""
    deciding = worst(verdicts)
    search = deciding.subject.search
    lines = []
    if pattern := _deciding_pattern(deciding):
        lines.append(f"Shape: {pattern.description}")
        if search:
            lines.append(f"Replay it: {_replay_command(deciding)}")
            lines.append(f"Write it: {_write_command(_written_graph(deciding))}")
    if not search:
        return lines
    if graph := search.counterexample:
        lines += filter(None, [_other_failure(verdicts, deciding)])
        lines.append(f"Smallest graph that fails: {_in_words(graph)}")
        lines.append(f"Write that: {_write_command(graph)}")
        lines.append("If that is not a valid input, limit the inputs with --graph-class.")
    if deciding.outcome != "violated" and not deciding.failure:
        lines.append(f"Searched: {extent(search)}.")
    if search.why_classes:
        classes = " ".join(search.classes)
        lines.append(f"Only {classes} graphs were tried, as others gave {search.why_classes}.")
    if search.refusal:
        lines.append(f"It refused {_shapes(search.refused)}, with {search.refusal}.")
    return lines


def search_json(verdicts: list[Verdict]) -> dict[str, Any] | None:
    deciding = worst(verdicts)
    search = deciding.subject.search
    if not search:
        return None
    pattern = _deciding_pattern(deciding)
    return {
        "shapes_tried": search.tried,
        "shapes_refused": search.refused,
        "refusal": search.why_classes or search.refusal or None,
        "graph_class": search.classes,
        "ended_by": search.ended_by,
        "shape": search.shape,
        "description": pattern and pattern.description,
        "replay": pattern and _replay_command(deciding),
        "write": pattern and _write_command(_written_graph(deciding)),
        "counterexample": search.counterexample and _counterexample_json(search.counterexample),
    }


def extent(search: Search) -> str:
    """Say how many shapes were tried, and with what result."""
    graphs = " ".join([*search.classes, "graph"])
    text = f"{_shapes(search.tried, 'other ')} of {graphs} tried"
    if search.ended_by == "budget":
        text += ", as many as the budget allowed"
    if search.shape:
        return f"{text}; {search.shape} rose most, and was judged too"
    if search.ended_by == "rise":
        return (
            f"{text}, since the usual families were already slow, or rose steeply, on small graphs"
        )
    return f"{text}, and none grew faster" if search.tried else text


def _shapes(count: int, adjective: str = "") -> str:
    return f"{count} {adjective}shape{'' if count == 1 else 's'}"


def shape_pictures(verdicts: list[Verdict], name: str) -> list[Picture]:
    """Draw a small instance of the shape that decided, and the smallest graph that fails."""
    deciding = worst(verdicts)
    label = deciding.subject.label
    pictures = []
    if pattern := _deciding_pattern(deciding):
        copies = min(_DRAWN_COPIES, max(_MOST_DRAWN_VERTICES // pattern.size, 1))
        caption = f"{label}: {pattern}, for r = {copies}. {pattern.description}"
        pictures.append(_drawing(pattern, copies, 1, f"{name}-shape", caption))
    search = deciding.subject.search
    graph = search and search.counterexample
    pattern = graph and find_pattern(graph.family)
    if graph and pattern and (graph.n or 0) <= _MOST_DRAWN_VERTICES:
        caption = f"{label}: the smallest graph on which it failed."
        copies = pattern.copies_in(graph.n or 0)
        pictures.append(_drawing(pattern, copies, graph.seed, f"{name}-failure", caption))
    return pictures


def _deciding_pattern(deciding: Verdict) -> Pattern | None:
    """Find the pattern that violates the claim, or the search's shape if that got no pass."""
    search = deciding.subject.search
    is_the_shape = search is not None and search.shape == deciding.series
    if deciding.outcome == "violated" or (is_the_shape and deciding.outcome != "holds"):
        return find_pattern(deciding.results[0].cell.graph.family)
    return None


def _other_failure(verdicts: list[Verdict], deciding: Verdict) -> str | None:
    failures = (each.failure for each in verdicts if each.failure)
    failure = None if deciding.rule.name == "subject-failed" else next(failures, None)
    return failure and f"It also fails: {failure}."


def _replay_command(deciding: Verdict) -> str:
    options = deciding.subject.options
    if not options:
        return f"give validate() family={deciding.series!r}"
    claim = ["--claim" if deciding.resource == "time" else "--space", deciding.claim]
    return shlex.join(["chordalbench", "validate", *options, *claim, "--family", deciding.series])


def _written_graph(deciding: Verdict) -> GraphSpec:
    return deciding.results[0].cell.graph.resized(_WRITTEN_VERTICES)


def _write_command(graph: GraphSpec) -> str:
    words = ["chordalbench", "generate", graph.series, str(graph.n), "shape.net"]
    return shlex.join([*words, "--seed", str(graph.seed)])


def _edges(graph: GraphSpec) -> tuple[int, list[list[int]]] | None:
    """List the vertices and the edges of a small graph of a pattern."""
    pattern = find_pattern(graph.family)
    if not pattern or (graph.n or 0) > _MOST_DRAWN_VERTICES:
        return None
    numbers, arcs = pattern.instance(graph.n or 0, graph.seed)
    return len(numbers), arcs.tolist()


def _in_words(graph: GraphSpec) -> str:
    pattern = find_pattern(graph.family)
    small = _edges(graph)
    if not (small and pattern):
        return f"{graph.name}. {pattern.description}" if pattern else f"{graph.name}."
    n, edges = small
    sign = "->" if pattern.is_directed else "-"
    listed = ", ".join(f"{tail}{sign}{head}" for tail, head in edges)
    return f"n = {n}, with the edges {listed}." if edges else f"n = {n}, without edges."


def _counterexample_json(graph: GraphSpec) -> dict[str, Any]:
    n, edges = _edges(graph) or (graph.n, None)
    found = {"family": graph.series, "n": n, "seed": graph.seed, "edges": edges}
    return found | {"write": _write_command(graph)}


def _drawing(pattern: Pattern, copies: int, seed: int, name: str, caption: str) -> Picture:
    numbers, arcs = pattern.instance(pattern.vertices_in(copies), seed)
    places = dict(zip(numbers.tolist(), _places(pattern, copies), strict=True))
    with new_figure(6.4, 3.2) as figure:
        axes = figure.subplots()
        for tail, head in arcs.tolist():
            (x, y), (other_x, other_y) = places[tail], places[head]
            # An edge along a row or a column would hide behind the vertices that it passes.
            passes_others = (x == other_x or y == other_y) and math.dist(
                (x, y), places[head]
            ) > 1.01
            is_curved = copies > 1 and passes_others
            style = {
                "arrowstyle": "-|>" if pattern.is_directed else "-",
                "connectionstyle": f"arc3,rad={0.3 if is_curved else 0.06 * pattern.is_directed}",
                "color": "#555555",
                "shrinkA": 9,
                "shrinkB": 9,
            }
            axes.annotate("", places[head], places[tail], arrowprops=style, zorder=1)
        hubs = numbers[: len(pattern.hubs)].tolist()
        for number, place in places.items():
            axes.plot(*place, "o", markersize=17, color=colour(int(number in hubs)), zorder=2)
            axes.text(*place, str(number), color="white", ha="center", va="center", fontsize=8)
        axes.margins(0.08, 0.35)
        axes.set_axis_off()
        axes.set_title(plain(str(pattern), 80))
        return picture(figure, name, caption)


def _places(pattern: Pattern, copies: int) -> list[tuple[float, float]]:
    """Give each copy a column, with a hub above and one below. A single copy gets a circle."""
    if copies == 1:
        count = pattern.vertices_in(1)
        angles = [2 * math.pi * index / count for index in range(count)]
        return [(math.cos(angle), math.sin(angle)) for angle in angles]
    middle = (copies - 1) / 2 + 0.5
    hubs = [(middle, 1.5), (middle, -pattern.size - 0.5)][: len(pattern.hubs)]
    return [*hubs, *((copy, -row) for copy in range(copies) for row in range(pattern.size))]

"""A drawing of the graph whose best roots move left, for Aspvall, Heggernes and Telle."""

from typing import Any

from ....datasets.examples import ROOT_REVERSAL_GROUPS, root_reversal
from ....harness.model.experiment import Experiment
from ...render.figure import colour, new_figure, picture
from ...render.page import Picture
from ...results import Result


def tables(experiment: Experiment, results: list[Result]) -> list[Picture]:
    found = [result.facts for result in results if "depth_before" in result.facts]
    if not found:
        return []
    with new_figure(6.8, 4.2) as figure:
        for axes, when in zip(figure.subplots(2, 1), ("before", "after"), strict=True):
            groups = found[0][f"end_{when}"]
            root = found[0][f"root_{when}"]
            depth = found[0][f"depth_{when}"]
            _draw(axes, groups, root)
            axes.set_title(
                f"The first {groups} groups: the only best top separator is group {root + 1}, "
                f"with tree-depth {depth}"
            )
        caption = "One more clique moves the best top separator (orange) to the left."
        return [picture(figure, "drawing", caption)]


def _draw(axes: Any, groups: int, root: int) -> None:
    """Draw each group as a column. Those after the first `groups` are grey."""
    places = []
    shades = []
    for group, size in enumerate(ROOT_REVERSAL_GROUPS):
        shade = colour(0) if group < groups else "#cccccc"
        if group == root:
            shade = colour(1)
        for index in range(size):
            is_between = size == 3 and index == 1  # it would hide the edge between the other two
            places.append((group + 0.18 if is_between else group, index - (size - 1) / 2))
            shades.append(shade)
    inside = sum(ROOT_REVERSAL_GROUPS[:groups])
    for u, v in root_reversal(len(places)).edges().tolist():
        shade = "#555555" if v < inside else "#dddddd"
        axes.plot(*zip(places[u], places[v], strict=True), color=shade, linewidth=0.8, zorder=1)
    axes.scatter(*zip(*places, strict=True), c=shades, s=90, zorder=2)
    axes.margins(0.05, 0.2)
    axes.set_axis_off()

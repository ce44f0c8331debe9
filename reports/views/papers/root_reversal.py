"""A drawing of the graph whose best roots move left, for Aspvall, Heggernes and Telle."""

from itertools import accumulate
from typing import Any

from ....datasets.examples import ROOT_REVERSAL_GROUPS, root_reversal
from ....harness.model.experiment import Experiment
from ...render.figure import colour, new_figure, picture
from ...render.page import Picture
from ...results import Result


def tables(experiment: Experiment, results: list[Result]) -> list[Picture]:
    found = [r.answer for r in results if r.answer and "depth_before" in r.answer]
    if not found:
        return []
    with new_figure(6.8, 4.2) as figure:
        for axes, when in zip(figure.subplots(2, 1), ("before", "after"), strict=True):
            groups, root, depth = (found[0][f"{key}_{when}"] for key in ("end", "root", "depth"))
            _draw(axes, groups, root)
            axes.set_title(
                f"The first {groups} groups: the only best top separator is group {root + 1}, "
                f"with tree-depth {depth}"
            )
        caption = "One more clique moves the best top separator (orange) to the left."
        return [picture(figure, "drawing", caption)]


def _draw(axes: Any, groups: int, root: int) -> None:
    sizes = ROOT_REVERSAL_GROUPS
    places = [
        (group + 0.18 * (size == 3 and index == 1), index - (size - 1) / 2)
        for group, size in enumerate(sizes)
        for index in range(size)
    ]
    inside = list(accumulate(sizes))[groups - 1]
    for u, v in root_reversal(len(places)).edges().tolist():
        shade = "#555555" if v < inside else "#dddddd"
        axes.plot(*zip(places[u], places[v], strict=True), color=shade, linewidth=0.8, zorder=1)
    shades = [
        colour(1) if int(x) == root else colour(0) if v < inside else "#cccccc"
        for v, (x, _) in enumerate(places)
    ]
    axes.scatter(*zip(*places, strict=True), c=shades, s=90, zorder=2)
    axes.margins(0.05, 0.2)
    axes.set_axis_off()

"""The rounds of Klein's algorithm, against the logarithm of n."""

from typing import Any

from ....harness.model.experiment import Experiment
from ...render.figure import colour, marker, new_figure, picture, plain
from ...render.page import Picture
from ...results import Result
from ...series import by_series


def tables(experiment: Experiment, results: list[Result]) -> list[Picture]:
    counted = by_series(result for result in results if "rounds" in result.facts)
    if not counted:
        return []
    with new_figure(6.8) as figure:
        axes = figure.subplots()
        for index, ((_, series), members) in enumerate(counted.items()):
            points = [(result.n, result.facts["rounds"]) for result in members]
            style: Any = {"color": colour(index), "marker": marker(index), "label": plain(series)}
            axes.plot(*zip(*points, strict=True), **style)
        axes.set(xscale="log", xlabel="n", ylabel="rounds", title="Rounds of Klein's algorithm")
        axes.set_ylim(bottom=0)
        axes.legend()
        caption = "Rounds against n. On this axis, a straight line is a logarithm."
        return [picture(figure, "rounds", caption)]

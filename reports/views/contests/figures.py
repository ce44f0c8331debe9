"""A contest's plots."""

import math
import statistics
from collections.abc import Callable
from typing import Any

import numpy as np

from ....harness.model.presentation import Goal
from ...render.figure import colour, label_logarithmic, marker, new_figure, picture, plain
from ...render.page import Picture
from ...stats.ranking import Entry, Standing
from ...stats.solver_runs import SolverRun
from ..performance_profile import draw_profile

_ON_ANY_TWO = "For any other two: chordalbench report DIR --scatter A B."


def of_answers(standings: list[Standing], goal: Goal) -> list[Picture]:
    pictures = []
    if any(run.is_matched and run.seconds for each in standings for run in each.runs):
        caption = f"on how many instances each solver reaches the best {goal} within a time"
        reached = "instances solved or matched"
        pictures.append(_cactus(standings, lambda run: run.is_matched, "cactus", reached, caption))
        pictures.append(_against_time(standings, goal))
    pictures.append(_profile(standings, goal))
    # Two exact solvers are set against each other by time, among their own figures.
    rivals = [each for each in standings[1:] if not (each.is_exact and standings[0].is_exact)]
    return pictures + _scatters(standings[0], rivals)


def of_exact_solvers(standings: list[Standing]) -> list[Picture]:
    pictures = []
    if any(each.solved for each in standings):
        caption = "how many instances each exact solver solves within a time"
        name = "exact-cactus"
        pictures.append(
            _cactus(standings, lambda run: run.is_solved, name, "instances solved", caption)
        )
    return pictures + _scatters(standings[0], standings[1:])


def _scatters(winner: Standing, rivals: list[Standing]) -> list[Picture]:
    return [scatter(winner, rival) for rival in rivals if rival.runs]


def _cactus(
    standings: list[Standing], counts: Callable[[SolverRun], bool], name: str, label: str, what: str
) -> Picture:
    from matplotlib.ticker import MaxNLocator

    with new_figure(6.8, 3.6 + 0.1 * len(standings)) as figure:
        axes = figure.subplots()
        for index, each in enumerate(standings):
            points = []  # a run's time, and its share of its instance
            for entry in each.entries:
                counted = [run for run in entry.runs if counts(run) and run.seconds]
                points += [(run.seconds, 1 / len(entry.runs)) for run in counted]
            points.sort()
            instances = np.cumsum([share for _, share in points])
            style: dict[str, Any] = {"color": colour(index), "marker": marker(index)}
            times = [seconds for seconds, _ in points]
            axes.plot(instances, times, label=plain(each.label, 44), **style)
        axes.set(yscale="log", xlim=(0, len(standings[0].entries) + 0.5))
        axes.set(xlabel=label, ylabel="seconds a run")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        label_logarithmic(axes.yaxis)
        figure.legend(loc="outside lower center", ncols=2)
        return picture(figure, name, f"Cactus plot: {what}. Further right and lower is better.")


def _against_time(standings: list[Standing], goal: Goal) -> Picture:
    with new_figure(6.8, 3.6 + 0.1 * len(standings)) as figure:
        axes = figure.subplots()
        for index, each in enumerate(standings):
            if each.seconds and each.mean_ratio:
                point = each.seconds / len(each.answered), each.mean_ratio
                style: dict[str, Any] = {"color": colour(index), "markersize": 8}
                axes.plot(*point, marker(index), label=plain(each.label, 44), **style)
        axes.set(xscale="log", xlabel="mean seconds an instance", ylabel=f"{goal}, over the best")
        label_logarithmic(axes.xaxis)
        figure.legend(loc="outside lower center", ncols=2)
        caption = (
            "Quality against time, over the instances that each solver answered. The ratio is a "
            "geometric mean. Lower left is better."
        )
        return picture(figure, "contest-against-time", caption)


def _profile(standings: list[Standing], goal: Goal) -> Picture:
    # Each instance gets equally many ratios, however many runs it has.
    each_has = math.lcm(*{len(entry.runs) or 1 for each in standings for entry in each.entries})
    ratios = []
    for standing in standings:
        row = []
        for entry in standing.entries:
            own = [run.ratio for run in entry.runs] or [math.inf]
            row += own * (each_has // len(own))
        ratios.append(row)
    with new_figure(6.8, 3.6 + 0.1 * len(standings)) as figure:
        axes = figure.subplots()
        draw_profile(axes, np.array(ratios), [each.label for each in standings])
        axes.set(xlabel=f"{goal}, over the best", ylabel="share of the runs")
        figure.legend(loc="outside lower center", ncols=2)
        caption = (
            f"Performance profile: in how many runs each solver's {goal} is within a factor "
            "of the best. Higher is better."
        )
        return picture(figure, "contest-profile", caption)


def scatter(first: Standing, second: Standing) -> Picture:
    """Set two solvers against each other, with a point for each instance that both ran."""
    pairs = zip(first.entries, second.entries, strict=True)
    pairs = [(one, other) for one, other in pairs if one.runs and other.runs]
    is_by_time = first.is_exact and second.is_exact
    what = "PAR-2 (s)" if is_by_time else str(first.entries[0].result.cell.experiment.goal)
    cost = (lambda entry: entry.par2) if is_by_time else _mean_value
    points = np.array([[cost(one), cost(other)] for one, other in pairs]).reshape(-1, 2)
    finite = points[np.isfinite(points)]
    high = finite.max(initial=1)
    low = finite.min(initial=high)
    is_logarithmic = low > 0 and high > 10 * low
    if is_logarithmic:
        limits = (low / 1.3, high * 1.3)
    else:
        margin = (high - low) * 0.06 or 1
        limits = (low - margin, high + margin)
    with new_figure(6.8, 4.4) as figure:
        axes = figure.subplots()
        axes.plot(limits, limits, color="#999999")
        both = np.isfinite(points).all(axis=1)
        axes.plot(*points[both].T, "o", color=colour(0), alpha=0.6)
        on_edge = np.minimum(points[~both], limits[1])
        axes.plot(*on_edge.T, "X", color=colour(1), clip_on=False, markersize=6)
        if is_logarithmic:
            axes.set(xscale="log", yscale="log")
        axes.set(xlim=limits, ylim=limits, box_aspect=1)
        axes.set(
            xlabel=plain(f"{first.label}: {what}", 50), ylabel=plain(f"{second.label}: {what}", 50)
        )
        if is_logarithmic:
            label_logarithmic(axes.xaxis)
            label_logarithmic(axes.yaxis)
        caption = (
            f"Each instance, as a mean over its runs. Above the line, {first.label} is better. "
        )
        if not both.all():
            caption += "A cross on the edge stands for no valid answer. "
        return picture(figure, f"scatter {first.label} {second.label}", caption + _ON_ANY_TWO)


def _mean_value(entry: Entry) -> float:
    return statistics.fmean(entry.values) if entry.values else math.inf

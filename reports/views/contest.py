"""A contest's part of the page: the ranking, each instance, and the plots."""

from typing import Any

import numpy as np

from ...harness.metrics import TIME
from ...harness.model.presentation import Goal
from ..render.figure import colour, label_logarithmic, marker, new_figure, picture, plain
from ..render.page import Picture, Section
from ..render.table import Table, figure_text
from ..stats.ranking import Entry, Standing
from .findings import Findings
from .performance_profile import draw_profile


def add_contest(
    standings: list[Standing], goal: Goal, section: Section, findings: Findings
) -> None:
    section.tables += [_ranking(standings, goal), _instances(standings, goal)]
    if any(entry.result.values(TIME) for each in standings for entry in each.matched):
        section.pictures += [_cactus(standings, goal), _against_time(standings, goal)]
    section.pictures.append(_profile(standings, goal))
    for place, each in enumerate(standings, 1):
        sentence = (
            f"Rank {place}: {each.label} matched the best {goal} on {len(each.matched)} of "
            f"{len(each.entries)} instances"
        )
        if each.mean_ratio:
            sentence += f", with a mean ratio of {each.mean_ratio:.3f}"
        if each.mean_ratio and len(each.answered) < len(each.entries):
            sentence += f" on the {len(each.answered)} that it answered"
        findings.measured.append(sentence + ".")
    for each in standings:
        for entry in each.entries:
            if not entry.beats_known:
                continue
            found = f"{each.label} on {entry.graph.name}: {goal} {min(entry.values):.0f}"
            if entry.graph.is_proven:
                findings.problems.append(
                    f"{found} is better than the proven optimum, {entry.best:.0f}. The answer is "
                    "valid, so that value is wrong, or is of another graph or goal."
                )
            else:
                findings.measured.append(f"{found} improves on the best known, {entry.best:.0f}.")


def _ranking(standings: list[Standing], goal: Goal) -> Table:
    columns = ["Rank", "Solver", "Solved or matched", "Valid answers", "Mean ratio", "Score"]
    table = Table("ranking", f"Ranking by {goal}", [*columns, "Time (s)"])
    table.note = (
        f"Of {len(standings[0].entries)} instances. Each is held against its optimum, or else the "
        "best known, or else the best of this run. The mean ratio is geometric; it and the time "
        "are over the valid answers. The score is the mean of 100 · best / value, with 0 for no "
        "answer. Where rounds differ, the median counts."
    )
    for place, each in enumerate(standings, 1):
        counts = str(len(each.matched)), str(len(each.answered))
        ratio = f"{each.mean_ratio:.3f}" if each.mean_ratio else ""
        figures = ratio, f"{each.score:.1f}", figure_text(each.seconds)
        table.rows.append([str(place), each.label, *counts, *figures])
    return table.without_empty_columns()


def _instances(standings: list[Standing], goal: Goal) -> Table:
    columns = ["Instance", "n", "m", "Optimum", "Best known", *(each.label for each in standings)]
    table = Table("instances", f"{goal.capitalize()} on each instance", columns)
    for entries in zip(*(each.entries for each in standings), strict=True):
        graph = entries[0].graph
        result = max(entries, key=lambda entry: entry.result.n).result  # one that knows the sizes
        known = "" if graph.known is None else str(graph.known)
        stated = [known, ""] if graph.is_proven else ["", known]
        table.rows.append([graph.name, str(result.n), str(result.m), *stated, *map(_cell, entries)])
    return table.without_empty_columns()


def _cell(entry: Entry) -> str:
    if not entry.values:
        return entry.result.status
    low = min(entry.values)
    high = max(entry.values)
    text = f"{entry.value:.12g}"
    if low < high:
        text += f" ({low:.0f} to {high:.0f})"
    if entry.beats_known and entry.graph.is_proven:
        text += " (below the optimum)"
    return text


def _cactus(standings: list[Standing], goal: Goal) -> Picture:
    from matplotlib.ticker import MaxNLocator

    with new_figure(6.8, 3.6 + 0.1 * len(standings)) as figure:
        axes = figure.subplots()
        for index, each in enumerate(standings):
            times = sorted(filter(None, (entry.result.typical(TIME) for entry in each.matched)))
            style: dict[str, Any] = {"color": colour(index), "marker": marker(index)}
            axes.plot(np.arange(1, len(times) + 1), times, label=plain(each.label, 44), **style)
        axes.set(yscale="log", xlim=(0, len(standings[0].entries) + 0.5))
        axes.set(xlabel="instances solved or matched", ylabel="seconds an instance")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        label_logarithmic(axes.yaxis)
        figure.legend(loc="outside lower center", ncols=2)
        caption = (
            f"Cactus plot: on how many instances each solver reaches the best {goal} within a "
            "time. Further right and lower is better."
        )
        return picture(figure, "cactus", caption)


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
    with new_figure(6.8, 3.6 + 0.1 * len(standings)) as figure:
        axes = figure.subplots()
        ratios = np.array([[entry.ratio for entry in each.entries] for each in standings])
        draw_profile(axes, ratios, [each.label for each in standings])
        axes.set(xlabel=f"{goal}, over the best", ylabel="share of the instances")
        figure.legend(loc="outside lower center", ncols=2)
        caption = (
            f"Performance profile: on how many instances each solver's {goal} is within a factor "
            "of the best. Higher is better."
        )
        return picture(figure, "contest-profile", caption)

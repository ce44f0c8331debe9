"""The figures of one experiment."""

from typing import Any

import numpy as np

from ...harness.grouping import grouped
from ...harness.metrics import METRICS, Metric, metrics_named
from ...harness.model.experiment import Experiment
from ..render.figure import colour, label_logarithmic, marker, new_figure, picture, plain
from ..render.page import Picture
from ..render.table import percent
from ..results import Result
from ..series import by_series
from ..stats.fits import FittedSeries
from ..stats.speedups import Speedup

_BARS = "Points are medians; bars span the rounds."
_DASHES = ("-", "--", ":", "-.")
_MOST_CURVES = 10
_FEWEST_POINTS = 3  # two points always lie on a line, so a table says as much


def _points(axes: Any, results: list[Result], metric: Metric, x: str, **style: Any) -> None:
    middle = metric.scale * np.array([result.typical(metric) for result in results])
    spread = None
    if not metric.is_exact:
        low = metric.scale * np.array([min(result.values(metric)) for result in results])
        high = metric.scale * np.array([max(result.values(metric)) for result in results])
        spread = [middle - low, high - middle]
    axes.errorbar([result.size(x) for result in results], middle, spread, elinewidth=0.8, **style)


def fit_figure(fitted: list[FittedSeries]) -> Picture:
    """Plot one of the study's fitted polynomials, with a colour for each series."""
    fit = fitted[0].fit
    metric = METRICS[fitted[0].fit.meter]
    with new_figure(6.8) as figure:
        axes = figure.subplots()
        for index, each in enumerate(fitted):
            label = each.series
            polynomial = each.fits.get(fit.model)
            if polynomial:
                sizes = [result.size(fit.x) for result in each.results]
                along = np.linspace(min(sizes), max(sizes), 100)
                axes.plot(along, polynomial(along) * metric.scale, color=colour(index))
                label += f" ({percent(polynomial.rms)})"
            style = {"color": colour(index), "marker": marker(index), "linestyle": ""}
            _points(axes, each.results, metric, fit.x, label=plain(label, 48), **style)
        subject = fitted[0].results[0].cell.subject.label
        title = f"{subject}: {fit.meter} against {fit.x}, {fit.model} fit"
        axes.set(title=plain(title), xlabel=plain(fit.x), ylabel=metric.label)
        highest = max(result.typical(metric) or 0 for each in fitted for result in each.results)
        axes.set_ylim(0, 1.12 * highest * metric.scale or 1)  # by the data, not by one slow round
        axes.set_xlim(left=0)
        figure.legend(
            loc="outside lower center",
            ncols=2,
            title="graphs (relative RMS error of the fit)",
            title_fontsize=8,
        )
        figure.set_figheight(3.6 + 0.18 * ((len(fitted) + 1) // 2))
        caption = f"{title}." if metric.is_exact else f"{title}. {_BARS}"
        return picture(figure, f"{fit.subject}-{fit.meter}-{fit.model}-{fit.x}", caption)


def overview_figures(experiment: Experiment, results: list[Result]) -> list[Picture]:
    """Draw each cost against n+m: all subjects together, or one by one if that would be crowded."""
    pictures = []
    for metric in metrics_named(experiment.meters):
        if not metric.resource:
            continue
        measured = [result for result in results if result.typical(metric)]
        # One picture for all subjects, which needs no subject's name.
        groups = {"": measured}
        if len(by_series(measured)) > _MOST_CURVES:
            groups = grouped(measured, lambda result: result.cell.subject.name)
        for name, members in groups.items():
            if len({result.n + result.m for result in members}) >= _FEWEST_POINTS:
                pictures.append(_overview(experiment, members, metric, name))
    return pictures


def _overview(experiment: Experiment, results: list[Result], metric: Metric, name: str) -> Picture:
    curves = by_series(results)
    subjects = list(dict.fromkeys(subject for subject, _ in curves))
    all_series = list(dict.fromkeys(series for _, series in curves))
    with new_figure(6.8, 3.7 + 0.18 * ((len(curves) + 2) // 2)) as figure:
        axes = figure.subplots()
        for (subject, series), members in curves.items():
            cell = members[0].cell
            number = all_series.index(series)
            shade = subjects.index(subject) if len(subjects) > 1 else number
            # Unrelated networks are not joined by a line.
            line = _DASHES[number % len(_DASHES)] if cell.graph.family else ""
            label = f"{cell.subject.label}, {series}"
            style = {"color": colour(shade), "marker": marker(number), "linestyle": line}
            _points(axes, members, metric, "n+m", label=plain(label, 56), **style)
        entries = [entry for entry in experiment.published if entry.subject in subjects]
        if entries and metric.unit == "seconds":
            sizes = [entry.size for entry in entries]
            times = [entry.mean_ms for entry in entries]
            axes.plot(
                sizes, times, "k*", markersize=8, label=plain(f"published: {experiment.source}", 50)
            )
        alone = results[0].cell.subject.label if name else experiment.title or experiment.name
        size = "n+m" if any("m" in result.sizes for result in results) else "n"
        title = f"{alone}: {metric.name} against {size}"
        axes.set(title=plain(title), xlabel=size, ylabel=metric.label, xscale="log", yscale="log")
        label_logarithmic(axes.yaxis)
        figure.legend(loc="outside lower center", ncols=2)
        caption = f"{title}." if metric.is_exact else f"{title}. {_BARS}"
        return picture(figure, f"{name}-{metric.name}", caption)


def speedup_figure(speedups: list[Speedup]) -> Picture:
    pairs = grouped(speedups, lambda each: " against ".join(each.labels))
    graphs = list(dict.fromkeys(each.subject.cell.graph.name for each in speedups))
    with new_figure(6.8, 1.5 + 0.2 * len(pairs) + 0.2 * max(len(graphs), 3)) as figure:
        axes = figure.subplots()
        for index, (label, members) in enumerate(pairs.items()):
            rows = [graphs.index(each.subject.cell.graph.name) for each in members]
            ratios = [each.ratio for each in members]
            value = [ratio.value for ratio in ratios]
            spread = np.transpose([ratio.bar_lengths for ratio in ratios])
            axes.errorbar(
                value, rows, xerr=spread, fmt=marker(index), color=colour(index), label=plain(label)
            )
            if target := members[0].target:
                axes.axvline(target, color=colour(index), linestyle="--")
        axes.axvline(1, color="black", linewidth=0.8)
        xlabel = "times faster"
        if any(each.target for each in speedups):
            xlabel += " (dashed: the target)"
        axes.set(xscale="log", xlabel=xlabel, ylim=(len(graphs) - 0.5, -0.5))
        axes.set_yticks(range(len(graphs)), [plain(name) for name in graphs])
        label_logarithmic(axes.xaxis)
        figure.legend(loc="outside lower center")
        return picture(figure, "ratios", "Ratios of time, with 95% intervals over rounds.")

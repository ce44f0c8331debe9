"""The figures of one experiment."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ...harness.grouping import grouped
from ...harness.model.study import Experiment, Meter
from ..complexity.verdicts import Verdict
from ..render.figure import UNITS, Picture, colour, marker, new_figure, picture, plain, save
from ..render.table import percent
from ..results import Result, by_series
from ..stats.fits import FittedSeries
from ..stats.speedups import Speedup

_BARS = "Points are the fastest round; bars reach the slowest."
_MOST_CURVES = 10


def _points(axes: Any, results: list[Result], meter: Meter, x: str, **style: Any) -> None:
    values = [np.array(result.values(meter)) * UNITS[meter][0] for result in results]
    least = np.array([each.min() for each in values])
    spread = [0 * least, [each.max() for each in values] - least]
    sizes = [result.size(x) for result in results]
    axes.errorbar(sizes, least, spread if meter == "time" else None, elinewidth=0.8, **style)


def fit_figure(fitted: list[FittedSeries]) -> Picture:
    """One of the study's regressions, with a colour for each series."""
    fit = fitted[0].fit
    with new_figure(6.8) as figure:
        axes = figure.subplots()
        for index, each in enumerate(fitted):
            label, regression = each.series, each.fits.get(fit.model)
            if regression:
                sizes = [result.size(fit.x) for result in each.results]
                along = np.linspace(min(sizes), max(sizes), 100)
                axes.plot(along, regression(along) * UNITS[fit.meter][0], color=colour(index))
                label += f" ({percent(regression.rms)})"
            style = {"color": colour(index), "marker": marker(index), "linestyle": ""}
            _points(axes, each.results, fit.meter, fit.x, label=plain(label, 48), **style)
        title = f"{fit.subject}: {fit.meter} against {fit.x}, {fit.model} fit"
        axes.set(title=plain(title), xlabel=plain(fit.x), ylabel=UNITS[fit.meter][1])
        axes.set_ylim(bottom=0)
        axes.set_xlim(left=0)
        figure.legend(
            loc="outside lower center",
            ncols=2,
            title="graphs (relative RMS error of the fit)",
            title_fontsize=8,
        )
        figure.set_figheight(3.6 + 0.18 * ((len(fitted) + 1) // 2))
        caption = f"{title}. {_BARS if fit.meter == 'time' else ''}".strip()
        return picture(figure, f"{fit.subject}-{fit.meter}-{fit.model}-{fit.x}", caption)


def overview_figures(experiment: Experiment, results: list[Result]) -> list[Picture]:
    """Each cost against n+m: all subjects together, or one by one if that would be crowded."""
    pictures = []
    for meter in experiment.meters:
        measured = [result for result in results if result.typical(meter)]
        is_crowded = len(by_series(measured)) > _MOST_CURVES
        for name, members in grouped(
            measured, lambda r, alone=is_crowded: r.cell.subject.name * alone
        ).items():
            pictures.append(_overview(experiment, members, meter, name))
    return pictures


def _overview(experiment: Experiment, results: list[Result], meter: Meter, name: str) -> Picture:
    curves = by_series(results)
    subjects, labels = (list(dict.fromkeys(key[side] for key in curves)) for side in (0, 1))
    with new_figure(6.8, 3.7 + 0.18 * ((len(curves) + 2) // 2)) as figure:
        axes = figure.subplots()
        for (subject, series), members in curves.items():
            shade = subjects.index(subject) if len(subjects) > 1 else labels.index(series)
            line = (
                ("-", "--", ":", "-.")[labels.index(series) % 4]
                if members[0].cell.graph.family
                else ""
            )
            style = {
                "color": colour(shade),
                "marker": marker(labels.index(series)),
                "linestyle": line,
            }
            _points(axes, members, meter, "n+m", label=plain(f"{subject}, {series}", 56), **style)
        entries = [entry for entry in experiment.published if entry.subject in subjects]
        if entries and meter == "time":
            sizes, times = [entry.size for entry in entries], [entry.mean_ms for entry in entries]
            axes.plot(
                sizes, times, "k*", markersize=8, label=plain(f"published: {experiment.source}", 50)
            )
        title = f"{name or experiment.name}: {meter} against n+m"
        axes.set(
            title=plain(title), xlabel="n+m", ylabel=UNITS[meter][1], xscale="log", yscale="log"
        )
        _label_logarithmic(axes.yaxis)
        figure.legend(loc="outside lower center", ncols=2)
        return picture(
            figure, f"{name}-{meter}", f"{title}. {_BARS if meter == 'time' else ''}".strip()
        )


def speedup_figure(speedups: list[Speedup]) -> Picture:
    pairs = grouped(
        speedups,
        lambda each: f"{each.subject.cell.subject.name} against {each.baseline.cell.subject.name}",
    )
    graphs = list(dict.fromkeys(each.subject.cell.graph.name for each in speedups))
    with new_figure(6.8, 1.5 + 0.2 * len(pairs) + 0.2 * max(len(graphs), 3)) as figure:
        axes = figure.subplots()
        for index, (label, members) in enumerate(pairs.items()):
            rows = [graphs.index(each.subject.cell.graph.name) for each in members]
            value, low, high = np.array(
                [[e.ratio.value, e.ratio.low, e.ratio.high] for e in members]
            ).T
            spread = np.where(high < 1e300, [value - low, high - value], 0)
            axes.errorbar(
                value, rows, xerr=spread, fmt=marker(index), color=colour(index), label=plain(label)
            )
            if target := members[0].target:
                axes.axvline(target, color=colour(index), linestyle="--")
        axes.axvline(1, color="black", linewidth=0.8)
        axes.set(
            xscale="log",
            xlabel="times faster" + " (dashed: the target)" * any(e.target for e in speedups),
            ylim=(len(graphs) - 0.5, -0.5),
        )
        axes.set_yticks(range(len(graphs)), [plain(name) for name in graphs])
        _label_logarithmic(axes.xaxis)
        figure.legend(loc="outside lower center")
        return picture(figure, "ratios", "Ratios of time, with 95% intervals over rounds.")


def claim_figure(verdicts: list[Verdict]) -> Picture | None:
    with new_figure() as figure:
        if not _draw_claims(figure, verdicts):
            return None
        name = verdicts[0].subject.name
        return picture(
            figure,
            f"{name}-claims",
            f"{name}: cost divided by the claim. A rising curve outgrows it.",
        )


def save_claim_figure(verdicts: list[Verdict], path: Path) -> None:
    with new_figure() as figure:
        _draw_claims(figure, verdicts)
        save(figure, path)


def _draw_claims(figure: Figure, verdicts: list[Verdict]) -> bool:
    labels = list(dict.fromkeys(verdict.series for verdict in verdicts))
    drawn = [(v, each) for v in verdicts for each in v.evidence if len(each.curve.sizes)]
    drawn.sort(key=lambda pair: ("steps", "time", "memory").index(pair[1].curve.meter))
    panels = grouped(drawn, lambda pair: (pair[1].curve.meter, pair[0].claim))
    if not panels:
        return False
    figure.set_size_inches(max(3.2 * len(panels), 5), 3.2 + 0.18 * len(labels))
    for axes, ((meter, claim), members) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        scale, unit = {"steps": (1, "lines"), "time": (1e9, "ns"), "memory": (1, "bytes")}[meter]
        for verdict, evidence in members:
            index, curve = labels.index(verdict.series), evidence.curve
            style = {"color": colour(index), "marker": marker(index), "markersize": 3}
            label = plain(f"{verdict.series}: {evidence.outcome}", 40)
            axes.plot(
                curve.sizes, np.maximum(curve.costs * scale, 1) / curve.bounds, label=label, **style
            )
        axes.set(
            xscale="log",
            yscale="log",
            xlabel="n+m",
            ylabel=plain(f"{meter} / ({claim}), in {unit}", 40),
        )
        low, high = axes.get_ylim()  # at least a factor of 4, or a flat curve would look wild
        pad = max(4 * low / high, 1) ** 0.5
        axes.set_ylim(low / pad, high * pad)
        _label_logarithmic(axes.yaxis)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.22))
    figure.suptitle(plain(verdicts[0].subject.name, 80))
    return True


def _label_logarithmic(axis: Any) -> None:
    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())

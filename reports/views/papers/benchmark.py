"""Bonelli's table, which is Google Benchmark's."""

from ....harness.metrics import TIME
from ....harness.model.experiment import Experiment
from ....harness.model.presentation import Fit, Published
from ...render.table import Table, figure_text, milliseconds, percent
from ...results import Result
from ...series import by_series
from ...stats.polynomials import benchmark_coefficient

_LINEAR_FIT_OF_TIME = (TIME.name, "linear")


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    """Make a table for each linear fit of time: the times of each series, then BigO and RMS."""
    return [
        _table(experiment, fit, results)
        for fit in experiment.fits
        if (fit.meter, fit.model) == _LINEAR_FIT_OF_TIME
    ]


def _table(experiment: Experiment, fit: Fit, results: list[Result]) -> Table:
    label = next(each.label for each in experiment.subjects if each.name == fit.subject)
    published = {row.graph: row for row in experiment.published if row.subject == fit.subject}
    columns = [
        "Benchmark",
        f"N = {fit.x}",
        "Median time (ms)",
        "Published N",
        "Published time (ms)",
    ]
    table = Table(f"benchmark-{fit.subject}", f"{label}, in Google Benchmark's layout", columns)
    table.note = "BigO is the least-squares time a unit of N; RMS is the error over the mean."
    timed = [
        result
        for result in results
        if result.cell.subject.name == fit.subject and result.values(TIME)
    ]
    for (_, series), members in by_series(timed).items():
        table.rows += _rows(series, members, fit, published)
    return table.without_empty_columns()


def _rows(
    series: str, results: list[Result], fit: Fit, published: dict[str, Published]
) -> list[list[str]]:
    rows = []
    ours = []  # each a size and its seconds
    theirs = []
    for result in results:
        size = result.size(fit.x)
        seconds = result.typical(TIME) or 0
        ours.append((size, seconds))
        beside = ["", ""]
        if entry := published.get(result.cell.graph.name):
            theirs.append((float(entry.size), entry.mean_ms / 1e3))
            beside = [str(entry.size), figure_text(entry.mean_ms)]
        rows.append([result.cell.graph.name, f"{size:.0f}", milliseconds(seconds), *beside])
    our_big_o, our_rms = _summary(ours)
    their_big_o, their_rms = _summary(theirs)
    rows.append([f"{series} BigO", "", our_big_o, "", their_big_o])
    rows.append([f"{series} RMS", "", our_rms, "", their_rms])
    return rows


def _summary(points: list[tuple[float, float]]) -> tuple[str, str]:
    if len(points) < 2:
        return "", ""
    sizes, times = zip(*points, strict=True)
    coefficient, rms = benchmark_coefficient(sizes, times)
    return f"{figure_text(coefficient * 1e9)} N ns", percent(rms)

"""Bonelli's table, which is Google Benchmark's."""

from ....harness.metrics import TIME
from ....harness.model.experiment import Experiment
from ...render.table import Table, figure_text, milliseconds, percent
from ...results import Result, by_series
from ...stats.polynomials import benchmark_coefficient


def tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    """Google Benchmark's rows for each linear fit of time: the times, then BigO and RMS."""
    published = {(entry.subject, entry.graph): entry for entry in experiment.published}
    tables, labels = [], {subject.name: subject.label for subject in experiment.subjects}
    for fit in (fit for fit in experiment.fits if (fit.meter, fit.model) == (TIME.name, "linear")):
        columns = [
            "Benchmark",
            f"N = {fit.x}",
            "Median time (ms)",
            "Published N",
            "Published time (ms)",
        ]
        table = Table(
            f"benchmark-{fit.subject}",
            f"{labels[fit.subject]}, in Google Benchmark's layout",
            columns,
        )
        table.note = "BigO is the least-squares time a unit of N; RMS is the error over the mean."
        for (subject, series), members in by_series(results).items():
            members = [result for result in members if result.values(TIME)]
            if subject != fit.subject or not members:
                continue
            ours = [(result.size(fit.x), result.typical(TIME) or 0) for result in members]
            entries = [published.get((subject, result.cell.graph.name)) for result in members]
            for result, (size, time), entry in zip(members, ours, entries, strict=True):
                beside = [str(entry.size), figure_text(entry.mean_ms)] if entry else ["", ""]
                table.rows.append(
                    [result.cell.graph.name, f"{size:.0f}", milliseconds(time), *beside]
                )
            theirs = [(float(entry.size), entry.mean_ms / 1e3) for entry in entries if entry]
            for row, mine, other in zip(
                ("BigO", "RMS"), _summary(ours), _summary(theirs), strict=True
            ):
                table.rows.append([f"{series} {row}", "", mine, "", other])
        tables.append(table.without_empty_columns())
    return tables


def _summary(points: list[tuple[float, float]]) -> tuple[str, str]:
    if len(points) < 2:
        return "", ""
    coefficient, rms = benchmark_coefficient([x for x, _ in points], [y for _, y in points])
    return f"{figure_text(coefficient * 1e9)} N ns", percent(rms)

"""The tables of one experiment."""

import statistics

from ...harness.grouping import grouped
from ...harness.model.study import Experiment
from ..complexity.verdicts import Verdict
from ..render.table import Table, figure_text, kilobytes, milliseconds, percent
from ..results import Result, by_series
from ..stats.fits import FittedSeries
from ..stats.polynomials import benchmark_coefficient, supported
from ..stats.speedups import Speedup


def _size(result: Result) -> str:
    return str(result.n + result.m) if result.graph_hash else ""


def cell_table(results: list[Result]) -> Table:
    columns = ["Subject", "Graph", "n", "m", "Time (ms)", "Fastest to slowest round (ms)"]
    table = Table(
        "cells", "Every cell", [*columns, "Peak memory (kB)", "Steps", "Answer", "Status"]
    )
    table.note = "Time is the median over rounds, each a fresh process."
    for result in results:
        times, steps = result.values("time"), result.typical("steps")
        checked = "checked" if result.answer is not None else "not checked"
        table.rows.append([
            result.cell.subject.name,
            result.cell.graph.name,
            *([str(result.n), str(result.m)] if result.graph_hash else ["", ""]),
            milliseconds(result.typical("time")),
            f"{milliseconds(min(times))} to {milliseconds(max(times))}" if times else "",
            kilobytes(result.typical("memory")),
            "" if steps is None else f"{steps:.0f}",
            checked if result.finished else "",
            f"{result.status}: {result.fault.detail}" if result.fault else result.status,
        ])  # fmt: skip
    return table.without_empty_columns()


def run_tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    """For each series, a row a graph: the average and the minimum, beside what was published."""
    published = {entry.graph: entry for entry in experiment.published}
    columns = ["Graph", "n+m"]
    for subject in experiment.subjects:
        columns += [f"{subject.name} average (ms)", f"{subject.name} minimum (ms)"]
    columns += ["Published n+m", "Published average (ms)", "Published minimum (ms)"]
    tables = []
    for series, members in grouped(results, lambda result: result.cell.graph.series).items():
        runs = sorted({len(result.values("time")) for result in members} - {0})
        note = f"Average and minimum of {' or '.join(map(str, runs))} runs, each a fresh process."
        table = Table(series, series[:1].upper() + series[1:], columns, note=note if runs else "")
        for name, on_graph in grouped(members, lambda result: result.cell.graph.name).items():
            row = [name, _size(on_graph[0])]
            for times in (result.values("time") for result in on_graph):
                row += (
                    [milliseconds(statistics.mean(times)), milliseconds(min(times))]
                    if times
                    else ["", ""]
                )
            entry = published.get(name)
            row += (
                [str(entry.size), figure_text(entry.mean_ms), figure_text(entry.min_ms)]
                if entry
                else [""] * 3
            )
            for result in (result for result in on_graph if not result.finished):
                row[2 + 2 * on_graph.index(result)] = result.status
            if fault := next((result.fault for result in on_graph if result.fault), None):
                table.note += f" {name}: {fault.detail}."
            table.rows.append(row)
        tables.append(table.without_empty_columns())
    return tables


def benchmark_tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    """Google Benchmark's rows for each linear fit of time: the times, then BigO and RMS."""
    published = {(entry.subject, entry.graph): entry for entry in experiment.published}
    tables = []
    for fit in (fit for fit in experiment.fits if (fit.meter, fit.model) == ("time", "linear")):
        columns = ["Benchmark", f"N = {fit.x}", "Time (ms)", "Published N", "Published time (ms)"]
        table = Table(
            f"benchmark-{fit.subject}", f"{fit.subject}, in Google Benchmark's layout", columns
        )
        table.note = "BigO is the least-squares time a unit of N; RMS is the error over the mean."
        for (subject, series), members in by_series(results).items():
            members = [result for result in members if result.values("time")]
            if subject != fit.subject or not members:
                continue
            ours = [(result.size(fit.x), result.typical("time") or 0) for result in members]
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


def height_tables(experiment: Experiment, results: list[Result]) -> list[Table]:
    columns = ["Graph", "n", "m", *(subject.name for subject in experiment.subjects)]
    table = Table("heights", "Height of the elimination tree, in edges", columns)
    for name, on_graph in grouped(results, lambda result: result.cell.graph.name).items():
        heights = [str((result.answer or {}).get("height", "")) for result in on_graph]
        if any(heights):
            table.rows.append([name, str(on_graph[0].n), str(on_graph[0].m), *heights])
    return [table]


def speedup_table(speedups: list[Speedup]) -> Table:
    columns = [
        "Graph",
        "Subject",
        "Time (ms)",
        "Baseline",
        "Baseline time (ms)",
        "Times faster (95% interval)",
    ]
    table = Table("ratios", "Side by side", [*columns, "Target", "Met"])
    for each in speedups:
        table.rows.append([
            each.subject.cell.graph.name,
            each.subject.cell.subject.name,
            milliseconds(each.subject.typical("time")),
            each.baseline.cell.subject.name,
            milliseconds(each.baseline.typical("time")),
            each.ratio.text(2 if each.ratio.value < 10 else 0),
            f"{each.target:g}×" if each.target else "",
            each.standing,
        ])  # fmt: skip
    return table.without_empty_columns()


def fit_table(fitted: list[FittedSeries]) -> Table:
    columns = [
        "Subject",
        "Graphs",
        "Cost",
        "x",
        "Model",
        "Constant",
        "x term",
        "x² term",
        "x³ term",
    ]
    table = Table("fits", "Regressions", [*columns, "RMS error", "Held-out error", "Supported"])
    table.note = (
        "Coefficients ± standard errors, in seconds, bytes or steps. Errors are relative. The "
        "supported model is the lowest degree that predicts held-out points about as well as any."
    )
    for each in fitted:
        for fit in each.fits.values():
            terms = [
                f"{c:.3g} ± {e:.2g}" for c, e in zip(fit.coefficients, fit.errors, strict=True)
            ]
            table.rows.append([
                each.fit.subject, each.series, each.fit.meter, each.fit.x, fit.model,
                *terms, *[""] * (4 - len(terms)),
                percent(fit.rms), percent(fit.held_out),
                "yes" if fit is supported(each.fits) else "",
            ])  # fmt: skip
    return table


def verdict_table(verdicts: list[Verdict]) -> Table:
    columns = ["Subject", "Graphs", "Claim", "Verdict", "Exponent against the claim (95% interval)"]
    table = Table("verdicts", "Verdicts", [*columns, "Best bound", "Judged on", "Why"])
    table.note = (
        "A claim is an upper bound, judged on these graphs and sizes. "
        "The exponent is 1 where it is tight."
    )
    for verdict in verdicts:
        deciding = verdict.evidence[0] if verdict.evidence else None
        is_expected = verdict.outcome == "violated" and not verdict.is_unexpected
        table.rows.append([
            verdict.subject.name,
            verdict.series,
            f"{verdict.resource} {verdict.claim}",
            verdict.wording + (", as expected" if is_expected else ""),
            deciding.exponent.text() if deciding and deciding.exponent else "",
            (deciding and deciding.best_bound) or "",
            verdict.basis if deciding else "",
            verdict.reason,
        ])  # fmt: skip
    return table.without_empty_columns()


def evidence_table(verdicts: list[Verdict]) -> Table:
    columns = ["Family", "Claim", "Meter", "n", "Exponent (95% interval)", "Best bound", "Says"]
    table = Table("evidence", "Evidence", columns)
    for verdict in verdicts:
        for each in (each for each in verdict.evidence if each.curve.results):
            table.rows.append([
                verdict.series,
                f"{verdict.resource} {verdict.claim}",
                each.curve.meter,
                f"{each.curve.results[0].n} to {each.curve.results[-1].n}",
                each.exponent.text() if each.exponent else "",
                each.best_bound or "",
                f"{each.outcome}: {each.reason}",
            ])  # fmt: skip
    return table


OPTIONAL_TABLES = {"runs": run_tables, "benchmark": benchmark_tables, "height": height_tables}

"""The tables of one experiment."""

from ...harness.metrics import FIGURES, TIME
from ..render.table import Table, cost_text, milliseconds, percent
from ..results import Result, size_names
from ..stats.fits import FittedSeries
from ..stats.speedups import Speedup

STARTUP = "Start-up, within the time (ms)"


def cell_table(results: list[Result]) -> Table:
    sizes = [name for name in size_names(results) if name != "f"]
    costs = [metric.label for metric in FIGURES]
    columns = ["Subject", "Graph", *sizes, *costs, STARTUP, "Fastest to slowest round (ms)"]
    table = Table("cells", "Every cell", [*columns, "Answer", "Status"])
    table.note = "Time is the median over rounds, each a fresh process."
    for result in results:
        times = result.values(TIME)
        checked = "checked" if result.answer is not None else "not checked"
        table.rows.append([
            result.cell.subject.label,
            result.cell.graph.name,
            *(str(result.sizes.get(name, "")) for name in sizes),
            *(cost_text(result.typical(metric), metric) for metric in FIGURES),
            milliseconds(result.startup),
            f"{milliseconds(min(times))} to {milliseconds(max(times))}" if times else "",
            checked if result.finished else "",
            f"{result.status}: {result.fault.detail}" if result.fault else result.status,
        ])  # fmt: skip
    return table.without_empty_columns()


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
            each.subject.cell.subject.label,
            milliseconds(each.subject.typical(TIME)),
            each.baseline.cell.subject.label,
            milliseconds(each.baseline.typical(TIME)),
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
    table = Table("fits", "Fits", [*columns, "RMS error", "Held-out error", "Supported"])
    table.note = (
        "Coefficients ± standard errors, in seconds, bytes or steps. Errors are relative. The "
        "supported model is the lowest degree that predicts held-out points about as well as "
        "any. For the time of a built-in subject, its steps choose it where counted."
    )
    for each in fitted:
        for fit in each.fits.values():
            pairs = zip(fit.coefficients, fit.errors, strict=True)
            terms = [f"{coefficient:.3g} ± {error:.2g}" for coefficient, error in pairs]
            terms += [""] * (4 - len(terms))  # a line and a parabola have fewer than a cubic
            table.rows.append([
                each.results[0].cell.subject.label, each.series,
                each.fit.meter, each.fit.x, fit.model,
                *terms,
                percent(fit.rms), percent(fit.held_out),
                "yes" if fit.model == each.supported else "",
            ])  # fmt: skip
    return table

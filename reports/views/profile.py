"""The lines that hold a call's peak, and those that take its steps."""

from ...harness.metrics import FIGURES, Metric
from ..render.page import Page, Section
from ..render.paths import short_path
from ..render.table import Table, cost_text, percent
from ..results import Result

_MOST_LINES = 10


def profile_tables(result: Result) -> list[Table]:
    asked = result.cell.experiment.meters
    return [_table(result, metric) for metric in FIGURES if metric.name in asked]


def _table(result: Result, metric: Metric) -> Table:
    lines = result.profile(metric) or []
    total = sum(line.cost for line in lines)
    title = f"{metric.label}: {cost_text(result.typical(metric), metric) or 'not measured'}"
    table = Table(metric.name, title, [metric.label, "Share", "Place", "Function", "Source"])
    for line in lines[:_MOST_LINES]:
        if line.cost > total / 1000:
            cost = cost_text(line.cost, metric)
            place = f"{short_path(line.file)}:{line.line}"
            table.rows.append([cost, percent(line.cost / total), place, line.function, line.source])
    if unseen := result.unseen(metric):
        table.note = f"It leaves out {unseen}."
    elif absent := result.why_absent(metric):
        table.note = absent.detail
    return table


def profile_page(result: Result) -> Page:
    title = f"Profile of {result.cell.subject.name}"
    subtitle = f"On {result.cell.graph.name}."
    if not result.cell.subject.takes_input:
        subtitle = "It takes no input."
    elif len(result.sizes) > 1 or result.cell.graph.is_stored:
        subtitle = f"On {result.cell.graph.name}: {result.sizes_text}."
    notes = [f"{result.status}: {result.fault.detail}"] if result.fault else result.notes
    section = Section("profile", "By line", tables=profile_tables(result))
    return Page(title, subtitle, {"Findings": [("", note) for note in notes]}, [section])

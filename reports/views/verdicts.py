"""Verdicts on claimed bounds, as tables, a figure and the page of `validate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...harness.grouping import grouped
from ...harness.metrics import METRICS
from ..complexity.evidence import Evidence
from ..complexity.verdicts import Verdict, worst
from ..complexity.wording import short_finding
from ..render.figure import colour, label_logarithmic, marker, new_figure, picture, plain, save
from ..render.page import Page, Picture, Section
from ..render.paths import short_path
from ..render.table import Table
from .shapes import search_lines, shape_pictures

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def statement(verdicts: list[Verdict]) -> list[str]:
    """Word the deciding verdict in one short sentence, then the culprit, then the evidence."""
    deciding = worst(verdicts)
    lines = [f"{deciding.wording}: {_sentence(deciding)}"]
    if deciding.culprit:
        lines.append(f"Culprit: {deciding.culprit.place}{deciding.culprit.origin}")
    elif deciding.outcome == "violated":
        lines.append(f"Culprit: none, as {deciding.no_culprit}.")
    # The reason for a failure already names the graph.
    where = "" if deciding.rule.name == "subject-failed" else f"on {_family(deciding)}, "
    lines.append(f"Evidence: {where}{deciding.reason}.")
    if deciding.smallest_excess and deciding.largest:
        lines.append(f"Tested up to {deciding.largest.sizes_text}: {deciding.smallest_excess}.")
    lines += search_lines(verdicts)
    notes = dict.fromkeys(note for verdict in verdicts for note in verdict.notes)
    return lines + [f"Note: {note}" for note in notes]


def _sentence(verdict: Verdict) -> str:
    name = _short_name(verdict.subject.name)
    bound = verdict.claim if verdict.claim.startswith("O(") else f"O({verdict.claim})"
    if verdict.outcome == "violated":
        return f"{name} takes more than {bound} {verdict.resource}."
    if verdict.outcome == "holds":
        search = verdict.subject.search
        limit = f" on {' '.join(search.classes)} graphs" if search and search.classes else ""
        return f"{name} takes {bound} {verdict.resource}{limit}."
    return f"{name} may or may not take {bound} {verdict.resource}."


def _family(verdict: Verdict) -> str:
    graph = verdict.results[0].cell.graph
    if graph.generator:
        return f"inputs from {_short_name(verdict.series)}"
    return f"{verdict.series} graphs" if graph.family else verdict.series


def _short_name(name: str) -> str:
    file, colon, function = name.partition(".py:")
    return f"{short_path(f'{file}.py')}:{function}" if colon else name


def verdict_page(verdicts: list[Verdict]) -> Page:
    deciding = worst(verdicts)
    rest = statement(verdicts)[1:]  # the first line is the page's title
    section = Section("claim", "Evidence", tables=[verdict_table(verdicts)])
    section.pictures += filter(None, [claim_figure(verdicts)])
    section.pictures += shape_pictures(verdicts, _short_name(deciding.subject.name))
    section.appendix.append(evidence_table(verdicts))
    summary = {"Findings": [("", line) for line in rest]}
    return Page(deciding.wording.capitalize(), _sentence(deciding), summary, [section])


def verdict_table(verdicts: list[Verdict]) -> Table:
    columns = ["Subject", "Graphs", "Claim", "Verdict", "Exponent against the claim (95% interval)"]
    table = Table(
        "verdicts", "Verdicts", [*columns, "Best bound", "Judged on", "Rule", "Why", "Culprit"]
    )
    table.note = (
        "A claim is an upper bound, judged on these graphs and sizes. "
        "The exponent is 1 where it is tight."
    )
    for verdict in verdicts:
        deciding = verdict.deciding
        is_expected = verdict.outcome == "violated" and not verdict.is_unexpected
        table.rows.append([
            verdict.subject.label,
            verdict.series,
            f"{verdict.resource} {verdict.claim}",
            verdict.wording + (", as expected" if is_expected else ""),
            deciding.exponent.text() if deciding.exponent else "",
            deciding.best_bound or "",
            verdict.basis if deciding.curve.results else "",
            verdict.rule.name,
            verdict.explanation,
            str(verdict.culprit or verdict.no_culprit or ""),
        ])  # fmt: skip
    return table.without_empty_columns()


def evidence_table(verdicts: list[Verdict]) -> Table:
    columns = ["Family", "Claim", "Meter", "Sizes", "Exponent (95% interval)", "Best fit", "Growth"]
    table = Table("evidence", "Evidence", columns)
    table.note = "The exponent is against the claim, so it is 1 where the claim is tight."
    for verdict in verdicts:
        for each in verdict.evidence:
            if not each.curve.results:
                continue
            table.rows.append([
                _short_name(verdict.series),
                f"{verdict.resource} {verdict.claim}",
                each.curve.name,
                f"{each.curve.variable} = {each.curve.sizes[0]:.0f} to {each.curve.sizes[-1]:.0f}",
                each.exponent.text() if each.exponent else "",
                each.best_bound or "",
                short_finding(each),
            ])  # fmt: skip
    return table


def claim_figure(verdicts: list[Verdict], deciding_only: bool = False) -> Picture | None:
    with new_figure() as figure:
        if not _draw_claims(figure, verdicts, deciding_only):
            return None
        subject = verdicts[0].subject
        claims = " and ".join(dict.fromkeys(f"{each.resource} {each.claim}" for each in verdicts))
        caption = (
            f"{subject.label}: cost divided by the claim, {claims}. "
            "A rising curve grows faster than the claim. A count's fixed part is left out."
        )
        return picture(figure, f"{_short_name(subject.name)}-claims", caption)


def has_claim_figure(verdicts: list[Verdict]) -> bool:
    return bool(_panels(verdicts, deciding_only=False))


def save_claim_figure(verdicts: list[Verdict], path: Path) -> None:
    with new_figure() as figure:
        _draw_claims(figure, verdicts)
        save(figure, path)


def _draw_claims(figure: "Figure", verdicts: list[Verdict], deciding_only: bool = False) -> bool:
    """Draw a panel for each metric and claim, and tell whether there was anything to draw."""
    panels = _panels(verdicts, deciding_only)
    if not panels:
        return False
    all_series = list(dict.fromkeys(verdict.series for verdict in verdicts))
    legend_columns = 1 if len(panels) > 1 else 2
    width = max(3.2 * len(panels), 6.8)
    figure.set_size_inches(width, 3.4 + 0.18 * len(all_series) / legend_columns)
    all_axes = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, panel in zip(all_axes, panels, strict=True):
        _draw_panel(axes, panel, all_series)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=legend_columns)
    subject = verdicts[0].subject.label
    if len(panels) > 1:
        figure.suptitle(plain(subject, 80))
    else:
        curve = panels[0][0].evidence.curve
        all_axes[0].set_title(plain(f"{subject}: {curve.metric.name} over {curve.claim}", 80))
    return True


class _Drawn(NamedTuple):
    series: str
    evidence: Evidence


def _panels(verdicts: list[Verdict], deciding_only: bool) -> list[list[_Drawn]]:
    drawn = []
    for verdict in verdicts:
        shown = [verdict.deciding] if deciding_only else verdict.evidence
        for evidence in shown:
            sizes, _ = evidence.curve.ratios
            if len(sizes):
                drawn.append(_Drawn(verdict.series, evidence))
    place = {metric: index for index, metric in enumerate(METRICS.values())}
    drawn.sort(key=lambda each: place.get(each.evidence.curve.metric, len(place)))
    panels = grouped(drawn, lambda each: (each.evidence.curve.metric, each.evidence.curve.claim))
    return list(panels.values())


def _draw_panel(axes: Any, panel: list[_Drawn], all_series: list[str]) -> None:
    first = panel[0].evidence.curve
    scale = 1 if first.metric.is_exact else 1e9
    unit = first.metric.unit if first.metric.is_exact else "ns"
    for series, evidence in panel:
        index = all_series.index(series)
        style = {"color": colour(index), "marker": marker(index), "markersize": 3}
        part = f", only {evidence.curve.part}" if evidence.curve.part else ""
        label = plain(f"{series}{part}: {evidence.outcome}", 48)
        sizes, ratios = evidence.curve.ratios
        axes.plot(sizes, ratios * scale, label=label, **style)
    xlabel = plain(", ".join(dict.fromkeys(each.evidence.curve.variable for each in panel)))
    ylabel = plain(f"{unit} / ({first.claim})", 40)
    axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel, title=first.metric.name)
    low, high = axes.get_ylim()
    pad = max(4 * low / high, 1) ** 0.5  # to a factor of 4 at least, or a flat curve looks wild
    axes.set_ylim(low / pad, high * pad)
    label_logarithmic(axes.yaxis)

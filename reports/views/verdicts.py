"""Verdicts on claimed bounds, as tables, a figure and the page of `validate`."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...harness.grouping import grouped
from ...harness.metrics import METRICS
from ..complexity.verdicts import Verdict, worst
from ..complexity.wording import short_finding
from ..render.figure import colour, label_logarithmic, marker, new_figure, picture, plain, save
from ..render.page import Page, Picture, Section
from ..render.paths import short_path
from ..render.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def statement(verdicts: list[Verdict]) -> list[str]:
    """The deciding verdict in one short sentence, then the culprit, then the evidence."""
    deciding = worst(verdicts)
    lines = [f"{deciding.wording}: {_sentence(deciding)}"]
    if deciding.culprit:
        lines.append(f"Culprit: {deciding.culprit.place}")
    elif deciding.outcome == "violated":
        lines.append(f"Culprit: none, as {deciding.no_culprit}.")
    where = "" if deciding.rule.name == "subject-failed" else f"on {_family(deciding)}, "
    lines.append(f"Evidence: {where}{deciding.reason}.")
    if deciding.smallest_excess and deciding.largest:
        lines.append(f"Tested up to {deciding.largest.sizes_text}: {deciding.smallest_excess}.")
    notes = dict.fromkeys(note for verdict in verdicts for note in verdict.notes)
    return lines + [f"Note: {note}" for note in notes]


def _sentence(verdict: Verdict) -> str:
    name = _short_name(verdict.subject.name)
    bound = verdict.claim if verdict.claim.startswith("O(") else f"O({verdict.claim})"
    if verdict.outcome == "violated":
        return f"{name} takes more than {bound} {verdict.resource}."
    if verdict.outcome == "holds":
        return f"{name} takes {bound} {verdict.resource}."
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
    deciding, (_, *rest) = worst(verdicts), statement(verdicts)
    section = Section("claim", "Evidence", tables=[verdict_table(verdicts)])
    section.pictures += filter(None, [claim_figure(verdicts)])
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
        for each in (each for each in verdict.evidence if each.curve.results):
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
        claims = " and ".join(dict.fromkeys(f"{v.resource} {v.claim}" for v in verdicts))
        caption = (
            f"{subject.label}: cost divided by the claim, {claims}. "
            "A rising curve grows faster than the claim. A count's fixed part is left out."
        )
        return picture(figure, f"{_short_name(subject.name)}-claims", caption)


def save_claim_figure(verdicts: list[Verdict], path: Path) -> None:
    with new_figure() as figure:
        _draw_claims(figure, verdicts)
        save(figure, path)


def _draw_claims(figure: "Figure", verdicts: list[Verdict], deciding_only: bool = False) -> bool:
    labels = list(dict.fromkeys(verdict.series for verdict in verdicts))
    shown = [(v, [v.deciding] if deciding_only else v.evidence) for v in verdicts]
    drawn = [(v, each) for v, evidence in shown for each in evidence if len(each.curve.ratios[0])]
    place = {name: index for index, name in enumerate(METRICS)}
    drawn.sort(key=lambda pair: place.get(pair[1].curve.metric.name, len(place)))
    panels = grouped(drawn, lambda pair: (pair[1].curve.metric, pair[0].claim))
    if not panels:
        return False
    columns = 1 if len(panels) > 1 else 2
    figure.set_size_inches(max(3.2 * len(panels), 6.8), 3.4 + 0.18 * len(labels) / columns)
    for axes, ((metric, claim), members) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels.items(), strict=True
    ):
        scale, unit = (1, metric.unit) if metric.is_exact else (1e9, "ns")
        for verdict, evidence in members:
            index, curve = labels.index(verdict.series), evidence.curve
            style = {"color": colour(index), "marker": marker(index), "markersize": 3}
            part = f", only {curve.part}" if curve.part else ""
            label = plain(f"{verdict.series}{part}: {evidence.outcome}", 48)
            sizes, ratios = curve.ratios
            axes.plot(sizes, ratios * scale, label=label, **style)
        xlabel = plain(", ".join(dict.fromkeys(each.curve.variable for _, each in members)))
        ylabel = plain(f"{unit} / ({claim})", 40)
        axes.set(xscale="log", yscale="log", xlabel=xlabel, ylabel=ylabel, title=metric.name)
        low, high = axes.get_ylim()  # at least a factor of 4, or a flat curve would look wild
        pad = max(4 * low / high, 1) ** 0.5
        axes.set_ylim(low / pad, high * pad)
        label_logarithmic(axes.yaxis)
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=columns)
    if len(panels) > 1:
        figure.suptitle(plain(verdicts[0].subject.label, 80))
    else:
        ((metric, claim),) = panels
        figure.axes[0].set_title(
            plain(f"{verdicts[0].subject.label}: {metric.name} over {claim}", 80)
        )
    return True

"""Claims that set our figures beside others: a paper's, or another subject's."""

import math
import statistics
from dataclasses import replace

from ...harness.meters import FIGURES, TIME
from ..render.table import figure_text, milliseconds, span_text
from ..stats.intervals import mean, paired_log_ratios
from .case import Case, Decision

_OTHER_SEED = 4  # standard deviations by which a random graph's size may differ from another's


def published(case: Case) -> Decision:
    """The sizes must agree. The times are of another program and machine, and are only shown."""
    rows = {
        row.graph: row for row in case.experiment.published if row.subject == case.claim.subject
    }
    pairs = [(rows[r.cell.graph.name], r) for r in case.results if r.cell.graph.name in rows]
    if not pairs:
        return case.decide(None, "no published row was measured")
    gaps = [abs((result.n + result.m) / max(row.size, 1) - 1) for row, result in pairs]
    agrees = all(
        gap <= _OTHER_SEED * (2 / max(row.size, 1)) ** 0.5 * bool(result.cell.graph.family)
        for gap, (row, result) in zip(gaps, pairs, strict=True)
    )
    times = [(row.mean_ms, seconds) for row, r in pairs if (seconds := r.typical(TIME))]
    if len(pairs) == 1:
        ((row, result),) = pairs
        evidence = f"{row.graph} (n+m {result.n + result.m}) is printed with {row.size}"
        for printed, seconds in times:
            ours, theirs = milliseconds(seconds), figure_text(printed)
            evidence += f"; we take {ours} ms, beside the printed {theirs} ms"
    else:
        evidence = f"our {len(pairs)} graphs are within {max(gaps):.1%} of the printed sizes"
        if ratios := [printed / 1e3 / seconds for printed, seconds in times]:
            evidence += f"; the printed times are {span_text(ratios)} times ours"
    return case.decide(agrees, evidence)


def versus(case: Case) -> Decision:
    versus = case.claim.versus
    assert versus
    meter = next(each for each in FIGURES if each.name == versus.figure)
    theirs = {r.cell.graph.name: r for r in case.others if r.cell.subject.name == versus.baseline}
    pairs = [(theirs[r.cell.graph.name], r) for r in case.results if r.values(meter)]
    if not (measured := [(base, own) for base, own in pairs if base.values(meter)]):
        is_absent = bool(pairs) and all(base.status == "not available" for base, _ in pairs)
        decision = case.decide(None, f"{versus.baseline} has no {meter.name} to compare with")
        return replace(decision, outcome="not available") if is_absent else decision
    label, is_true = measured[0][0].cell.subject.label, None
    if meter.is_exact:  # 0 has no ratio: ours is left out, and the baseline's counts as 1
        figures = [(base.typical(meter) or 0, own.typical(meter) or 0) for base, own in measured]
        logs = [math.log(own / max(base, 1)) for base, own in figures if own]
        ratio, count = math.exp(statistics.mean(logs or [0])), len(logs)
        shown, is_true = f"{ratio:.3f}", ratio <= versus.at_most if logs else None
    else:
        by_graph = [
            paired_log_ratios(base.rounds(meter), own.rounds(meter)) for base, own in measured
        ]
        interval = mean([statistics.mean(each) for each in zip(*by_graph, strict=False)]).exp()
        shown, count = interval.if_telling().text(3), len(measured)
        is_true = (
            None
            if interval.low <= versus.at_most < interval.high
            else interval.high <= versus.at_most
        )
    where = f"as a geometric mean over {count} graphs"
    return case.decide(is_true, f"its {meter.name} is {shown} times that of {label}, {where}")

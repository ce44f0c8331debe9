"""Claims that set our figures beside others: a paper's, another subject's, or known optima."""

import math
import statistics
from dataclasses import replace

from ...harness.metrics import FIGURES, TIME
from ...harness.model.presentation import Published
from ..render.table import figure_text, milliseconds, span_text
from ..results import Result
from ..stats.intervals import mean, paired_log_ratios
from ..stats.ranking import rank
from .case import Case, Decision

_SIZE_TOLERANCE = 0.05  # of a printed size
_OTHER_SEED = 4  # standard deviations by which a random graph's size may differ from another's


def published(case: Case) -> Decision:
    """The sizes must agree. The times are of another program and machine, and are only shown."""
    rows = {
        row.graph: row for row in case.experiment.published if row.subject == case.claim.subject
    }
    pairs = [(rows[r.cell.graph.name], r) for r in case.results if r.cell.graph.name in rows]
    if not pairs:
        return case.decide(None, "no published row was measured")
    row, result = max(pairs, key=lambda pair: _gap(*pair))
    loops = f" with its {result.self_loops} loops" if row.counts_loops and result.self_loops else ""
    evidence = (
        f"{row.graph} has n+m = {_size(row, result)}{loops}, against the printed {row.size}: "
        f"a gap of {_gap(row, result):.2%}, where the tolerance is {_SIZE_TOLERANCE:.0%}"
    )
    times = [(each.mean_ms, seconds) for each, r in pairs if (seconds := r.typical(TIME))]
    if len(pairs) > 1:
        evidence += f"; that is the largest gap of {len(pairs)} graphs"
    if len(times) == 1:
        ((printed, seconds),) = times
        evidence += f"; we take {milliseconds(seconds)} ms, beside {figure_text(printed)} ms"
    elif times:
        ratios = [printed / 1e3 / seconds for printed, seconds in times]
        evidence += f"; the printed times are {span_text(ratios)} times ours"
    misses = [pair for pair in pairs if _gap(*pair) > _SIZE_TOLERANCE]
    if misses and all(_may_be_chance(*pair) for pair in misses):
        return case.decide(None, f"{evidence}; a graph of another seed may differ by as much")
    return case.decide(not misses, evidence)


def _size(row: Published, result: Result) -> int:
    """n + m, counted as the paper counts it."""
    return result.n + result.m + (result.self_loops if row.counts_loops else 0)


def _gap(row: Published, result: Result) -> float:
    return abs(_size(row, result) - row.size) / max(row.size, 1)


def _may_be_chance(row: Published, result: Result) -> bool:
    deviation = math.sqrt(2 / max(row.size, 1))
    return bool(result.cell.graph.family) and _gap(row, result) <= _OTHER_SEED * deviation


def versus(case: Case) -> Decision:
    versus = case.claim.versus
    assert versus
    metric = next(each for each in FIGURES if each.name == versus.figure)
    theirs = {r.cell.graph.name: r for r in case.others if r.cell.subject.name == versus.baseline}
    ours = [r for r in case.results if r.values(metric) and r.cell.graph.name in theirs]
    pairs = [(theirs[result.cell.graph.name], result) for result in ours]
    if not (measured := [(base, own) for base, own in pairs if base.values(metric)]):
        is_absent = bool(pairs) and all(base.status == "not available" for base, _ in pairs)
        decision = case.decide(None, f"{versus.baseline} has no {metric.name} to compare with")
        return replace(decision, outcome="not available") if is_absent else decision
    label, is_true = measured[0][0].cell.subject.label, None
    if metric.is_exact:  # 0 has no ratio: ours is left out, and the baseline's counts as 1
        figures = [(base.typical(metric) or 0, own.typical(metric) or 0) for base, own in measured]
        logs = [math.log(own / max(base, 1)) for base, own in figures if own]
        ratio, count = math.exp(statistics.mean(logs or [0])), len(logs)
        shown, is_true = f"{ratio:.3f}", ratio <= versus.at_most if logs else None
    else:
        by_graph = [
            paired_log_ratios(base.rounds(metric), own.rounds(metric)) for base, own in measured
        ]
        interval = mean([statistics.mean(each) for each in zip(*by_graph, strict=False)]).exp()
        shown, count = interval.if_telling().text(3), len(measured)
        is_true = (
            None
            if interval.low <= versus.at_most < interval.high
            else interval.high <= versus.at_most
        )
    where = _over(count)
    return case.decide(is_true, f"its {metric.name} is {shown} times that of {label}, {where}")


def mean_ratio(case: Case) -> Decision:
    """Only known values count: against the best of this run, a subject alone would always pass."""
    goal, bound = case.experiment.goal, case.claim.mean_ratio
    assert goal and bound
    standings = rank([each for each in case.results if each.cell.graph.known is not None], goal)
    if not standings or standings[0].mean_ratio is None:
        return case.decide(None, f"no graph that it answered has a known {goal}")
    ratio, count = standings[0].mean_ratio, len(standings[0].answered)
    evidence = f"its {goal} is {ratio:.3f} times the known one, {_over(count)}"
    return case.decide(ratio <= bound, evidence)


def _over(count: int) -> str:
    return "on one graph" if count == 1 else f"as a geometric mean over {count} graphs"

"""Claims that set our figures beside others: a paper's, or another subject's."""

import math
import statistics
from dataclasses import replace
from typing import NamedTuple

from ...harness.metrics import FIGURES, TIME, Metric
from ...harness.model.presentation import Published
from ..render.table import figure_text, milliseconds, span_text
from ..results import Result
from ..stats.intervals import mean, paired_log_ratios
from .case import Case, Decision

_SIZE_TOLERANCE = 0.05  # of a printed size
_MOST_DEVIATIONS = 4  # standard deviations by which a random graph's size may differ from another's


def published(case: Case) -> Decision:
    """Decide by the graphs' sizes. The times are of another program and machine, and only shown."""
    rows = {
        row.graph: row for row in case.experiment.published if row.subject == case.claim.subject
    }
    pairs = [
        (rows[result.cell.graph.name], result)
        for result in case.results
        if result.cell.graph.name in rows
    ]
    if not pairs:
        return case.decide(None, "no published row was measured")
    row, result = max(pairs, key=lambda pair: _gap(*pair))
    loops = f" with its {result.self_loops} loops" if row.counts_loops and result.self_loops else ""
    evidence = (
        f"{row.graph} has n+m = {_size(row, result)}{loops}, against the printed {row.size}: "
        f"a gap of {_gap(row, result):.2%}, where the tolerance is {_SIZE_TOLERANCE:.0%}"
    )
    if len(pairs) > 1:
        evidence += f"; that is the largest gap of {len(pairs)} graphs"
    evidence += _clause_on_times(pairs)
    misses = [pair for pair in pairs if _gap(*pair) > _SIZE_TOLERANCE]
    if misses and all(_may_be_chance(*pair) for pair in misses):
        return case.decide(None, f"{evidence}; a graph of another seed may differ by as much")
    return case.decide(not misses, evidence)


def _clause_on_times(pairs: list[tuple[Published, Result]]) -> str:
    times = []
    for row, result in pairs:
        if seconds := result.typical(TIME):
            times.append((row.mean_ms, seconds))
    if not times:
        return ""
    if len(times) == 1:
        printed, seconds = times[0]
        return f"; we take {milliseconds(seconds)} ms, beside {figure_text(printed)} ms"
    ratios = [printed / 1e3 / seconds for printed, seconds in times]
    return f"; the printed times are {span_text(ratios)} times ours"


def _size(row: Published, result: Result) -> int:
    """Count n + m as the paper does."""
    loops = result.self_loops if row.counts_loops else 0
    return result.n + result.m + loops


def _gap(row: Published, result: Result) -> float:
    return abs(_size(row, result) - row.size) / max(row.size, 1)


def _may_be_chance(row: Published, result: Result) -> bool:
    """Tell whether a generated graph is as near the published size as another seed would be."""
    deviation = math.sqrt(2 / max(row.size, 1))  # relative, for a difference of two Poisson counts
    return bool(result.cell.graph.family) and _gap(row, result) <= _MOST_DEVIATIONS * deviation


def versus(case: Case) -> Decision:
    versus = case.claim.versus
    assert versus
    metric = next(each for each in FIGURES if each.name == versus.figure)
    baselines = {
        result.cell.graph.name: result
        for result in case.others
        if result.cell.subject.name == versus.baseline
    }
    pairs = [
        (baselines[own.cell.graph.name], own)
        for own in case.results
        if own.values(metric) and own.cell.graph.name in baselines
    ]
    measured = [(baseline, own) for baseline, own in pairs if baseline.values(metric)]
    if not measured:
        decision = case.decide(None, f"{versus.baseline} has no {metric.name} to compare with")
        if pairs and all(baseline.status == "not available" for baseline, _ in pairs):
            return replace(decision, outcome="not available")
        return decision
    compare = _exact_ratio if metric.is_exact else _ratio_of_times
    is_true, ratio, graphs = compare(measured, metric, versus.at_most)
    label = measured[0][0].cell.subject.label
    evidence = f"its {metric.name} is {ratio} times that of {label}, {mean_over(graphs)}"
    return case.decide(is_true, evidence)


class _Ratio(NamedTuple):
    is_within_bound: bool | None  # None: it cannot be told
    text: str
    graphs: int  # that it is the geometric mean over


def _exact_ratio(pairs: list[tuple[Result, Result]], metric: Metric, bound: float) -> _Ratio:
    logs = []
    for baseline, own in pairs:
        # A figure of 0 has no logarithm. A graph on which ours is 0 is left out, and a baseline of
        # 0 counts as 1.
        if figure := own.typical(metric):
            logs.append(math.log(figure / max(baseline.typical(metric) or 0, 1)))
    ratio = math.exp(statistics.mean(logs or [0]))
    return _Ratio(ratio <= bound if logs else None, f"{ratio:.3f}", len(logs))


def _ratio_of_times(pairs: list[tuple[Result, Result]], metric: Metric, bound: float) -> _Ratio:
    by_graph = [paired_log_ratios(base.rounds(metric), own.rounds(metric)) for base, own in pairs]
    # The rounds are the independent samples, so the graphs are averaged within each.
    by_round = [statistics.mean(logs) for logs in zip(*by_graph, strict=False)]
    interval = mean(by_round).exp()
    is_open = interval.low <= bound < interval.high
    is_within_bound = None if is_open else interval.high <= bound
    return _Ratio(is_within_bound, interval.unless_too_wide().text(3), len(pairs))


def mean_over(count: int) -> str:
    return "on one graph" if count == 1 else f"as a geometric mean over {count} graphs"

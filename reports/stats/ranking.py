"""Ranking solvers on one goal, as the PACE challenges do."""

import math
import statistics
from dataclasses import dataclass, replace

from ...harness.grouping import grouped
from ...harness.metrics import QUALITY, TIME
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.presentation import Goal
from ..results import Result


@dataclass(frozen=True)
class Entry:
    """One solver on one instance."""

    result: Result
    values: list[float]  # of the goal, a round each; none if it gave no valid answer
    best: float  # the known value, or else the best of this run

    @property
    def graph(self) -> GraphSpec:
        return self.result.cell.graph

    @property
    def value(self) -> float:
        return statistics.median(self.values) if self.values else math.inf

    @property
    def is_matched(self) -> bool:
        return bool(self.values) and self.value <= self.best

    @property
    def beats_known(self) -> bool:
        """Tell whether the answer of any round is better than the known value."""
        known = self.graph.known
        return known is not None and min(self.values, default=known) < known

    @property
    def ratio(self) -> float:
        """The value over the best one. Where the best is 0, both are taken plus one."""
        if not self.values:
            return math.inf
        return self.value / self.best if self.best else self.value + 1


@dataclass(frozen=True)
class Standing:
    label: str
    entries: list[Entry]

    @property
    def answered(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.values]

    @property
    def matched(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_matched]

    @property
    def mean_ratio(self) -> float | None:
        """The geometric mean of the subject's ratios, over the instances that it answered."""
        logs = [math.log(max(entry.ratio, 1e-9)) for entry in self.answered]
        return math.exp(statistics.mean(logs)) if logs else None

    @property
    def score(self) -> float:
        """The score of PACE 2020: the mean of 100 · best / value, with 0 for no answer."""
        return statistics.mean(100 / max(entry.ratio, 1) for entry in self.entries)

    @property
    def seconds(self) -> float | None:
        """The subject's time, over all the instances that it answered."""
        times = [entry.result.typical(TIME) or 0 for entry in self.answered]
        # The sum is 0 if nothing was timed.
        return sum(times) or None


def rank(results: list[Result], goal: Goal) -> list[Standing]:
    """Rank the solvers, the best first. An instance counts if any solver was tried on it."""
    cells = {result.cell.subject.name: result.cell for result in results}  # one for each solver
    entries: dict[str, list[Entry]] = {name: [] for name in cells}
    for members in grouped(results, lambda result: result.cell.graph.name).values():
        if not any(result.finished or result.has_failed for result in members):
            continue
        graph = members[0].cell.graph
        best = _best_found(members, goal) if graph.known is None else graph.known
        by_solver = {result.cell.subject.name: result for result in members}
        for name, cell in cells.items():
            result = by_solver.get(name) or Result(replace(cell, graph=graph), [])
            entries[name].append(Entry(result, _values(result, goal), best))
    standings = [Standing(cells[name].subject.label, own) for name, own in entries.items() if own]
    return sorted(standings, key=lambda each: (-len(each.matched), -each.score, each.seconds or 0))


def _best_found(results: list[Result], goal: Goal) -> float:
    by_solver = (_values(result, goal) for result in results)
    return min((statistics.median(values) for values in by_solver if values), default=math.inf)


def _values(result: Result, goal: Goal) -> list[float]:
    figures = {figure.name: figure for figure in QUALITY.figures}
    if goal == "depth":
        # Tree-depth counts vertices, and height counts edges.
        return [height + 1 for height in result.values(figures["height"])]
    return result.values(figures[goal])

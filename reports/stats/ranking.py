"""Ranking solvers on one goal, as the PACE challenges do. Every instance weighs the same."""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...harness.grouping import grouped
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.presentation import Goal
from ..results import Result
from .solver_runs import SolverRun, run_attempts, unsolved_seconds, value_of

VIRTUAL_BEST = "virtual best"


@dataclass(frozen=True)
class Entry:
    """One solver on one instance. Each of its figures is a mean over its runs."""

    result: Result
    runs: list[SolverRun]

    @property
    def graph(self) -> GraphSpec:
        return self.result.cell.graph

    @property
    def valid(self) -> list[SolverRun]:
        return [run for run in self.runs if run.value is not None]

    @property
    def values(self) -> list[int]:
        return [run.value for run in self.runs if run.value is not None]

    def mean(self, figure: Callable[[SolverRun], float]) -> float:
        """Average a figure over the runs. Without any, it is 0."""
        return statistics.fmean(map(figure, self.runs)) if self.runs else 0.0

    @property
    def score(self) -> float:
        return self.mean(lambda run: run.score)

    @property
    def par2(self) -> float:
        if not self.runs:
            return unsolved_seconds(self.result.cell)
        return self.mean(lambda run: run.par2)

    @property
    def seconds(self) -> float:
        """The mean time of its valid runs, which is 0 if none was timed."""
        return statistics.fmean([run.seconds or 0 for run in self.valid] or [0])


@dataclass(frozen=True)
class Standing:
    label: str
    entries: list[Entry]

    @property
    def is_exact(self) -> bool:
        return all(entry.result.cell.subject.is_exact for entry in self.entries)

    @property
    def runs(self) -> list[SolverRun]:
        return [run for entry in self.entries for run in entry.runs]

    @property
    def answered(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.valid]

    def instances(self, test: Callable[[SolverRun], bool]) -> float:
        """Count the instances that pass a test. One that passes in two runs of three is 2/3."""
        # Rounding keeps equal sums of thirds equal.
        return round(math.fsum(entry.mean(test) for entry in self.entries), 9)

    def count(self, status: str) -> int:
        return sum(run.status == status for run in self.runs)

    @property
    def matched(self) -> float:
        return self.instances(lambda run: run.is_matched)

    @property
    def solved(self) -> float:
        return self.instances(lambda run: run.is_solved)

    def mean_ratio_to(self, other: Callable[[SolverRun], float]) -> float | None:
        """Take the geometric mean of its values over others, on the instances that it answered."""
        logs = []
        for entry in self.answered:
            ratios = [max(run.ratio_to(other(run)), 1e-9) for run in entry.valid]
            logs.append(statistics.fmean(map(math.log, ratios)))
        return math.exp(statistics.fmean(logs)) if logs else None

    @property
    def mean_ratio(self) -> float | None:
        return self.mean_ratio_to(lambda run: run.best)

    @property
    def bound_ratio(self) -> float | None:
        """The geometric mean of its lower bounds over the best values, if each run gave a bound."""
        logs = []
        for entry in self.entries:
            ratios = [run.bound_ratio for run in entry.runs]
            if not ratios or None in ratios:
                return None
            logs.append(statistics.fmean(math.log(ratio or 1e-9) for ratio in ratios))
        return math.exp(statistics.fmean(logs))

    @property
    def score(self) -> float:
        return statistics.fmean(entry.score for entry in self.entries)

    @property
    def par2(self) -> float:
        return statistics.fmean(entry.par2 for entry in self.entries)

    @property
    def seconds(self) -> float | None:
        """The time of one run on each instance that it answered, or None if nothing was timed."""
        return sum(entry.seconds for entry in self.entries) or None


def rank(results: list[Result], goal: Goal) -> list[Standing]:
    """Rank the solvers by their answers, the best first. An instance counts if any ran on it."""
    cells = {result.cell.subject.name: result.cell for result in results}  # one for each solver
    entries: dict[str, list[Entry]] = {name: [] for name in cells}
    for members in grouped(results, lambda result: result.cell.graph.name).values():
        if not any(map(run_attempts, members)):
            continue
        graph = members[0].cell.graph
        best = _best_value(members, goal)
        by_solver = {result.cell.subject.name: result for result in members}
        for name, cell in cells.items():
            result = by_solver.get(name) or Result(replace(cell, graph=graph), [])
            runs = [SolverRun(result.cell, each, goal, best) for each in run_attempts(result)]
            entries[name].append(Entry(result, runs))
    standings = [Standing(cells[name].subject.label, own) for name, own in entries.items() if own]
    return sorted(standings, key=lambda each: (-each.matched, -each.score, each.seconds or 0))


def rank_exact(standings: list[Standing]) -> list[Standing]:
    """Rank the exact solvers, by instances solved and then by PAR-2. A wrong one comes last."""
    exact = [each for each in standings if each.is_exact]
    return sorted(exact, key=lambda each: (each.count("wrong") > 0, -each.solved, each.par2))


def virtual_best(standings: list[Standing], cost: Callable[[Entry], tuple[float, ...]]) -> Standing:
    """Make the solver that on each instance is the one with the least cost."""
    by_instance = zip(*(each.entries for each in standings), strict=True)
    return Standing(VIRTUAL_BEST, [min(entries, key=cost) for entries in by_instance])


def _best_value(results: list[Result], goal: Goal) -> float:
    values = [value_of(attempt, goal) for result in results for attempt in run_attempts(result)]
    values.append(results[0].cell.graph.known)
    return min((value for value in values if value is not None), default=math.inf)

"""One run of a solver on an instance, and what it scores."""

import math
from dataclasses import dataclass

from ...harness.grouping import grouped
from ...harness.metrics import TIME
from ...harness.model.attempt import FAILURES, Attempt
from ...harness.model.experiment import Cell, Experiment
from ...harness.model.presentation import Goal, figure_of
from ...harness.model.subject import Subject
from ..results import Result

_PENALTY = 2  # times the time limit, for an unsolved instance in PAR-2


@dataclass(frozen=True)
class SolverRun:
    cell: Cell
    attempt: Attempt
    goal: Goal
    best: float  # the least of the known value and of every valid answer on the instance

    @property
    def answered(self) -> int | None:
        """The value of its answer, if that passed the check."""
        return value_of(self.attempt, self.goal)

    @property
    def claims_optimum(self) -> bool:
        if self.answered is None:
            return False
        if self.attempt.says_optimal is None:
            # What an exact solver prints at SIGTERM is only its best so far.
            states_bound = self.attempt.lower_bound is not None
            return self.cell.subject.is_exact and not (self.attempt.was_stopped or states_bound)
        return self.attempt.says_optimal and self._speaks_of_this_goal

    @property
    def _speaks_of_this_goal(self) -> bool:
        own_goal = self.cell.subject.target.own_goal
        return own_goal == figure_of(self.goal) if own_goal else self.cell.subject.is_exact

    @property
    def bound(self) -> int | None:
        """The value below which it claims that there is no answer."""
        if self.claims_optimum:
            return self.answered
        stated = self.attempt.lower_bound
        if stated is None or self.answered is None or not self._speaks_of_this_goal:
            return None
        return _in_units_of(self.goal, stated) if self.cell.subject.target.own_goal else stated

    @property
    def is_refuted(self) -> bool:
        """Tell whether it claims an optimum that is none, or a bound above a valid answer."""
        return self.bound is not None and self.bound > self.best

    @property
    def status(self) -> str:
        if self.is_refuted:
            return "wrong"
        if self.attempt.status == "ok" and self.answered is None:
            return "not checked"
        return self.attempt.status

    @property
    def value(self) -> int | None:
        """The value that counts."""
        return None if self.is_refuted else self.answered

    @property
    def is_matched(self) -> bool:
        return self.value is not None and self.value <= self.best

    @property
    def is_solved(self) -> bool:
        return self.is_matched and self.bound == self.value

    @property
    def seconds(self) -> float | None:
        times = TIME.values(self.attempt)
        return TIME.figure(times) if times else None

    def ratio_to(self, other: float) -> float:
        """Divide its value by another. Where that is 0, both are taken plus one."""
        if self.value is None:
            return math.inf
        return self.value / other if other else self.value + 1

    @property
    def ratio(self) -> float:
        return self.ratio_to(self.best)

    @property
    def bound_ratio(self) -> float | None:
        if self.bound is None or self.is_refuted:
            return None
        return max(self.bound, 0) / self.best if self.best else 1

    @property
    def score(self) -> float:
        """The score of PACE 2020: 100 · best / value, or 0 for no answer."""
        return 100 / self.ratio

    @property
    def par2(self) -> float:
        """The seconds that it took to solve the instance, or else twice its time limit."""
        if self.is_solved and self.seconds is not None:
            return self.seconds
        return unsolved_seconds(self.cell)


def unsolved_seconds(cell: Cell) -> float:
    """Give twice the contest's longest time limit, so that no solver gains by a shorter one."""
    experiment = cell.experiment
    exact = [subject for subject in experiment.subjects if subject.is_exact] or [cell.subject]
    return _PENALTY * max(time_limit(subject, experiment) for subject in exact)


def time_limit(subject: Subject, experiment: Experiment) -> float:
    return subject.target.stops_after or experiment.time_limit


def value_of(attempt: Attempt, goal: Goal) -> int | None:
    if attempt.status != "ok" or not attempt.answer:
        return None
    return _in_units_of(goal, attempt.answer[figure_of(goal)])


def _in_units_of(goal: Goal, figure: int) -> int:
    # Tree-depth counts vertices, and height counts edges.
    return figure + 1 if goal == "depth" else figure


def run_attempts(result: Result) -> list[Attempt]:
    """Find the attempt that is each round's run. Format 3 may have stored it under any meter."""
    runs = []
    by_round = grouped(result.attempts, lambda attempt: attempt.round)
    for round in sorted(by_round):
        timed = [each for each in result.tried(TIME) if each.round == round]
        called = [
            each for each in timed or by_round[round] if each.digest or each.status in FAILURES
        ]
        runs += called[:1]
    return runs

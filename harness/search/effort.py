"""How large a graph the search can afford under each metric."""

import math
from typing import NamedTuple

from ..model.subject import Subject
from .trial import HIGHEST_LEVEL, Trial, graph_at


class _Allowance(NamedTuple):
    cost: float  # the most that the last level at which all shapes are screened is to cost
    level: int  # the last in any case


_PYTHON_STEPS = _Allowance(100_000, 2)
_KERNEL_STEPS = _Allowance(3_000_000, 4)
_OTHER_COUNTS = _Allowance(1e8, 2)  # bytes or instructions
_SCREENING_SECONDS = 0.003  # of a timing with the making of its input, beyond the fixed cost
_SLOWEST_PEAK = 0.02  # seconds, for a probe of memory
_FOR_THE_BEST = 25  # times as much, which is two more levels for a linear subject


def can_screen_higher(trial: Trial, subject: Subject) -> bool:
    """Tell whether every shape could be taken one level further than this trial."""
    return _is_within(trial, subject, factor=1, more_levels=0)


def can_follow_higher(trial: Trial, subject: Subject) -> bool:
    """Tell whether one of the few best shapes can be taken one level further."""
    return _is_within(trial, subject, _FOR_THE_BEST, more_levels=2)


def _is_within(trial: Trial, subject: Subject, factor: float, more_levels: int) -> bool:
    if trial.has_hit_limit or trial.level >= HIGHEST_LEVEL:
        return False
    if (graph_at(trial.family, trial.level + 1).n or 0) > (subject.up_to or math.inf):
        return False
    last = trial.last
    if not trial.metric.is_exact:
        fixed = trial.points[0].seconds
        return last.seconds < factor * (_SCREENING_SECONDS + fixed) + fixed
    before = trial.points[trial.level - 1]
    # Nothing but a count of work decides how far it goes, so that its search repeats. But a small
    # peak says nothing of how long a call takes.
    is_slow = _next(before.seconds, last.seconds) > factor * _SLOWEST_PEAK
    if is_slow and trial.metric.resource == "space":
        return False
    allowance = _OTHER_COUNTS
    if not trial.metric.sees_native_code:
        allowance = _KERNEL_STEPS if subject.target.has_counting_build else _PYTHON_STEPS
    is_cheap = _next(before.cost, last.cost) < factor * allowance.cost
    return is_cheap and trial.level < allowance.level + more_levels


def _next(before: float, last: float) -> float:
    """Guess the next figure, if it grows as the last one did."""
    return last * last / before if before else last

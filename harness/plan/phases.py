"""Whether a first call costs more than a repeat, as far as a cell's attempts show."""

from collections.abc import Sequence

from ..metrics import INSTRUCTIONS, STEPS, Metric
from ..metrics.floors import REAL_WORK, is_dearer_first_call
from ..model.attempt import Attempt
from ..model.readings import Phase


def values_in(attempts: Sequence[Attempt], metric: Metric, phase: Phase) -> list[float]:
    own = (each for each in attempts if each.meter == metric.name and each.phase == phase)
    return [value for attempt in own for value in attempt.values]


def is_first_dearer(attempts: Sequence[Attempt], metric: Metric) -> bool:
    """Tell whether a first call costs notably more than a repeat, in the attempts of one side."""
    first = values_in(attempts, metric, "first")
    if metric.is_exact:
        return is_dearer_first_call(metric.name, first, values_in(attempts, metric, "repeat"))
    if not first:
        return False
    # A warm repeat is always quicker, so it is no fair measure of a call that a fork has timed.
    following = [value for attempt in attempts for value in attempt.following]
    if is_dearer_first_call(metric.name, first, following):
        return True
    return is_first_dearer(attempts, STEPS) or is_first_dearer(attempts, INSTRUCTIONS)


def works_in_first_call(
    with_first: Sequence[Attempt], with_repeat: Sequence[Attempt], metric: Metric
) -> bool:
    """Tell whether a first call costs so much more than a repeat that it does the real work."""
    first = values_in(with_first, metric, "first")
    repeat = values_in(with_repeat, metric, "repeat")
    if not metric.is_exact:
        repeat = [value for attempt in with_repeat for value in attempt.following]
    return is_dearer_first_call(metric.name, first, repeat) and min(first) > REAL_WORK * min(repeat)

"""Which of a call's phases are judged, and how large a change must be in each."""

from ...harness.metrics import CALL_METRICS, STEPS, TIME, Metric, floors
from ...harness.model.readings import Phase
from ...harness.plan.phases import works_in_first_call
from ..results import Result

PHASE_NAMES: dict[Phase, str] = {
    "startup": "start-up",
    "first": "first call",
    "repeat": "repeat",
    "kept": "kept memory",
}


def main_phase(old: Result, new: Result) -> Phase:
    """Choose the phase in which every figure is judged. A program has only first calls."""
    have_repeats = all(
        any(side.has_phase(metric, "repeat") for metric in CALL_METRICS) for side in (old, new)
    )
    return "repeat" if have_repeats else "first"


def dearer_resources(old: Result, new: Result) -> set[str]:
    """Name the resources of which a first call needs more than a repeat, in either version.

    In any other, the repeat's verdict is the first call's too.
    """
    resources = set()
    for metric in CALL_METRICS:
        is_on_both = old.has_phase(metric, "first") and new.has_phase(metric, "first")
        if is_on_both and (old.is_first_dearer(metric) or new.is_first_dearer(metric)):
            resources.add(metric.resource)
    return resources


def threshold_in(phase: Phase, metric: Metric, old: Result, new: Result, stated: float) -> float:
    """Raise the stated threshold to the phase's floor, which is a difference and not a ratio."""
    before = old.in_phase(phase).typical(metric)
    if not before:
        return stated
    floor = _floor(phase, metric, old, new)
    if metric.resource == "space":
        floor = max(floor, floors.PEAK_BETWEEN_VERSIONS.get(metric.unit, 0))
    return max(stated, floor / before)


def _floor(phase: Phase, metric: Metric, old: Result, new: Result) -> float:
    if phase == "repeat":
        only_looks_up = _works_in_first_call(old, old) and _works_in_first_call(new, new)
        return floors.LOOKUP.get(metric.unit, 0) if only_looks_up else 0
    if main_phase(old, new) == "first":
        return 0
    floor = floors.FIRST_CALL.get(metric.unit, 0)
    if metric.resource == "space":
        return floor
    if _works_in_first_call(old, old):
        return 0
    # A new cache costs a little to fill, but must not hide a doubling of the work that it saves.
    if _works_in_first_call(old, new):
        return min(floor, old.in_phase("first").typical(metric) or 0)
    return floor


def _works_in_first_call(first: Result, repeat: Result) -> bool:
    """Tell whether the first call of one result costs far more than a repeat of another."""
    return any(works_in_first_call(first.finished, repeat.finished, each) for each in (STEPS, TIME))

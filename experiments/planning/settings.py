"""From the settings that a study states to an experiment's limits and its sampling."""

from typing import Any

from ...harness.model.sampling import (
    FixedRounds,
    PairedRounds,
    RisingSizes,
    Sampling,
    SearchedSizes,
)
from .context import Context
from .keys import KeyFault
from .study_schema import Settings

_QUICK_REPEATS = 2  # rounds and values, at most
_QUICK_BUDGET_DIVISOR = 3


def stated_settings(entry: Settings) -> dict[str, Any]:
    return entry.model_dump(include=set(Settings.model_fields), exclude_unset=True)


def experiment_settings(stated: dict[str, Any], context: Context) -> dict[str, Any]:
    """Make those fields of an Experiment that say how it is measured."""
    settings = Settings(**stated)
    fields = settings.model_dump(include={"meters", "time_limit", "memory_limit_mb", "step_limit"})
    return fields | {"sampling": _sampling(settings, stated, context)}


def _sampling(settings: Settings, stated: dict[str, Any], context: Context) -> Sampling:
    rounds = settings.rounds
    values = settings.values
    if context.quick:
        rounds = min(rounds, _QUICK_REPEATS)
        values = min(values, _QUICK_REPEATS)
    shared: dict[str, Any] = {"values": values, "min_time": settings.min_time}
    if context.is_paired:  # a comparison chooses for itself whatever the study leaves open
        if "rounds" in stated:
            shared["least_rounds"] = rounds
        if "values" in stated:
            shared["slices"] = values
        if "min_time" in stated:
            shared["slice_seconds"] = settings.min_time
        return PairedRounds(**shared)
    if settings.budget:
        budget = settings.budget / _QUICK_BUDGET_DIVISOR if context.quick else settings.budget
        kind = SearchedSizes if settings.search else RisingSizes
        return kind(budget=budget, rounds=rounds, **shared)
    if settings.search:
        raise KeyFault(["search"], "a search needs a budget")
    return FixedRounds(rounds=rounds, interleave=settings.interleave, **shared)

"""What changed between two versions, cell by cell."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...harness.metrics import FIGURES, PHASE_METRICS, TIME, TRACKED, Metric
from ...harness.model.experiment import Cell
from ...harness.model.graph_spec import NO_INPUT
from ...harness.model.readings import Phase
from ..complexity.culprit import Culprit
from ..results import Result
from ..stats.intervals import Interval
from .changed_files import ChangedFiles
from .dependencies import Releases, differing_dependencies

_GRAVEST_FIRST = ("regressed", "inconclusive", "improved", "unchanged")
_ENDINGS = ("judged", "skipped", "new", "removed", "failed", "unmeasured")


def gravest(verdicts: Iterable[str]) -> str:
    """Pick the verdict that matters most. With none that was compared, it is inconclusive."""
    found = set(verdicts)
    return next((each for each in _GRAVEST_FIRST if each in found), "inconclusive")


def reason_for(metric: Metric, verdict: str) -> str:
    if verdict == "regressed":
        return metric.worse
    if verdict == "improved":
        return metric.better
    if verdict == "inconclusive":
        return f"{metric.name} varies between processes, across the threshold"
    return ""


class Finding(NamedTuple):
    verdict: str
    reason: str = ""
    metric: Metric | None = None
    phase: Phase | None = None  # None: it is of no phase, as a changed answer is


@dataclass
class Change:
    """How one cell differs between two versions. A side is None where it lacks the subject.

    Its figures are of one phase. A whole cell's are of the main one, and its verdict is on all.
    """

    name: str
    old: Result | None
    new: Result | None
    # One of `_GRAVEST_FIRST`, or new, removed, failed, skipped or recorded.
    verdict: str = "inconclusive"
    phase: Phase = "repeat"
    phases: "dict[Phase, Change]" = field(default_factory=dict)  # each that was judged, on its own
    thresholds: dict[Metric, float] = field(default_factory=dict)  # with the phase's floor
    # New over old for each timing, with an interval that allows for testing many cells many times.
    intervals: dict[Metric, Interval] = field(default_factory=dict)
    # The same with the narrower interval of a single test, at 95% a side.
    uncorrected: dict[Metric, Interval] = field(default_factory=dict)
    by_metric: dict[str, str] = field(default_factory=dict)  # the verdict on each
    # For each timing, the metric that decided on it: the timing itself, or a count in its place.
    stand_ins: dict[Metric, Metric] = field(default_factory=dict)
    is_disputed: bool = False  # another metric contradicts the one that decided on speed
    answer: str = ""  # as `compare_answers` says, or "wrong"
    growth: str = ""  # a sentence, if the cost now grows with a higher exponent
    findings: list[Finding] = field(default_factory=list)  # for the verdict, the deciding one first
    remarks: list[str] = field(default_factory=list)
    culprits: list[Culprit] = field(default_factory=list)  # for time, for memory, or one for each

    @property
    def deciding_phase(self) -> Phase | None:
        if self.verdict == "unchanged" or not self.findings:
            return None
        return self.findings[0].phase

    @property
    def shown(self) -> "Change":
        """The phase whose figures stand for the cell: the first call's only if that decided."""
        return self.phases["first"] if self.deciding_phase == "first" else self

    def in_phase(self, phase: Phase | None) -> "Change":
        """Give a phase's change. A first call that was not judged costs what a repeat does."""
        return self.phases.get(phase or self.phase, self)

    @property
    def phase_metric(self) -> Metric | None:
        """The one metric of a start-up, or of kept memory. A call has many."""
        return PHASE_METRICS.get(self.phase)

    def is_judged_on(self, resource: str | None) -> bool:
        return any(metric.resource == resource for metric in self.thresholds)

    @property
    def time(self) -> Interval | None:
        return self.intervals.get(TIME)

    @property
    def uncorrected_time(self) -> Interval | None:
        return self.uncorrected.get(TIME)

    @property
    def speed_by(self) -> Metric | None:
        """The metric that decided on slower or faster."""
        return self.stand_ins.get(TIME)

    def decider(self, metric: Metric) -> Metric:
        return self.stand_ins.get(metric, metric)

    @property
    def reasons(self) -> list[str]:
        return [finding.reason for finding in self.findings if finding.reason] + self.remarks

    @property
    def speed(self) -> str | None:
        """The verdict on slower or faster, where one was sought."""
        return self.by_metric.get(self.decider(TIME).name)

    @property
    def is_measurable(self) -> bool:
        return bool(self.old and self.new and self.old.finished and self.new.finished)

    @property
    def ending(self) -> str:
        """How the cell ended, as one of `_ENDINGS`."""
        if self.is_measurable:
            return "judged"
        if self.verdict in _ENDINGS:
            return self.verdict
        has_failed = any(side and side.has_failed for side in (self.old, self.new))
        return "failed" if has_failed else "unmeasured"

    @property
    def identical_binaries(self) -> list[str]:
        """The program's binaries, if all of them have the same code in both versions."""
        if self.old and self.new and self.old.binaries == self.new.binaries:
            return sorted(self.new.binaries)
        return []

    @property
    def dependencies(self) -> dict[str, Releases]:
        """The dependencies that differ."""
        if not (self.old and self.new and self.old.attempts and self.new.attempts):
            return {}
        return differing_dependencies(self.old, self.new)

    def both(self, metric: Metric) -> tuple[float, float] | None:
        """Give the old and the new figure, if both sides have one."""
        old = self.old.typical(metric) if self.old else None
        new = self.new.typical(metric) if self.new else None
        if old is None or new is None:
            return None
        return old, new

    def ratio(self, metric: Metric) -> float:
        """Divide the new figure by the old. Without both, the ratio is 1."""
        if interval := self.intervals.get(metric):
            return interval.value
        old, new = self.both(metric) or (1, 1)
        # An exact figure may be 0.
        return max(new, 1) / max(old, 1) if metric.is_exact else new / old

    def as_json(self) -> dict[str, Any]:
        culprits = [culprit.as_json() for culprit in self.culprits]
        return {
            "cell": self.name,
            "verdict": self.verdict,
            "phase": self.deciding_phase,
            **self.shown._figures_json(),
            "answer": self.answer or None,
            "worse_growth": self.growth or None,
            "identical_binaries": self.identical_binaries,
            "reasons": self.reasons,
            "culprit": next(iter(culprits), None),
            "culprits": culprits,
            "phases": {
                phase: {"verdict": change.verdict, **change._figures_json()}
                for phase, change in self.phases.items()
            },
        }

    def _figures_json(self) -> dict[str, Any]:
        if metric := self.phase_metric:
            old, new = self.both(metric) or (None, None)
            return {"old": {metric.key: old}, "new": {metric.key: new}}
        return {
            "time_ratio": self.time and self.time.unless_too_wide().as_json(),
            "rounds": len(self.new.values(TIME)) if self.new else 0,
            "meters": self.by_metric,
            "speed_decided_by": self.speed_by and self.speed_by.name,
            "old": _side_json(self.old),
            "new": _side_json(self.new),
        }


def _side_json(result: Result | None) -> dict[str, Any] | None:
    if result is None:
        return None
    figures = {metric.key: result.typical(metric) for metric in FIGURES}
    if result.tried(TRACKED):
        figures[TRACKED.key] = result.typical(TRACKED)
    return {"status": result.status, **figures, "startup_seconds": result.startup}


@dataclass(frozen=True)
class Comparison:
    old: str
    new: str
    threshold: float
    changes: list[Change]
    notes: list[str] = field(default_factory=list)
    files: ChangedFiles | None = None
    build_seconds: float = 0.0

    @property
    def verdict(self) -> str:
        return gravest(each.verdict.replace("failed", "inconclusive") for each in self.changes)

    @property
    def dependencies(self) -> dict[str, Releases]:
        """The dependencies that differ. Every cell that both versions have says the same."""
        return next((each.dependencies for each in self.changes if each.dependencies), {})

    @property
    def totals(self) -> dict[str, int]:
        """Count the cells by how they ended. Each is counted once."""
        endings = [change.ending for change in self.changes]
        return {ending: endings.count(ending) for ending in _ENDINGS}

    @property
    def outcome(self) -> str:
        """The word that decides the exit status. A cell that fails on both sides is bad too."""
        return "failed" if any(each.verdict == "failed" for each in self.changes) else self.verdict

    def as_json(self) -> dict[str, Any]:
        cells = [change.as_json() for change in self.changes]
        return {
            "verdict": self.verdict,
            "phase": next(
                (cell["phase"] for cell in cells if cell["verdict"] == self.verdict), None
            ),
            "old": self.old,
            "new": self.new,
            "culprit": next((cell["culprit"] for cell in cells if cell["culprit"]), None),
            "changed_files": self.files.states if self.files else None,
            "libraries_loaded": self.files.libraries if self.files else None,
            "dependencies": {name: each._asdict() for name, each in self.dependencies.items()},
            "threshold": self.threshold,
            "build_seconds": self.build_seconds,
            "totals": self.totals,
            "cells": cells,
            "notes": self.notes,
        }


def cell_name(cell: Cell, with_experiment: bool) -> str:
    if not cell.subject.target.is_named_by_study:  # its experiment is one that we made up
        return cell.subject.name
    parts = [cell.subject.name]
    if with_experiment:
        parts.insert(0, cell.experiment.name)
    if cell.graph != NO_INPUT:
        parts.append(cell.graph.name)
    return "/".join(parts)

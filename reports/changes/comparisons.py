"""What changed between two versions, cell by cell."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...harness.metrics import FIGURES, TIME, Metric
from ...harness.model.experiment import Cell
from ...harness.model.graph_spec import NO_INPUT
from ..complexity.culprit import Culprit
from ..results import Result
from ..stats.intervals import Interval
from .changed_files import ChangedFiles

_GRAVEST_FIRST = ("regressed", "inconclusive", "improved", "unchanged")


def gravest(verdicts: Iterable[str]) -> str:
    """Without any compared cell, it is inconclusive."""
    found = set(verdicts)
    return next((each for each in _GRAVEST_FIRST if each in found), "inconclusive")


def reason_for(metric: Metric, verdict: str) -> str:
    varies = f"{metric.name} varies between processes, across the threshold"
    reasons = {"regressed": metric.worse, "improved": metric.better, "inconclusive": varies}
    return reasons.get(verdict, "")


class Finding(NamedTuple):
    verdict: str
    reason: str = ""
    metric: Metric | None = None


@dataclass
class Change:
    name: str
    old: Result | None
    new: Result | None
    verdict: str = "inconclusive"  # one of the four, or new, removed, failed or skipped
    intervals: dict[Metric, Interval] = field(default_factory=dict)  # of each timing, new over old
    # The same at 95% a side, for one cell and one look.
    uncorrected: dict[Metric, Interval] = field(default_factory=dict)
    by_metric: dict[str, str] = field(default_factory=dict)
    stand_ins: dict[Metric, Metric] = field(default_factory=dict)  # what decided on each timing
    is_disputed: bool = False  # another metric contradicts that one
    answer: str = ""
    growth: str = ""
    findings: list[Finding] = field(default_factory=list)  # for the verdict, the deciding one first
    remarks: list[str] = field(default_factory=list)
    culprits: list[Culprit] = field(default_factory=list)  # for time, for memory, or one for each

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
    def identical_binaries(self) -> list[str]:
        """The program's own, if all have the same code in both versions."""
        if self.old and self.new and self.old.binaries == self.new.binaries:
            return sorted(self.new.binaries)
        return []

    def both(self, metric: Metric) -> tuple[float, float] | None:
        old, new = (side and side.typical(metric) for side in (self.old, self.new))
        return None if old is None or new is None else (old, new)

    def ratio(self, metric: Metric) -> float:
        """New over old."""
        if interval := self.intervals.get(metric):
            return interval.value
        old, new = self.both(metric) or (1, 1)
        return max(new, 1) / max(old, 1) if metric.is_exact else new / old

    def as_json(self) -> dict[str, Any]:
        culprits = [culprit.as_json() for culprit in self.culprits]
        sides = {
            name: side
            and {"status": side.status}
            | {metric.key: side.typical(metric) for metric in FIGURES}
            | {"startup_seconds": side.startup}
            for name, side in (("old", self.old), ("new", self.new))
        }
        return {
            "cell": self.name,
            "verdict": self.verdict,
            "time_ratio": self.time and self.time.if_telling().as_json(),
            "rounds": len(self.new.values(TIME)) if self.new else 0,
            "meters": self.by_metric,
            "speed_decided_by": self.speed_by and self.speed_by.name,
            "answer": self.answer or None,
            "worse_growth": self.growth or None,
            "identical_binaries": self.identical_binaries,
            "reasons": self.reasons,
            "culprit": next(iter(culprits), None),
            "culprits": culprits,
            **sides,
        }


@dataclass(frozen=True)
class Comparison:
    old: str
    new: str
    threshold: float
    changes: list[Change]
    notes: list[str] = field(default_factory=list)
    files: ChangedFiles | None = None

    @property
    def verdict(self) -> str:
        return gravest(each.verdict.replace("failed", "inconclusive") for each in self.changes)

    @property
    def outcome(self) -> str:
        """For the exit status: a cell that fails on both sides is a bad finding too."""
        return "failed" if any(each.verdict == "failed" for each in self.changes) else self.verdict

    def as_json(self) -> dict[str, Any]:
        cells = [change.as_json() for change in self.changes]
        head = {"verdict": self.verdict, "old": self.old, "new": self.new}
        head |= {"culprit": next(filter(None, (cell["culprit"] for cell in cells)), None)}
        head |= {"changed_files": self.files and self.files.states}
        head |= {"libraries_loaded": self.files and self.files.libraries}
        return head | {"threshold": self.threshold, "cells": cells, "notes": self.notes}


def cell_name(cell: Cell, with_experiment: bool) -> str:
    if not cell.subject.target.is_named_by_study:  # its experiment is one that we made up
        return cell.subject.name
    parts = [cell.subject.name]
    if with_experiment:
        parts.insert(0, cell.experiment.name)
    if cell.graph != NO_INPUT:
        parts.append(cell.graph.name)
    return "/".join(parts)

"""What changed between two versions, cell by cell. docs/regressions.md gives the method."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...harness.grouping import grouped
from ...harness.model.study import Meter
from ..results import Result
from ..stats.intervals import Interval, difference, mean, paired_log_ratios, slope

ALPHA = 0.05
LOOKS = (
    5,
    8,
    12,
    18,
    27,
    40,
)  # the rounds after which sampling may stop; the budget's end is one more
MEMORY_NOISE = 128  # bytes
_DRIFT = 0.2  # between runs that were not interleaved
_GROWTH_MARGIN: dict[Meter, float] = {"steps": 0.06, "time": 0.3, "memory": 0.3}


@dataclass
class Change:
    name: str
    old: Result | None
    new: Result | None
    verdict: str = (
        "inconclusive"  # or regressed, improved, unchanged, new, removed, failed, skipped
    )
    time: Interval | None = None  # new over old
    by_meter: dict[str, str] = field(default_factory=dict)
    answer: str = ""
    growth: str = ""
    reasons: list[str] = field(default_factory=list)

    def both(self, meter: Meter) -> tuple[float, float] | None:
        old, new = (side and side.typical(meter) for side in (self.old, self.new))
        return None if old is None or new is None else (old, new)

    def as_json(self) -> dict[str, Any]:
        sides = {
            name: side
            and {
                "status": side.status,
                "seconds": side.typical("time"),
                "peak_bytes": side.typical("memory"),
                "steps": side.typical("steps"),
            }
            for name, side in (("old", self.old), ("new", self.new))
        }
        return {
            "cell": self.name,
            "verdict": self.verdict,
            "time_ratio": self.time and self.time.as_json(),
            "rounds": len(self.new.values("time")) if self.new else 0,
            "meters": self.by_meter,
            "answer": self.answer or None,
            "worse_growth": self.growth or None,
            "reasons": self.reasons,
            **sides,
        }


@dataclass(frozen=True)
class Comparison:
    old: str
    new: str
    threshold: float
    changes: list[Change]
    notes: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str:
        found = {
            "inconclusive" if change.verdict == "failed" else change.verdict
            for change in self.changes
        }
        return next(
            (
                each
                for each in ("regressed", "inconclusive", "improved", "unchanged")
                if each in found
            ),
            "inconclusive",
        )

    @property
    def has_bad_finding(self) -> bool:
        return any(change.verdict in ("regressed", "failed") for change in self.changes)

    def as_json(self) -> dict[str, Any]:
        cells = [change.as_json() for change in self.changes]
        head = {"verdict": self.verdict, "old": self.old, "new": self.new}
        return head | {"threshold": self.threshold, "cells": cells, "notes": self.notes}


def cell_name(result: Result, with_experiment: bool) -> str:
    cell = result.cell
    return cell.id if with_experiment else f"{cell.subject.name}/{cell.graph.name}"


def compare_cell(
    name: str,
    old: Result | None,
    new: Result | None,
    threshold: float,
    cells: int,
    is_paired: bool = True,
    barred: dict[Meter, str] | None = None,
) -> Change:
    """`barred` names the meters that cannot be compared, each with the reason."""
    old, new = (None if side and side.status == "missing" else side for side in (old, new))
    change = Change(name, old, new)
    if _settled_by_status(change) or not (old and new):
        return change
    if old.graph_hash != new.graph_hash:
        change.reasons.append("the two graphs differ, so nothing is compared")
        return change
    barred = barred or {}
    for meter, reason in barred.items():
        if change.both(meter):
            change.reasons.append(f"{meter} is not compared: {reason}")
    if change.both("time"):
        change.by_meter["time"] = (
            "inconclusive"
            if "time" in barred
            else _time(change, old, new, threshold, cells, is_paired)
        )
    if change.both("memory") and "memory" not in barred:
        change.by_meter["memory"] = compare_counts(
            old.values("memory"), new.values("memory"), threshold, MEMORY_NOISE
        )
    if (
        change.both("steps") and "steps" not in barred and change.time is None
    ):  # time has the last word
        change.by_meter["steps"] = compare_counts(
            old.values("steps"), new.values("steps"), threshold, 20
        )
    words = {
        "time": ("slower", "faster"),
        "memory": ("more memory", "less memory"),
        "steps": ("more steps", "fewer steps"),
    }
    for meter, verdict in change.by_meter.items():
        if verdict in ("regressed", "improved"):
            change.reasons.append(words[meter][verdict == "improved"])
        elif verdict == "inconclusive" and meter != "time":
            change.reasons.append(f"{meter} varies between processes, across the threshold")
    found = set(change.by_meter.values())
    for sample in old.samples + new.samples:
        if (sample.meter, sample.status) == ("memory", "skipped") and not change.both("memory"):
            found.add("inconclusive")
            change.reasons.append(f"memory is not compared: {sample.detail}")
            break
    change.answer = compare_answers(old, new)
    if change.answer == "changed":
        found.add("regressed")
        change.reasons.append("the answer changed; if both can be right, name a check")
    change.verdict = next(
        (each for each in ("regressed", "inconclusive", "improved", "unchanged") if each in found),
        "inconclusive",
    )
    return change


def compare_counts(old: list[float], new: list[float], threshold: float, noise: float) -> str:
    """For meters that barely vary: every pairing of an old and a new value must agree."""
    verdicts = {
        "regressed" if b > a * (1 + threshold) and b > a + noise
        else "improved" if a > b * (1 + threshold) and a > b + noise
        else "unchanged"
        for a in old
        for b in new
    }  # fmt: skip
    return verdicts.pop() if len(verdicts) == 1 else "inconclusive"


def compare_answers(old: Result, new: Result) -> str:
    if new.answer is not None:
        return "right"
    before, after = (
        {sample.digest for sample in side.finished if sample.meter != "steps"}
        or {side.finished[0].digest}
        for side in (old, new)
    )
    if None in before | after:
        return "not comparable"
    if before == after:
        return "same"
    return "changed" if len(before) == len(after) == 1 else "varies"


def mark_growth(changes: list[Change], threshold: float) -> None:
    """Mark the largest cell of each series whose cost now grows with a higher exponent."""
    usable = [
        c
        for c in changes
        if c.old and c.new and c.old.graph_hash == c.new.graph_hash and c.new.cell.graph.family
    ]
    for series in grouped(usable, lambda change: change.new and change.new.cell.series).values():
        for meter, margin in _GROWTH_MARGIN.items():
            points = sorted(
                (
                    (c.new.n + c.new.m, *pair, c)
                    for c in series
                    if c.new and (pair := c.both(meter)) and (meter != "time" or c.time)
                ),
                key=lambda point: point[0],
            )[-5:]
            if len(points) < 3 or points[-1][0] < 4 * points[0][0]:
                continue
            sizes, old, new = np.log(np.maximum([point[:3] for point in points], 1e-12)).T
            before, after = slope(sizes, old).value, slope(sizes, new).value
            widens = np.all(np.diff(new - old) > 0) and new[-1] - old[-1] > math.log1p(threshold)
            # Below 1, a rise may only be a fixed cost fading; and native code has no steps to grow.
            is_real = after > 1 + margin / 2 or (meter == "memory" and before < 0.2 and after > 0.8)
            if (
                widens
                and is_real
                and after > before + margin
                and (meter != "steps" or before > 0.5)
            ):
                top = points[-1][3]
                top.verdict = "regressed"
                top.growth = f"{meter} grows as (n+m)^{after:.2f}, and grew as (n+m)^{before:.2f}"
                top.reasons.append(f"worse growth class: {top.growth}")
                break


def _settled_by_status(change: Change) -> bool:
    old, new = change.old, change.new
    if new and new.fault and new.has_failed:
        change.verdict = "regressed" if old and old.finished else "failed"
        change.answer = "wrong" if new.status == "wrong" else ""
        change.reasons.append(f"{new.status}: {new.fault.detail}")
    elif old is None or new is None:
        change.verdict = "new" if new else "removed" if old else "failed"
        change.reasons += [] if old or new else ["neither version has this subject"]
    elif old.fault and old.has_failed and new.finished:
        change.verdict = "improved"
        change.reasons.append(f"the old version failed ({old.status}: {old.fault.detail})")
    elif not (old.finished and new.finished):
        side = new if old.finished else old
        change.verdict = (
            "skipped" if old.status == new.status == "not available" else "inconclusive"
        )
        change.reasons.append(side.fault.detail if side.fault else "not measured on both sides")
    else:
        return False
    return True


def _time(
    change: Change, old: Result, new: Result, threshold: float, cells: int, is_paired: bool
) -> str:
    # Bonferroni over the cells, and over every moment at which sampling could have stopped.
    if is_paired:
        logs = paired_log_ratios(old.rounds("time"), new.rounds("time"))
        ratio, bar = mean(logs, ALPHA / cells / (len(LOOKS) + 1)).exp(), 1 + threshold
    else:
        before, after = ([math.log(value) for value in side.values("time")] for side in (old, new))
        ratio, bar = difference(before, after, ALPHA / cells).exp(), 1 + max(threshold, _DRIFT)
    change.time = ratio
    if ratio.low > bar or ratio.high < 1 / bar:
        return "regressed" if ratio.value > 1 else "improved"
    if 1 / (1 + threshold) <= ratio.low and ratio.high <= 1 + threshold:
        return "unchanged"
    remedy = (
        "a larger budget may settle it"
        if is_paired
        else f"separate runs drift by up to {_DRIFT:.0%}; compare live versions"
    )
    change.reasons.append(f"noise hides the answer: {remedy}")
    return "inconclusive"

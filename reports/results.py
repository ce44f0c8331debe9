"""What a cell's attempts say: its status, its figures and its answer."""

import statistics
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..harness.grouping import grouped
from ..harness.metrics import CALL_METRICS, METRICS, TIME, Metric
from ..harness.model.attempt import FAILURES, OVER_A_LIMIT, Attempt, UnmetPins, input_size
from ..harness.model.claim import parse_claim
from ..harness.model.experiment import Cell
from ..harness.model.readings import Line, Phase
from ..harness.plan.cell_metrics import metrics_for
from ..harness.plan.phases import is_first_dearer

_REMEMBERS = "it remembers work between calls, so it was measured cold: these are its first calls"


@dataclass(frozen=True)
class Result:
    """A cell's figures. Each is of the dearer of first call and repeat, unless one is chosen."""

    cell: Cell
    attempts: list[Attempt]
    chosen: Mapping[Metric, Phase] = field(default_factory=dict)

    def in_phase(self, phase: Phase) -> "Result":
        return replace(self, chosen=dict.fromkeys(CALL_METRICS, phase))

    def has_phase(self, metric: Metric, phase: Phase) -> bool:
        return phase in self._phases.get(metric.name, ())

    def is_first_dearer(self, metric: Metric) -> bool:
        return is_first_dearer(self.finished, metric)

    def phase_of(self, metric: Metric) -> Phase:
        """Name the phase that this metric's figure is of."""
        if metric in self.chosen:
            return self.chosen[metric]
        phases = self._phases.get(metric.name, {"repeat"})
        if len(phases) == 1:
            return min(phases)
        return "first" if self.is_first_dearer(metric) else "repeat"

    @cached_property
    def _phases(self) -> dict[str, set[Phase]]:
        """The phases that have figures, by meter."""
        by_meter = grouped(self.finished, lambda attempt: attempt.meter)
        return {meter: {each.phase for each in own} for meter, own in by_meter.items()}

    @property
    def failures(self) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.status in FAILURES]

    @cached_property
    def fault(self) -> Attempt | None:
        """The attempt that gives the cell its status, if it failed or is not available."""
        has_worked = any(attempt.status == "ok" for attempt in self.attempts)
        faults = self.failures
        if self.cell.experiment.is_contest:
            # A run that passes a limit is a result, and takes nothing from the others.
            findings = [each for each in faults if each.status not in OVER_A_LIMIT]
            if findings or has_worked:
                faults = findings
        if faults:
            return faults[0]
        if has_worked:
            return None
        absent = [attempt for attempt in self.attempts if attempt.status == "unavailable"]
        for attempt in absent:
            if not (attempt.meter in METRICS and METRICS[attempt.meter].is_emulated):
                return attempt
        # An emulator that is not installed is a fault only if nothing else was to be taken: each
        # of the cell's metrics then has one attempt, and that is unavailable.
        if absent and len(absent) == len(self.attempts) == len(metrics_for(self.cell)):
            return absent[0]
        return None

    @property
    def status(self) -> str:
        if self.fault:
            return self.fault.status.replace("unavailable", "not available")
        return "ok" if self.finished else "not measured"

    @property
    def has_failed(self) -> bool:
        return self.status in FAILURES

    @property
    def is_declined(self) -> bool:
        return bool(self.fault and self.fault.cause == "declined")

    @cached_property
    def finished(self) -> list[Attempt]:
        """The attempts that have figures. A cell that has failed has none, but in a contest."""
        if self.fault and not self.cell.experiment.is_contest:
            return []
        return [attempt for attempt in self.attempts if attempt.status == "ok" and attempt.values]

    @cached_property
    def sizes(self) -> dict[str, int]:
        sizes = {}
        for attempt in reversed(self.attempts):  # so that the first attempt has the last word
            sizes |= attempt.sizes
        return sizes

    @property
    def n(self) -> int:
        return self.sizes.get("n", 0)

    @property
    def m(self) -> int:
        return self.sizes.get("m", 0)

    @property
    def sizes_text(self) -> str:
        """The sizes that the input has, as in "n = 4, m = 3"."""
        return ", ".join(f"{name} = {size}" for name, size in self.sizes.items())

    @property
    def input_size(self) -> int:
        return input_size(self.sizes)

    @property
    def self_loops(self) -> int:
        return max((attempt.self_loops for attempt in self.attempts), default=0)

    @property
    def answer(self) -> dict[str, bool | int] | None:
        return next(
            (attempt.answer for attempt in self.finished if attempt.answer is not None), None
        )

    @property
    def facts(self) -> dict[str, bool | int]:
        """What the check of its answer found, which is nothing if it was not checked."""
        return self.answer or {}

    @property
    def digest(self) -> str | None:
        """The digest of its answer, if that covers all of it."""
        whole = (attempt.digest for attempt in self.finished if not attempt.unread)
        return next(filter(None, whole), None)

    @property
    def graph_hash(self) -> str | None:
        return next((attempt.graph for attempt in self.attempts if attempt.graph), None)

    def size(self, expression: str) -> float:
        """Evaluate an expression such as "n+m" at the sizes of this cell's input."""
        return parse_claim(expression)(**self.sizes)

    def has_sizes_of(self, expression: str) -> bool:
        return parse_claim(expression).variables <= self.sizes.keys()

    def call_seconds(self, metric: Metric) -> float:
        """Return the seconds that the checked call took under this metric, in a rising series."""
        return max((attempt.seconds for attempt in self.taken(metric)), default=0)

    def taken(self, metric: Metric) -> list[Attempt]:
        attempts = [attempt for attempt in self.finished if metric.values(attempt)]
        if not metric.resource:  # it is the same in every phase
            return attempts
        phase = self.phase_of(metric)
        # A figure of the answer stands in the attempts of other meters.
        return [each for each in attempts if each.meter != metric.name or each.phase == phase]

    def rounds(self, metric: Metric) -> dict[int, list[float]]:
        return {attempt.round: metric.values(attempt) for attempt in self.taken(metric)}

    def values(self, metric: Metric) -> list[float]:
        """List one figure for each process, since a process is the unit of replication."""
        return [metric.figure(values) for values in self.rounds(metric).values()]

    def all_values(self, metric: Metric) -> list[float]:
        return [value for values in self.rounds(metric).values() for value in values]

    def typical(self, metric: Metric) -> float | None:
        """Return the one figure that stands for the cell, wherever it is shown or judged."""
        values = self.values(metric)
        if metric.phase == "startup":  # each of its values has a process of its own
            values = self.all_values(metric)
        if metric.phase == "kept":  # a later round has followed the memory further
            values = values[-1:]
        return metric.figure(values) if values else None

    def unseen(self, metric: Metric) -> str:
        """Name the work that this metric's figure leaves out."""
        if unseen := next((each.unseen for each in self.taken(metric) if each.unseen), ""):
            return unseen
        if any(attempt.has_endless_iterator for attempt in self.finished):
            return "the work of an endless iterator inside the answer"
        is_of_repeats = metric not in self.chosen and self.phase_of(metric) == "repeat"
        lacks_first = is_of_repeats and self.taken(metric) and not self.has_phase(metric, "first")
        if lacks_first and (self.is_first_dearer(TIME) or self.untimed_first_call):
            return "its first call"
        return ""

    @property
    def untimed_first_call(self) -> Attempt | None:
        """The attempt that says why a first call has no time, though a repeat has one."""
        if self.has_phase(TIME, "first") or not self.has_phase(TIME, "repeat"):
            return None
        return next((each for each in self.tried(TIME) if each.phase == "first"), None)

    def tried(self, metric: Metric) -> list[Attempt]:
        return [attempt for attempt in self.attempts if attempt.meter == metric.name]

    def why_absent(self, metric: Metric) -> Attempt | None:
        """Find the attempt that says why a metric that was tried gave no figure."""
        if self.taken(metric):
            return None
        return next(
            (each for each in self.tried(metric) if not (each.is_profile or each.values)), None
        )

    def profile(self, metric: Metric) -> list[Line] | None:
        """Give the cost of each line, or None if no profile of this metric was tried."""
        tried = [each for each in self.tried(metric) if each.is_profile]
        in_phase = [each for each in tried if each.phase == self.phase_of(metric)]
        return next((attempt.lines for attempt in in_phase or tried), None)

    @property
    def check_fault(self) -> str:
        """The message of a check of ours that itself crashed, or "" if none did."""
        return next((attempt.detail for attempt in self.finished if attempt.detail), "")

    @property
    def startup(self) -> float | None:
        """The seconds that a program takes on a tiny input. Its time includes them."""
        seconds = [attempt.startup for attempt in self.finished if attempt.startup]
        return statistics.median(seconds) if seconds else None

    @property
    def cpu_seconds(self) -> float | None:
        """The median CPU time of single calls. A function that is timed in a loop has none."""
        is_program = self.cell.subject.target.is_a_process
        timed = [each for each in self.taken(TIME) if is_program or each.loops == 1]
        seconds = [each.cpu_seconds for each in timed if each.cpu_seconds is not None]
        return statistics.median(seconds) if seconds else None

    @property
    def binaries(self) -> dict[str, str]:
        return {name: digest for each in self.attempts for name, digest in each.binaries.items()}

    @property
    def dependencies(self) -> dict[str, str]:
        return next((each.dependencies for each in self.attempts if each.dependencies), {})

    @property
    def unmet_pins(self) -> UnmetPins | None:
        return next((each.unmet_pins for each in self.attempts if each.unmet_pins), None)

    @property
    def notes(self) -> list[str]:
        """What a reader must know of how the figures were taken."""
        notes = [self.check_fault] if self.check_fault else []
        notes += dict.fromkeys(attempt.remark for attempt in self.finished if attempt.remark)
        if warning := next((each.warning for each in self.finished if each.warning), ""):
            notes.append(f"an answer is valid, but {warning}")
        if any(self._shows_dearer_first_call(metric) for metric in CALL_METRICS):
            notes.append(_REMEMBERS)
        if untimed := self.untimed_first_call:
            notes.append(f"its first call was not timed: {untimed.detail}")
        return notes

    def _shows_dearer_first_call(self, metric: Metric) -> bool:
        return self.phase_of(metric) == "first" and self.is_first_dearer(metric)


def size_names(results: Iterable[Result]) -> list[str]:
    """Name the sizes that any of their inputs has."""
    return list(dict.fromkeys(name for result in results for name in result.sizes))

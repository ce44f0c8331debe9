"""What a bisection's attempts say about the first bad commit.

The *symptom* is how the bad commit differs from the good one. A *sign* is one way of being worse,
such as "speed", "memory" or "answer", with the phase in which it shows.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...harness.metrics import FIGURES, PHASE_METRICS, Metric
from ...harness.model.experiment import Cell
from ...harness.model.readings import Phase
from ...harness.storage.run_folder import Run
from .comparisons import Change, Comparison
from .dependencies import doubt_on_pins
from .pairs import Pair


class _Sign(NamedTuple):
    what: str
    phase: Phase | None = None


@dataclass(frozen=True)
class Bisection:
    run: Run

    @cached_property
    def ends(self) -> Comparison:
        return Pair(self.run).comparison()

    @cached_property
    def symptoms(self) -> list[tuple[Cell, Change]]:
        """The cells where BAD regressed."""
        pairs = zip(self.run.manifest.study.cells(), self.ends.changes, strict=True)
        return [(cell, change) for cell, change in pairs if change.verdict == "regressed"]

    @property
    def resources(self) -> set[str]:
        """The resources that a candidate must be measured for."""
        signs = {sign.what for _, change in self.symptoms for sign in _signs(change)}
        # A figure of the answer has no resource, and comes with any timing.
        resources = {metric.resource or "time" for metric in FIGURES if _sign(metric) in signs}
        return resources | (signs & PHASE_METRICS.keys())

    def finding(self, commit: str) -> str:
        """Return "good" or "bad", or else say why the commit tells nothing."""
        if problem := self.run.records.revisions[commit].problem:
            return problem
        doubts = []
        for cell, symptom in self.symptoms:
            change = Pair(self.run, commit).change(cell)
            # A commit that is broken in another way than the bad one cannot be judged.
            if _breakage(change) not in (None, _breakage(symptom)):
                doubts.append("; ".join(change.reasons) or "the subject is not there")
            elif any(_verdict_on(sign, change) == "regressed" for sign in _signs(symptom)):
                return "bad"
            elif change.old and change.new and (doubt := doubt_on_pins(change.old, change.new)):
                doubts.append(doubt)
            elif not change.is_measurable or _is_a_sign_open(change, symptom):
                doubts.append(f"inconclusive: {next(iter(change.reasons), 'nothing was compared')}")
        return doubts[0] if doubts else "good"

    @property
    def findings(self) -> dict[str, str]:
        return {commit: self.finding(commit) for commit in self.run.records.revisions}

    @property
    def skipped(self) -> dict[str, str]:
        return {commit: why for commit, why in self.findings.items() if why not in ("good", "bad")}

    @property
    def candidates(self) -> dict[str, str]:
        """The title of each commit that may be the first bad one, oldest first."""
        if not self.symptoms:
            return {}
        titles = self.run.manifest.commits
        commits = list(titles)
        findings = self.findings
        good = [index for index, commit in enumerate(commits) if findings.get(commit) == "good"]
        bad = [index for index, commit in enumerate(commits) if findings.get(commit) == "bad"]
        # The first commit is known to be good, and the last to be bad.
        last_good = max(good, default=0)
        first_bad = min(bad, default=len(commits) - 1)
        return {commit: titles[commit] for commit in commits[last_good + 1 : first_bad + 1]}

    @property
    def first_bad(self) -> str | None:
        return next(iter(self.candidates)) if len(self.candidates) == 1 else None

    @property
    def verdict(self) -> str:
        return "inconclusive" if len(self.candidates) > 1 else self.ends.verdict

    @property
    def conclusion(self) -> list[str]:
        candidates = [f"{commit} {title}" for commit, title in self.candidates.items()]
        if len(candidates) == 1:
            return [f"First bad commit: {candidates[0]}"]
        if candidates:
            return [
                "Skipped commits hide the first bad one. It is one of:",
                *(f"  {candidate}" for candidate in candidates),
            ]
        if self.verdict == "inconclusive":
            return ["We could not tell whether the later commit is worse, so nothing was bisected."]
        return ["The later commit is not worse, so there is nothing to bisect."]

    def as_json(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "first_bad": self.first_bad,
            "suspects": list(self.candidates),
            "skipped": self.skipped,
            "comparison": self.ends.as_json(),
        }


def _breakage(change: Change) -> str | None:
    """Name the way in which the new side failed, if it did."""
    if change.new is None:
        return "missing"
    if change.new.fault is None:
        return None
    return "import" if change.new.fault.cause == "import" else change.new.status


def _sign(metric: Metric) -> str:
    """Name what a rise of this metric shows. All kinds of slowdown count as one sign."""
    return "speed" if metric.resource == "time" else metric.name


def _signs(change: Change) -> set[_Sign]:
    """List the ways in which the new side is worse."""
    signs = set()
    for phase, part in change.phases.items():
        figures = [*FIGURES, *PHASE_METRICS.values()]
        worse = [each for each in figures if part.by_metric.get(each.name) == "regressed"]
        signs |= {_Sign(_sign(metric), phase) for metric in worse}
    if breakage := _breakage(change):
        signs.add(_Sign(breakage))
    if change.answer == "changed":
        signs.add(_Sign("answer"))
    if change.growth:
        signs.add(_Sign("speed", change.findings[-1].phase))
    return signs


def _verdict_on(sign: _Sign, change: Change) -> str | None:
    """Say whether a change has a sign. None is for a figure that it does not have."""
    if sign.phase is None:
        return "regressed" if sign in _signs(change) else "unchanged"
    # A first call that was not judged on this figure costs what a repeat does.
    for part in (change.in_phase(sign.phase), change):
        verdict = part.speed if sign.what == "speed" else part.by_metric.get(sign.what)
        if verdict:
            return verdict
    return None


def _is_a_sign_open(change: Change, symptom: Change) -> bool:
    """Tell whether a figure that is worse in the symptom could not be judged in this change."""
    return any(_verdict_on(sign, change) in (None, "inconclusive") for sign in _signs(symptom))

"""What a bisection's samples say about the first bad commit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...harness.metrics import FIGURES
from ...harness.model.experiment import Cell
from ...harness.storage.run_folder import Run
from .comparisons import Change, Comparison
from .pairs import Pair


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
        """What a candidate must be measured for."""
        signs = {sign for _, change in self.symptoms for sign in _signs(change)}
        return {metric.resource or "time" for metric in FIGURES if _sign(metric.name) in signs}

    def finding(self, commit: str) -> str:
        """ "good", "bad", or why the commit tells nothing."""
        if problem := self.run.records.revisions[commit].problem:
            return problem
        doubts = []
        for cell, symptom in self.symptoms:
            change = Pair(self.run, commit).change(cell)
            if _breakage(change) not in (None, _breakage(symptom)):  # broken, but in another way
                doubts.append("; ".join(change.reasons) or "the subject is not there")
            elif _signs(change) & _signs(symptom):
                return "bad"
            elif not change.is_measurable or _open_signs(change, symptom):
                doubts.append(f"inconclusive: {next(iter(change.reasons), 'nothing was compared')}")
        return doubts[0] if doubts else "good"

    @property
    def findings(self) -> dict[str, str]:
        return {commit: self.finding(commit) for commit in self.run.records.revisions}

    @property
    def skipped(self) -> dict[str, str]:
        return {c: why for c, why in self.findings.items() if why not in ("good", "bad")}

    @property
    def candidates(self) -> dict[str, str]:
        """The title of each commit that may be the first bad one, oldest first."""
        titles, findings = self.run.manifest.commits, self.findings
        commits = list(titles)
        low = max((i for i, c in enumerate(commits) if findings.get(c) == "good"), default=0)
        high = next(
            (i for i, c in enumerate(commits) if findings.get(c) == "bad"), len(commits) - 1
        )
        return {c: titles[c] for c in commits[low + 1 : high + 1]} if self.symptoms else {}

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
                *(f"  {s}" for s in candidates),
            ]
        if self.verdict == "inconclusive":
            return ["We could not tell whether the later commit is worse, so nothing was bisected."]
        return ["The later commit is not worse, so there is nothing to bisect."]

    def as_json(self) -> dict[str, Any]:
        found = {"verdict": self.verdict, "first_bad": self.first_bad}
        found |= {"suspects": list(self.candidates), "skipped": self.skipped}
        return found | {"comparison": self.ends.as_json()}


def _breakage(change: Change) -> str | None:
    if change.new is None or change.new.fault is None:
        return None if change.new else "missing"
    return "import" if change.new.fault.cause == "import" else change.new.status


def _sign(name: str) -> str:
    """All kinds of slowdown count as one symptom, whichever metric showed them."""
    return next("speed" if m.resource == "time" else name for m in FIGURES if m.name == name)


def _signs(change: Change) -> set[str]:
    signs = {_sign(name) for name, verdict in change.by_metric.items() if verdict == "regressed"}
    others = _breakage(change), change.answer == "changed" and "answer", change.growth and "speed"
    return signs | {sign for sign in others if sign}


def _open_signs(change: Change, symptom: Change) -> set[str]:
    verdicts = change.by_metric | {"speed": change.speed}
    metered = _signs(symptom) & {_sign(metric.name) for metric in FIGURES}
    return {sign for sign in metered if verdicts.get(sign) in (None, "inconclusive")}

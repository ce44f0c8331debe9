"""`bisect`: the first commit that shows the regression."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..algorithms.errors import InputError
from ..harness.subjects.loading import IMPORT_FAILURE
from ..harness.versions import builds as versions
from ..harness.versions.repository import Repository
from ..reports.changes.comparisons import Change, Comparison
from .tracking import Request, is_decided, open_tracker

_BUDGET = 30  # seconds for one cell of one commit


@dataclass
class Bisection:
    ends: Comparison
    suspects: dict[str, str] = field(default_factory=dict)  # the title of each commit, oldest first
    skipped: dict[str, str] = field(default_factory=dict)  # the reason for each

    @property
    def first_bad(self) -> str | None:
        return next(iter(self.suspects)) if len(self.suspects) == 1 else None

    @property
    def verdict(self) -> str:
        return "inconclusive" if len(self.suspects) > 1 else self.ends.verdict

    def as_json(self) -> dict[str, Any]:
        found = {
            "verdict": self.verdict,
            "first_bad": self.first_bad,
            "suspects": list(self.suspects),
        }
        return found | {"skipped": self.skipped, "comparison": self.ends.as_json()}


def bisect(good: str, bad: str, request: Request) -> Bisection:
    """Each commit is measured against `good`, on the cells where `bad` regressed."""
    repository = Repository.around(Path.cwd())
    commits = repository.line(repository.commit(good), repository.commit(bad))
    if len(commits) < 2:
        raise InputError(f"{good} and {bad} are the same commit")
    with open_tracker(request, repository) as tracker:
        say, budget = tracker.display.say, tracker.budget(_BUDGET)
        base, last = (versions.revision(repository, name, say) for name in (good, bad))
        changes = tracker.sample(tracker.pair(base, last), tracker.cells, budget, is_decided)
        result = Bisection(Comparison(base.label, last.label, request.threshold, changes))
        regressed = [
            (c, change)
            for c, change in zip(tracker.cells, changes, strict=True)
            if change.verdict == "regressed"
        ]
        low, high = 0, len(commits) - 1
        while regressed and (
            untried := [i for i in range(low + 1, high) if commits[i] not in result.skipped]
        ):
            middle = min(untried, key=lambda index: abs(2 * index - low - high))
            try:
                pair = tracker.pair(base, versions.revision(repository, commits[middle], say))
                changes = tracker.sample(pair, [cell for cell, _ in regressed], budget, is_decided)
                finding = _finding(changes, [symptom for _, symptom in regressed])
            except versions.BuildError as error:
                finding = str(error)
            if finding in ("good", "bad"):
                low, high = (middle, high) if finding == "good" else (low, middle)
            else:
                result.skipped[commits[middle]], finding = finding, f"skipped: {finding}"
            say(f"{commits[middle][:10]} {finding}")
    if regressed:
        result.suspects = {
            commit: repository.title(commit) for commit in commits[low + 1 : high + 1]
        }
    return result


def _finding(changes: list[Change], symptoms: list[Change]) -> str:
    """ "good", "bad", or why the commit tells nothing."""
    doubts = []
    for change, symptom in zip(changes, symptoms, strict=True):
        if _breakage(change) not in (None, _breakage(symptom)):  # broken, but in another way
            doubts.append("; ".join(change.reasons) or "the subject is not there")
        elif _signs(change) & _signs(symptom):
            return "bad"
        elif any(change.by_meter.get(sign) == "inconclusive" for sign in _signs(symptom)):
            doubts.append("noise hides the answer")
    return doubts[0] if doubts else "good"


def _breakage(change: Change) -> str | None:
    if change.new is None or change.new.fault is None:
        return None if change.new else "missing"
    return "import" if change.new.fault.detail.startswith(IMPORT_FAILURE) else change.new.status


def _signs(change: Change) -> set[str]:
    signs = {meter for meter, verdict in change.by_meter.items() if verdict == "regressed"}
    return signs | {
        sign for sign in (_breakage(change), change.answer == "changed" and "answer") if sign
    }

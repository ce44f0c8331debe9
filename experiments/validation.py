"""Judging one subject's claim within a time budget."""

import inspect
import os
import sys
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..algorithms.errors import InputError
from ..datasets.fetcher import Fetcher
from ..harness.model.sample import Record, Sample, current_samples
from ..harness.model.study import Study
from ..harness.schedule.measurement import missing_requirement
from ..harness.schedule.rounds import Runner, workload
from ..harness.subjects.graph_files import Shelf, file_locator
from ..harness.subjects.registry import SUBJECTS
from ..harness.worker.client import IN_WORKER, Runtime
from ..reports.complexity.verdicts import Verdict, judge_all, worst
from ..reports.results import gather
from .options import study_from_options
from .preflight import check_subjects
from .progress import Display, Recorder


@dataclass(frozen=True)
class Validation:
    """True only if the claim holds, so that `assert validate(...)` explains its own failure."""

    _verdicts: list[Verdict]

    @property
    def verdict(self) -> str:
        """One of "holds", "violated" and "inconclusive"."""
        return worst(self._verdicts).outcome

    @property
    def family(self) -> str:
        """The family that decided."""
        return worst(self._verdicts).series

    @property
    def reason(self) -> str:
        return worst(self._verdicts).reason

    def as_json(self) -> dict[str, Any]:
        """What `chordalbench validate --json` prints."""
        deciding = worst(self._verdicts)
        summary = {key: value for key, value in deciding.as_json().items() if key != "meters"}
        exponent = deciding.evidence[0].exponent if deciding.evidence else None
        return {
            "subject": deciding.subject.name,
            **summary,
            "exponent": exponent and exponent.as_json(),
            "evidence": [verdict.as_json() for verdict in self._verdicts],
        }

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __repr__(self) -> str:
        deciding = worst(self._verdicts)
        claim = (
            f"{deciding.subject.name}, {deciding.resource} {deciding.claim} on {deciding.series}"
        )
        return f"{deciding.wording}: {claim}; judged on {deciding.basis} ({deciding.reason})"


def validate(
    subject: str | Callable[..., Any],
    family: str | Sequence[str],
    claim: str | None = None,
    *,
    space: str | None = None,
    input: str | None = None,
    check: str | None = None,
    budget: float = 30,
    seed: int = 1,
) -> Validation:
    """Measure `subject` on growing graphs for about `budget` seconds, and judge its bounds.

    `subject` is a built-in name, "module:function", "file.py:function", or a function defined at
    the top level of a file. It runs in worker processes. The worst of several families decides.
    """
    if IN_WORKER in os.environ:
        raise InputError(
            'a worker imports your file, so call validate under if __name__ == "__main__"'
        )
    families = [family] if isinstance(family, str) else list(family)
    name = subject if isinstance(subject, str) else _importable_name(subject)
    search_path = [path for path in sys.path if path]
    return Validation(
        measure_claims(name, families, claim, space, input, check, budget, seed, search_path)
    )


def measure_claims(
    name: str,
    families: list[str],
    claim: str | None,
    space: str | None,
    input: str | None,
    check: str | None,
    budget: float,
    seed: int,
    search_path: Sequence[str] = (),
    quiet: bool = True,
) -> list[Verdict]:
    """Verdicts on the claims given, or with none on those that a built-in subject comes with."""
    entry = {"function": name, "input": input, "check": check, "claim": claim, "space": space}
    study = ladder_study(entry, families, budget, seed)
    subject = study.subjects()[0]
    if not subject.claim and not subject.space:
        raise InputError(f"{name}: give the bound to judge, as in --claim 'n+m'")
    if hint := missing_requirement(subject):
        raise InputError(hint)
    asked = {"time": claim, "space": space}
    verdicts = judge_all(gather(study.cells(), climb(study, search_path, quiet)))
    return [verdict for verdict in verdicts if asked[verdict.resource] or not (claim or space)]


def ladder_study(subject: dict[str, Any], families: list[str], budget: float, seed: int) -> Study:
    if not families:
        raise InputError("name at least one family")
    if not 0 < budget <= 1e6:
        raise InputError(f"the budget must be above 0 seconds, not {budget}")
    is_space_alone = subject.get("space") and not subject.get("claim")
    return study_from_options(
        [subject],
        families,
        seed=seed,
        meters=["memory"] if is_space_alone else ["time", "steps", "memory"],
        budget=budget / len(families),
        time_limit=max(budget / 3, 5.0),
        step_limit=round(max(budget / len(families), 3) * 3e6),
        values=1,
    )


def climb(study: Study, search_path: Sequence[str] = (), quiet: bool = True) -> list[Sample]:
    runtime = Runtime(search_path=(str(Path.cwd()), *search_path))
    check_subjects(study, runtime)
    records: list[Record] = []
    with (
        tempfile.TemporaryDirectory(prefix="chordalbench-") as scratch,
        Display(study.subjects()[0].name, workload(study.cells()), quiet) as display,
    ):
        shelf = Shelf(Path(scratch), file_locator(Fetcher()), display.say)
        Runner(study.cells(), study.seed, shelf, runtime, Recorder(records.append, display)).run()
    return current_samples(records)


def _importable_name(function: Callable[..., Any]) -> str:
    module, name = getattr(function, "__module__", ""), getattr(function, "__qualname__", "<>")
    if "<" in name:
        raise InputError(
            "a worker must import the function, so define it at the top level of a file"
        )
    if module.startswith("chordalbench.") and name in SUBJECTS:
        return name
    file = getattr(inspect.getmodule(function), "__file__", None) or ""
    if file.endswith(".py") and "site-packages" not in file:
        return f"{file}:{name}"
    if module == "__main__":
        raise InputError("a worker must import the function, so define it in a file")
    return f"{module}:{name}"

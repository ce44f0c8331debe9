"""Judging one subject's claim within a time budget."""

import base64
import contextlib
import functools
import html
import os
import sys
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...harness.metrics import METRICS
from ...harness.model.study import Study
from ...harness.plan.cell_metrics import can_take
from ...harness.plan.passes import rising_series
from ...harness.schedule.rising_sizes import rise
from ...harness.schedule.side import Side
from ...harness.storage.run_folder import Run, refuse_occupied
from ...harness.subjects.registry import usual_families
from ...harness.versions import builds
from ...harness.versions.side import VersionSide
from ...harness.worker.client import Runtime
from ...reports.complexity.stopping import ClaimRule
from ...reports.complexity.verdicts import Verdict, verdicts_of, worst
from ...reports.views.folder import write_report
from ...reports.views.verdicts import claim_figure, statement
from ..planning.callables import name_of, refuse_in_worker, target_of
from ..planning.options import SubjectOptions, is_literal, study_from_options
from ..progress import Display
from .preflight import build_in_place, check_claims
from .session import Session, open_session

Function = str | Callable[..., Any]

_USUAL_BUDGET = 30  # seconds of CPU time; a stated budget is wall time
_PROFILE_SHARE = 0.15  # of the budget, on top of it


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
        return worst(self._verdicts).explanation

    def as_json(self) -> dict[str, Any]:
        """What `chordalbench validate --json` prints."""
        deciding = worst(self._verdicts)
        summary = {key: value for key, value in deciding.as_json().items() if key != "meters"}
        exponent = deciding.exponent
        return {
            "subject": deciding.subject.name,
            **summary,
            "exponent": exponent and exponent.as_json(),
            "evidence": [verdict.as_json() for verdict in self._verdicts],
        }

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __repr__(self) -> str:
        return "\n".join(statement(self._verdicts))

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        parts = [f"<p>{html.escape(line)}</p>" for line in statement(self._verdicts)]
        if figure := claim_figure(self._verdicts):
            source = f"data:image/png;base64,{base64.b64encode(figure.png).decode()}"
            parts.append(
                f'<img style="max-width:100%" alt="{html.escape(figure.caption)}" src="{source}">'
            )
        return "".join(parts)


def validate(
    subject: Function,
    family: Function | Sequence[Function] | None = None,
    claim: str | None = None,
    *,
    space: str | None = None,
    input: str | None = None,
    check: str | None = None,
    budget: float | None = None,
    seed: int = 1,
    setup: Function | None = None,
    args: Mapping[str, Any] | None = None,
    fresh: bool = False,
    release: str | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Validation:
    """Measure `subject` on growing inputs, and judge its bounds.

    `budget` is the most seconds to measure for. Without it, measuring gets 30 seconds of CPU time.
    `subject` is any callable, a built-in name, "module:function" or "file.py:function"; so are
    `setup` and a `family` of your own. They run in worker processes. `args` are keyword
    arguments. The worst of several families decides. With `out`, a run folder is left there.
    """
    refuse_in_worker("validate")
    keywords, name = dict(args or {}), None if isinstance(subject, str) else name_of(subject)
    if callable(subject) and not all(map(is_literal, keywords.values())):
        subject, keywords = functools.partial(subject, **keywords), {}
    is_one = isinstance(family, str) or callable(family)
    with tempfile.TemporaryDirectory(prefix="chordalbench-") as scratch:
        target = functools.partial(target_of, scratch=Path(scratch))
        families = None if family is None else list(map(target, [family] if is_one else family))  # type: ignore[arg-type]
        options = SubjectOptions(input, check, setup and target(setup), keywords, fresh)
        entry = options.entry(function := target(subject)) | {"claim": claim, "space": space}
        entry |= {"name": name} if function.startswith(scratch) else {}
        study = claim_study(entry, families, budget, seed)
        search_path = [path for path in sys.path if path]
        folder = Path(out) if out else None
        run = measure_claims(
            study, budget, release, folder, search_path, is_kept=bool(out), quiet=True
        )
    if folder:
        write_report(run, folder)
    return Validation(verdicts_of(run))


def claim_study(
    entry: dict[str, Any], families: list[str] | None, budget: float | None, seed: int
) -> Study:
    """For the claims given, or with none for those that a built-in subject comes with."""
    if families == []:
        raise InputError("name at least one family")
    budget = _USUAL_BUDGET if budget is None else budget
    if not 0 < budget <= 1e6:
        raise InputError(f"the budget must be above 0 seconds, not {budget}")
    subject = study_from_options([entry], ["path"], [1], meters=list(METRICS)).subjects()[0]
    if entry.get("claim") or entry.get("space"):
        subject = subject.model_copy(update={key: entry.get(key) for key in ("claim", "space")})
    if not subject.claim and not subject.space:
        raise InputError(f"{subject.name}: give the bound to judge, as in --claim 'n+m'")
    meters = [
        name
        for name, meter in METRICS.items()
        if (meter.resource == "space" or (meter.resource and subject.claim))
        and not (meter.is_emulated and subject.target.has_counting_build)
        and can_take(meter, subject)
        # A program's peak is too coarse to say anything of its time.
        and not (meter.resource == "space" and subject.target.is_a_process and not subject.space)
    ]
    study = study_from_options(
        [entry],
        families or usual_families(subject),
        seed=seed,
        meters=meters,
        budget=budget,
        # Where a program cannot be counted, it takes a long run to show a violation.
        time_limit=max(budget * (0.6 if subject.target.is_a_process else 1 / 3), 5.0),
        step_limit=round(max(budget, 3) * 3e6),
        rounds=1,
        values=1,
    )
    experiment = study.experiments[0].model_copy(update={"subjects": [subject]})
    return study.model_copy(update={"experiments": [experiment]})


def measure_claims(
    study: Study,
    budget: float | None,
    release: str | None = None,
    out: Path | None = None,
    search_path: Sequence[str] = (),
    is_kept: bool = True,
    quiet: bool = False,
) -> Run:
    if out:
        refuse_occupied(out)
    cells, rule = study.cells(), ClaimRule()
    with contextlib.ExitStack() as stack:
        display = Display(study.subjects()[0].name, quiet)
        session = stack.enter_context(open_session(study, display))
        side = _side(session, release, search_path)
        if hint := side.lacks(cells[0]):
            raise InputError(hint)
        build_in_place(session)
        session = replace(session, study=check_claims(session, side))
        cells = session.study.cells()
        manifest = session.manifest("validate", versions=[release] if release else [])
        writing = (
            session.writing_anew(out, manifest) if is_kept else session.writing(None, manifest)
        )
        run = stack.enter_context(writing)
        scheduler = stack.enter_context(session.scheduler(run, [side]))
        if budget is None:
            budget = _USUAL_BUDGET
            scheduler.budget.count_cpu_time()
        rise(scheduler, rising_series(cells), rule)
        if isinstance(side, VersionSide) and side.has_run and not side.has_run_own_code:
            raise InputError(f"{study.subjects()[0].name} uses no code of {release}")
        scheduler.budget.deadline += _PROFILE_SHARE * budget
        for cell, meter in rule.profiles(cells, run.records):
            scheduler.profile(cell, meter, is_deep=True)
    return run


def _side(session: Session, release: str | None, search_path: Sequence[str]) -> Side:
    if not release:
        return Side(Runtime(search_path=(str(Path.cwd()), *search_path)))
    if not builds.RELEASE.fullmatch(release):
        raise InputError(f"{release!r}: write a release as in networkx==3.4")
    version = builds.release(release, session.display.say)
    side = VersionSide("", version, [], None, session.graphs.folder)
    own = [path for path in search_path if not path.startswith((sys.prefix, sys.base_prefix))]
    own = [path for path in own if path not in builds.site_folders()]
    side.runtime = replace(side.runtime, search_path=(*side.runtime.search_path, *own))
    return side

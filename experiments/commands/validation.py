"""`validate`: judging one subject's claim within a time budget."""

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
from ...harness.model.manifest import Manifest
from ...harness.plan.passes import rising_series
from ...harness.schedule.rising_sizes import budget_of, measure_rising_sizes, start_emulators
from ...harness.schedule.side import Side
from ...harness.storage.run_folder import Run
from ...harness.versions import builds
from ...harness.versions.side import VersionSide
from ...harness.worker.client import Runtime
from ...reports.complexity.stopping import ClaimRule
from ...reports.complexity.verdicts import Verdict, worst
from ...reports.views.shapes import search_json
from ...reports.views.verdicts import claim_figure, statement
from ..planning.callables import address_of, name_of, refuse_in_worker
from ..planning.claim_study import claim_study
from ..planning.options import SubjectOptions, is_literal
from ..progress import Display
from .preflight import build_in_place, check_claims
from .searching import search_worst_cases
from .sequence import Command, measure, perform
from .session import Session

Function = str | Callable[..., Any]

_PROFILE_SHARE = 0.15  # of the budget: inside a stated one, and on top of the default
_SEARCH_SHARE = 0.15  # of the default budget, which a search may add to it


@dataclass(frozen=True)
class Validation:
    """The outcome of `validate`. It is true only if the claim holds, so it can be asserted."""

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
        """Give what `chordalbench validate --json` prints."""
        deciding = worst(self._verdicts)
        # "evidence" has each meter's figures.
        summary = {key: value for key, value in deciding.as_json().items() if key != "meters"}
        exponent = deciding.exponent
        return {
            "subject": deciding.subject.name,
            **summary,
            "search": search_json(self._verdicts),
            "exponent": exponent and exponent.as_json(),
            "evidence": [verdict.as_json() for verdict in self._verdicts],
        }

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __repr__(self) -> str:
        return "\n".join(statement(self._verdicts))

    def _repr_html_(self) -> str:
        """Give what a notebook shows."""
        parts = [f"<p>{html.escape(line)}</p>" for line in statement(self._verdicts)]
        if figure := claim_figure(self._verdicts):
            source = f"data:image/png;base64,{base64.b64encode(figure.png).decode()}"
            parts.append(
                f'<img style="max-width:100%" alt="{html.escape(figure.caption)}" src="{source}">'
            )
        return "".join(parts)


def validate(
    subject: Function | None = None,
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
    graph_class: str | Sequence[str] = (),
    release: str | None = None,
    out: str | os.PathLike[str] | None = None,
    command: str | None = None,
    reads: str | None = None,
    writes: str | None = None,
    answer_file: str | None = None,
    within: str | None = None,
    build: str | None = None,
) -> Validation:
    """Measure `subject` on growing inputs, and judge its bounds.

    `budget` is the most seconds to take. Without it, measuring gets 30 seconds of CPU time.
    `subject` is any callable, a built-in name, "module:function" or "file.py:function"; so are
    `setup` and a `family` of your own. They run in worker processes. `args` are keyword
    arguments. The worst of several families decides. With `out`, a run folder is left there.
    Without a `family`, a bad shape is searched for too, among the graphs of each `graph_class`,
    such as "connected", "chordal" or "directed".

    `command` names a program in place of `subject`. The keywords after it describe that program,
    as the options of the same names do on the command line.
    """
    refuse_in_worker("validate")
    keywords = dict(args or {})
    name = None if isinstance(subject, str) else name_of(subject)
    keys = {
        "reads": reads,
        "writes": writes,
        "answer_file": answer_file,
        "within": within,
        "build": build,
    }
    program = {key: value for key, value in keys.items() if value is not None}
    if callable(subject) and not all(map(is_literal, keywords.values())):
        subject = functools.partial(subject, **keywords)  # they are then pickled with it
        keywords = {}
    if isinstance(family, str) or callable(family):
        family = [family]
    with tempfile.TemporaryDirectory(prefix="chordalbench-") as scratch:
        address = functools.partial(address_of, scratch=Path(scratch))
        families = None if family is None else [address(each) for each in family]
        setup = setup and address(setup)
        options = SubjectOptions(input, check, setup, keywords, fresh, command, program)
        function = None if subject is None else address(subject)
        entry = options.only_entry(function) | {"claim": claim, "space": space}
        entry["graph_class"] = [graph_class] if isinstance(graph_class, str) else list(graph_class)
        if function and function.startswith(scratch):  # a pickle's path would make a poor name
            entry["name"] = name
        study = claim_study(entry, families, budget, seed, release)
        validation = Validate(
            study,
            Display(study.subjects()[0].name, quiet=True),
            Path(out) if out else None,
            budget=budget,
            release=release,
            # The empty entry is the working folder, which is searched anyway.
            search_path=[path for path in sys.path if path],
            is_kept=bool(out),
        )
        if out:
            return Validation(perform(validation).judgement)
        _, verdicts = measure(validation)
        return Validation(verdicts)


@dataclass(kw_only=True)
class Validate(Command[list[Verdict]]):
    budget: float | None  # seconds on the wall, if the user states them
    release: str | None = None
    search_path: Sequence[str] = ()
    is_kept: bool = True  # False: the attempts stay in memory, and no folder is made

    def prepare(self, session: Session) -> Manifest:
        self._side = _side(session, self.release, self.search_path)
        how_to_install = self._side.missing_library(session.study.cells()[0])
        if how_to_install:
            raise InputError(how_to_install)
        build_in_place(session)
        session.study = check_claims(session, self._side)
        return session.manifest("validate", versions=[self.release] if self.release else [])

    def open_run(
        self, session: Session, manifest: Manifest
    ) -> contextlib.AbstractContextManager[Run]:
        if self.is_kept:
            return super().open_run(session, manifest)
        return session.writing(None, manifest)

    def measure(self, session: Session, run: Run) -> None:
        side = self._side
        rule = ClaimRule()
        with session.scheduler(run, [side]) as scheduler:
            budget = scheduler.budget
            planned = session.study.cells()
            seconds = budget_of(planned)
            for_profiles = _PROFILE_SHARE * seconds
            if self.budget is None:
                budget.count_cpu_time()
            else:
                budget.deadline = session.deadline(self.budget) - for_profiles
            end = budget.deadline
            start_emulators(scheduler, planned[0])
            if planned[0].experiment.sampling.searches:
                end = min(end, budget.now() + seconds + _SEARCH_SHARE * seconds)
                search_worst_cases(session, run, side)
            cells = session.study.cells()
            # The failure on a lone counterexample must not keep the others from a verdict.
            rivals = [series for series in rising_series(cells) if len(series) > 1]
            measure_rising_sizes(scheduler, rivals, rule, end)
            if isinstance(side, VersionSide) and side.has_run and not side.has_run_own_code:
                raise InputError(f"{cells[0].subject.name} uses no code of {self.release}")
            scheduler.budget.deadline += for_profiles
            for cell, metric, phase in rule.wanted_profiles(cells, run.records):
                scheduler.profile(cell, metric, phase, is_deep=True)


def _side(session: Session, release: str | None, search_path: Sequence[str]) -> Side:
    if not release:
        return Side(Runtime(search_path=(str(Path.cwd()), *search_path)))
    if not builds.RELEASE.fullmatch(release):
        raise InputError(f"{release!r}: write a release as in networkx==3.4")
    with session.building():
        version = builds.release(release, session.display.say)
    # It is the only side, so it has no name, no other versions and no repository.
    side = VersionSide("", version, [], None, session.graphs.folder)
    # The caller's own folders are searched too, but not its libraries: one may be the release's.
    own = [path for path in search_path if not path.startswith((sys.prefix, sys.base_prefix))]
    own = [path for path in own if path not in builds.site_folders()]
    side.runtime = replace(side.runtime, search_path=(*side.runtime.search_path, *own))
    return side

"""The cells of an asv suite, from what the versions find in it."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.metrics import MEMORY, OBJECT_SIZE, STEPS, TIME
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import NO_INPUT
from ...harness.model.study import Suite
from ...harness.model.subject import Benchmark, Subject
from ...harness.schedule.scheduler import Side
from ...harness.worker.client import Limits, Worker
from .context import Context
from .settings import experiment_settings

_METERS = {"time": [TIME, STEPS], "peakmem": [MEMORY], "mem": [OBJECT_SIZE]}
_DISCOVERY_LIMIT = 300  # seconds


def locate_suite(folder: Path, patterns: Sequence[str], settings: dict[str, Any]) -> Suite:
    """`folder` has the benchmarks, or the asv.conf.json that says where they are."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    if (configuration := folder / "asv.conf.json").is_file():  # JSON, but with comments
        text = re.sub(r"(?m)^\s*//.*$", "", configuration.read_text("utf-8", "replace"))
        stated = re.search(r'"benchmark_dir"\s*:\s*"([^"]*)"', text)
        if (named := folder / (stated[1] if stated else "benchmarks")).is_dir():
            folder = named
    for pattern in patterns:
        try:
            re.compile(pattern)
        except re.error as error:
            raise InputError(f"{pattern!r} is no regular expression: {error}") from None
    return Suite(folder=str(folder.resolve()), patterns=list(patterns), settings=settings)


def plan_suite(
    suite: Suite, sides: Iterable[Side], scratch: Path
) -> tuple[list[Experiment], list[str]]:
    """An experiment for each kind of benchmark and time limit, and notes on what is not run."""
    found = [_discover(suite, side, scratch) for side in sides]
    known = {each["name"]: each for one in found for each in one["benchmarks"]}
    picked = [each for name, each in known.items() if _is_picked(suite, name)]
    runnable = [each for each in picked if each["kind"] in _METERS]
    foreign = {each["name"]: each["reason"] for one in found for each in one["foreign"]}
    modules = {each["module"] for each in known.values()}
    broken = {
        each["module"]: each["reason"]
        for one in found
        for each in one["broken"]
        if each["module"] not in modules
    }
    notes = [f"Not run, as {name or 'it'} fails to load: {why}" for name, why in broken.items()]
    others = [each for each in picked if each["kind"] not in _METERS]
    for kind, members in grouped(others, lambda each: each["kind"]).items():
        names = ", ".join(dict.fromkeys(e["name"].removesuffix(e["params"]) for e in members))
        notes.append(f"Not run, as we do not take {kind}_ benchmarks: {names}.")
    if not runnable:
        _refuse_empty(suite, len(known) - len(picked), foreign, notes)
    if foreign:
        notes.append(f"Not run, as they take pytest-benchmark's fixture: {', '.join(foreign)}.")
    if len(picked) < len(known):
        notes.append(f"The pattern leaves out {len(known) - len(picked)} benchmarks.")
    # A module that loads in no version is a cell that fails, so that the comparison cannot pass.
    blank = {"kind": "time", "path": "", "params": "", "digest": "", "timeout": None}
    if not suite.patterns:
        runnable += [blank | {"name": name or "__init__", "module": name} for name in broken]
    groups = grouped(runnable, lambda each: (each["kind"], each["timeout"]))
    return [_experiment(suite, *key, members) for key, members in groups.items()], notes


def _discover(suite: Suite, side: Side, scratch: Path) -> dict[str, Any]:
    with Worker(side.runtime, TIME, scratch) as worker:
        try:
            return worker.ask("discover", Limits(_DISCOVERY_LIMIT), folder=suite.folder)
        except CellFailure as failure:
            broken = [{"module": "", "reason": failure.detail}]
            return {"benchmarks": [], "foreign": [], "broken": broken}


def _is_picked(suite: Suite, name: str) -> bool:
    return not suite.patterns or any(re.search(pattern, name) for pattern in suite.patterns)


def _refuse_empty(suite: Suite, left_out: int, foreign: dict[str, str], notes: list[str]) -> None:
    if left_out:
        cause = f"the pattern picks none of its {left_out} benchmarks that we can run."
    elif foreign:
        cause = " ".join(next(iter(foreign.items()))) + "."
    else:
        cause = "it has no time_, peakmem_ or mem_ benchmark that loads."
    raise InputError(" ".join([f"{Path(suite.folder).name}: {cause}", *notes[:3]]))


def _experiment(
    suite: Suite, kind: str, timeout: float | None, members: list[dict[str, Any]]
) -> Experiment:
    subjects = []
    for each in members:
        fields = {key: each[key] for key in Benchmark.model_fields.keys() - {"folder"}}
        subjects.append(
            Subject(
                name=each["name"],
                target=f"{Path(suite.folder).name}/{each['module']}:{each['path']}",
                benchmark=Benchmark(folder=suite.folder, **fields),
                builtin=False,
                takes_input=False,
            )
        )
    stated = suite.settings | {"meters": [metric.name for metric in _METERS[kind]]}
    name = kind
    if isinstance(timeout, (int, float)) and timeout > 0:
        name = f"{kind} within {timeout:g} s"
        stated["time_limit"] = min(timeout, 1e6)
    settings = experiment_settings(stated, Context(Path(suite.folder), is_paired=True))
    return Experiment(name=name, subjects=subjects, graphs=[NO_INPUT], **settings)

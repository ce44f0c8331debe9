"""The cells of an asv suite, from what the versions find in it."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from ...algorithms.errors import InputError
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.metrics import MEMORY, OBJECT_SIZE, STEPS, TIME
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import NO_INPUT
from ...harness.model.study import Suite
from ...harness.model.subject import Subject
from ...harness.schedule.side import Side
from ...harness.suites.asv_discovery import Found, SuiteContents, name_benchmark
from ...harness.worker.client import Limits, Worker, WorkerSpec
from ...harness.worker.messages import Discover
from .context import Context
from .settings import experiment_settings

_METRICS_BY_PREFIX = {"time": [TIME, STEPS], "peakmem": [MEMORY], "mem": [OBJECT_SIZE]}
_DISCOVERY_LIMIT = 300  # seconds


def locate_suite(folder: Path, patterns: Sequence[str], settings: dict[str, Any]) -> Suite:
    """Find a suite in `folder`, which has the benchmarks or the asv.conf.json that names theirs."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    configuration = folder / "asv.conf.json"
    if configuration.is_file():  # JSON, but with comments
        text = re.sub(r"(?m)^\s*//.*$", "", configuration.read_text("utf-8", "replace"))
        stated = re.search(r'"benchmark_dir"\s*:\s*"([^"]*)"', text)
        named = folder / (stated[1] if stated else "benchmarks")
        if named.is_dir():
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
    """Make an experiment for each kind of benchmark and time limit, and note what is not run."""
    contents = _discover_on_all(suite, sides, scratch)
    picked = {name: each for name, each in contents.benchmarks.items() if _is_picked(suite, name)}
    left_out = len(contents.benchmarks) - len(picked)
    runnable = {
        name: each for name, each in picked.items() if each.benchmark.prefix in _METRICS_BY_PREFIX
    }

    notes = []
    for module, reason in contents.broken.items():
        notes.append(f"Not run, as {module or 'it'} fails to load: {reason}")
    notes += _notes_on_other_kinds({name: picked[name] for name in picked if name not in runnable})
    if not runnable:
        _refuse_empty(suite, left_out, contents.foreign, notes)
    # Those are tests of pytest-benchmark, which we cannot run.
    if contents.foreign:
        names = ", ".join(contents.foreign)
        notes.append(f"Not run, as they take pytest-benchmark's fixture: {names}.")
    if left_out:
        notes.append(f"The pattern leaves out {left_out} benchmarks.")

    # A module that loads in no version is a cell that fails, so that the comparison cannot pass.
    # With patterns, we cannot tell whether a broken module's benchmarks were wanted.
    if not suite.patterns:
        for module in contents.broken:
            # A placeholder that names only the module, with no function, parameters or digest.
            stand_in = name_benchmark(suite.folder, module, "", "", "time", "")
            runnable[module or "__init__"] = Found(stand_in)
    subjects = [
        Subject(name=name, target=each.benchmark, takes_input=False)
        for name, each in runnable.items()
    ]

    def group_of(subject: Subject) -> tuple[str, float | None]:
        found = runnable[subject.name]
        return found.benchmark.prefix, found.timeout

    experiments = []
    for (prefix, timeout), members in grouped(subjects, group_of).items():
        experiments.append(_experiment(suite, prefix, timeout, members))
    return experiments, notes


def _discover_on_all(suite: Suite, sides: Iterable[Side], scratch: Path) -> SuiteContents:
    """Gather what any side finds. A module is broken only if none finds a benchmark in it."""
    contents = SuiteContents()
    for side in sides:
        found = _discover(suite, side, scratch)
        contents.benchmarks |= found.benchmarks
        contents.foreign |= found.foreign
        contents.broken |= found.broken
    for each in contents.benchmarks.values():
        contents.broken.pop(each.benchmark.module, None)
    return contents


def _discover(suite: Suite, side: Side, scratch: Path) -> SuiteContents:
    spec = WorkerSpec(TIME, "python", (side.runtime.python,))
    with Worker(spec, side.runtime, scratch) as worker:
        try:
            return worker.ask(Discover(suite.folder), Limits(_DISCOVERY_LIMIT))
        except CellFailure as failure:
            # The module "" is the suite as a whole.
            return SuiteContents(broken={"": failure.detail})


def _is_picked(suite: Suite, name: str) -> bool:
    return not suite.patterns or any(re.search(pattern, name) for pattern in suite.patterns)


def _notes_on_other_kinds(benchmarks: dict[str, Found]) -> list[str]:
    notes = []
    for prefix, names in grouped(
        benchmarks, lambda name: benchmarks[name].benchmark.prefix
    ).items():
        plain = dict.fromkeys(
            name.removesuffix(benchmarks[name].benchmark.params) for name in names
        )
        notes.append(f"Not run, as we do not take {prefix}_ benchmarks: {', '.join(plain)}.")
    return notes


def _refuse_empty(
    suite: Suite, left_out: int, foreign: dict[str, str], notes: list[str]
) -> NoReturn:
    if left_out:
        cause = f"the pattern picks none of its {left_out} benchmarks that we can run."
    elif foreign:
        name, refusal = next(iter(foreign.items()))
        cause = f"{name} {refusal}."
    else:
        cause = "it has no time_, peakmem_ or mem_ benchmark that loads."
    raise InputError(" ".join([f"{Path(suite.folder).name}: {cause}", *notes[:3]]))


def _experiment(
    suite: Suite, prefix: str, timeout: float | None, subjects: list[Subject]
) -> Experiment:
    stated = suite.settings | {"meters": [metric.name for metric in _METRICS_BY_PREFIX[prefix]]}
    name = prefix
    if isinstance(timeout, (int, float)) and timeout > 0:
        name = f"{prefix} within {timeout:g} s"
        stated["time_limit"] = min(timeout, 1e6)
    settings = experiment_settings(stated, Context(Path(suite.folder), is_paired=True))
    return Experiment(name=name, subjects=subjects, graphs=[NO_INPUT], **settings)

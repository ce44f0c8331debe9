"""The cells of a suite, from what the versions find in it."""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

from ...algorithms.errors import InputError
from ...harness.failures import CellFailure
from ...harness.grouping import grouped
from ...harness.metrics import MEMORY, OBJECT_SIZE, STARTUP, STEPS, TIME, TRACKED
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import NO_INPUT
from ...harness.model.study import Suite
from ...harness.model.subject import Subject
from ...harness.schedule.side import Side
from ...harness.suites.contents import Found, SuiteContents
from ...harness.suites.sources import defined_names
from ...harness.targets import Benchmark, PytestBenchmark
from ...harness.targets.benchmark import SuiteMember
from ...harness.worker.client import Limits, Worker, WorkerSpec
from ...harness.worker.messages import Collect, Discover
from .context import Context
from .settings import experiment_settings
from .suite_folder import has_pytest_benchmarks, modules_left_to_pytest, notes_on_ignored_files

_METRICS_BY_PREFIX = {
    "time": [TIME, STEPS],
    "peakmem": [MEMORY],
    "mem": [OBJECT_SIZE],
    "timeraw": [STARTUP],
    "track": [TRACKED],
}
_DISCOVERY_LIMIT = 300  # seconds


def plan_suite(
    suite: Suite, sides: Iterable[Side], scratch: Path
) -> tuple[list[Experiment], list[str]]:
    """Make an experiment for each kind of benchmark and time limit, and note what is not run."""
    contents = SuiteContents()
    broken: dict[str, Found] = {}
    for side in sides:
        found = _discover(suite, side, scratch)
        broken = _still_unaccounted(found, earlier=contents)
        _merge(contents, found)
    picked = {name: e for name, e in contents.benchmarks.items() if _is_picked(suite, [name], e)}
    left_out = len(contents.benchmarks) - len(picked)

    faults = {name: contents.faults[name] for name in broken if name in contents.faults}
    notes = [f"Not run, as {name} fails to load: {fault}" for name, fault in faults.items()]
    notes += notes_on_ignored_files(suite)
    if not picked:
        _refuse_empty(suite, left_out, notes)
    if left_out:
        notes.append(f"The pattern leaves out {left_out} benchmarks.")

    # A broken module is a cell that fails, so that the comparison cannot pass.
    for name, found in broken.items():
        if _is_picked(suite, _names_in_broken(name, found), found):
            picked[name] = found
    subjects = [
        Subject(name=name, target=each.benchmark, takes_input=False)
        for name, each in picked.items()
    ]

    def group_of(subject: Subject) -> tuple[str, float | None]:
        found = picked[subject.name]
        return found.benchmark.prefix, found.timeout

    experiments = []
    for (prefix, timeout), members in grouped(subjects, group_of).items():
        experiments.append(_experiment(suite, prefix, timeout, members))
    return experiments, notes


def _discover(suite: Suite, side: Side, scratch: Path) -> SuiteContents:
    contents = SuiteContents()
    spec = WorkerSpec(TIME, "python", (side.runtime.python,))
    with Worker(spec, side.runtime, scratch) as worker:

        def search(request: Discover | Collect, whole: Benchmark | PytestBenchmark) -> None:
            try:
                _merge(contents, worker.ask(request, Limits(_DISCOVERY_LIMIT)))
            except CellFailure as failure:
                contents.add_broken("the suite", whole, failure.detail)

        left_out = modules_left_to_pytest(suite)
        search(Discover(suite.folder, left_out), Benchmark.of(suite.folder, ""))
        if has_pytest_benchmarks(suite):
            search(Collect(suite.folder), PytestBenchmark.of(suite.folder, "."))
    return contents


def _merge(contents: SuiteContents, later: SuiteContents) -> None:
    """Add what a later version has found. Each benchmark stays once, under its later name."""
    contents.broken |= later.broken
    contents.faults |= later.faults
    earlier = contents.benchmarks
    # Those that only the earlier versions have, by their function and their place in it.
    unmatched = {_place_of(earlier[name]): name for name in earlier if name not in later.benchmarks}
    listed = {each.benchmark.address for each in earlier.values() if each.choices}
    for name, found in later.benchmarks.items():
        address = found.benchmark.address
        if not found.choices and address in listed:
            continue  # this version fails on it, as each of its cells will show
        place_of_stand_in = (address, 0, 0)  # for a function whose parameters could not be listed
        if found.choices and place_of_stand_in in unmatched:
            del earlier[unmatched.pop(place_of_stand_in)]
        if name not in earlier and _place_of(found) in unmatched:
            # As in asv, a parameter whose text has changed is matched by its position.
            del earlier[unmatched.pop(_place_of(found))]
            found = replace(found, benchmark=replace(found.benchmark, position=found.position))
        earlier[name] = found


def _still_unaccounted(later: SuiteContents, earlier: SuiteContents) -> dict[str, Found]:
    """Keep what a version cannot load, unless an earlier one has listed the benchmarks in it."""
    kept = {}
    for name, stand_in in later.broken.items():
        inside = (_lies_in(e.benchmark, stand_in.benchmark) for e in earlier.benchmarks.values())
        if name in earlier.broken or not any(inside):
            kept[name] = stand_in
    return kept


def _lies_in(benchmark: SuiteMember, place: SuiteMember) -> bool:
    is_in_module = Path(benchmark.module).is_relative_to(place.module)
    return type(benchmark) is type(place) and is_in_module and benchmark.path.startswith(place.path)


def _place_of(found: Found) -> tuple[str, int, int]:
    return found.benchmark.address, found.position, found.choices


def _is_picked(suite: Suite, names: list[str], found: Found) -> bool:
    if not suite.patterns:
        return True
    patterns = list(suite.patterns)
    if not found.choices:  # its parameters are not known, so any are taken to match
        for pattern in suite.patterns:
            before_parameters = re.split(r"\\[(\[]", pattern)[0]
            with contextlib.suppress(re.error):
                patterns.append(re.compile(before_parameters).pattern)
    return any(re.search(pattern, name) for pattern in patterns for name in names)


def _names_in_broken(module: str, stand_in: Found) -> list[str]:
    """Guess the names of the benchmarks in a module that does not load."""
    file, _ = stand_in.benchmark.definition or (Path(), [])
    names = [f"{module}.{name}" for name in defined_names(file)]
    names += [f"{module}::{name.replace('.', '::')}" for name in defined_names(file)]
    return [module, *names]


def _refuse_empty(suite: Suite, left_out: int, notes: list[str]) -> NoReturn:
    cause = "it has no benchmark that loads."
    if left_out:
        cause = f"the pattern picks none of its {left_out} benchmarks."
    raise InputError(" ".join([f"{Path(suite.folder).name}: {cause}", *notes[:3]]))


def _experiment(
    suite: Suite, prefix: str, timeout: float | None, subjects: list[Subject]
) -> Experiment:
    stated = dict(suite.settings)
    name = prefix
    if timeout and timeout > 0:
        name = f"{prefix} within {timeout:g} s"
        stated["time_limit"] = min(timeout, 1e6)
    settings = experiment_settings(stated, Context(Path(suite.folder), is_paired=True))
    settings["meters"] = [metric.name for metric in _METRICS_BY_PREFIX[prefix]]
    return Experiment(name=name, subjects=subjects, graphs=[NO_INPUT], **settings)

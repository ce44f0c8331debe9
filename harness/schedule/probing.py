"""Finding out whether a cell must be measured cold, in processes that have never run it."""

import contextlib
from dataclasses import dataclass, field
from typing import Any

from ...algorithms.errors import InputError
from ..failures import CellFailure
from ..model.experiment import Cell
from ..model.sizes import are_automatic
from ..plan.cell_metrics import metrics_for
from ..subjects.graph_files import GraphFiles
from ..worker.client import Limits, Worker
from .measurement import subject_fields

_TRIALS = 3  # that must all show a difference, since noise can make one
_LARGEST_INPUT = 20_000  # of a rising series, to be probed
_TRACING = 20  # times the cell's limit, for several calls that may be traced


@dataclass
class Probe:
    remembers: bool | None = None  # None: it could not be told
    warms_up: bool = True  # a call on a small input leaves the real one its work
    preload: dict[str, Any] = field(default_factory=dict)  # as the worker's `warm` takes it
    loaded: dict[str, str] = field(default_factory=dict)  # as `origins` gives it
    files_run: list[str] = field(default_factory=list)
    is_whole: bool = False  # those are all the files that ran


def is_probed_by_series(cell: Cell) -> bool:
    """All sizes of a rising series must be measured alike, so they are probed before it starts."""
    return are_automatic([graph.n for graph in cell.experiment.graphs])


def probe(cell: Cell, worker: Worker, graphs: GraphFiles, seed: int) -> Probe:
    """A subject that cannot work in a fork is tried again, in a whole new worker each time."""
    for may_fork in (True, False):
        prober = _Prober(cell, worker, graphs, seed, may_fork)
        try:
            prober.run()
            break
        except CellFailure as failure:
            if failure.status != "crashed":
                break
    return prober.found


class _Prober:
    def __init__(
        self, cell: Cell, worker: Worker, graphs: GraphFiles, seed: int, may_fork: bool
    ) -> None:
        self._cell, self._worker, self._graphs = cell, worker, graphs
        self._is_series, self.found = is_probed_by_series(cell), Probe()
        self._request = {"subject": subject_fields(cell), "seed": seed, "may_fork": may_fork}

    def run(self) -> None:
        cell, found = self._cell, self.found
        warm_up = self._graphs.warm_up_sources(cell, is_cold=True)
        if warm_up and not self._is_series:
            with contextlib.suppress(CellFailure):  # it choked on the stand-in, so it looked
                found.warms_up = not self._ask("ignores_input", [], warm_up)[0]["ignores_input"]
        warm_up = warm_up if found.warms_up else []
        sources = self._rising_sources() if self._is_series else [self._graphs.source(cell.graph)]
        found.remembers = any(
            self._differs(trial, warm_up, sources) for trial in ("count_calls", "time_calls")
        )

    def _differs(self, trial: str, warm_up: list[Any], sources: list[Any]) -> bool:
        """On two inputs or on the largest, since one may just be the first to reach some set-up."""
        # Without a warm-up, a first use of any library adds a few lines. Those are let be where
        # the subject is timed, since the time of a cold call is a coarser figure.
        meters = metrics_for(self._cell)
        is_strict = bool(warm_up) or all(meter.is_exact for meter in meters)
        candidates = set(range(len(sources)))
        for _ in range(_TRIALS):
            findings = self._ask(trial, warm_up, sources)
            last = max(index for index, finding in enumerate(findings) if finding)
            differing = {
                index
                for index, finding in enumerate(findings)
                if finding.get("on_equal") or (is_strict and finding.get("at_all"))
            }
            # An input may build a view of itself at first use, which is much only if it is small.
            candidates &= differing | ({last} if findings[last].get("on_same") else set())
            if len(candidates) < 2 and last not in candidates:
                return False
        return True

    def _ask(self, trial: str, warm_up: list[Any], sources: list[Any]) -> list[dict[str, Any]]:
        experiment, found = self._cell.experiment, self.found
        factor = 1 / 5 if self._is_series else _TRACING  # the sizes of a series are kept quick
        limits = Limits(experiment.time_limit * factor, experiment.memory_limit_mb)
        request = self._request | {"trial": trial, "warm_up": warm_up, "sources": sources}
        reply = self._worker.ask("probe", limits, **request, preload=found.preload)
        if reply["is_spent"]:
            self._worker.stop()
        for key, more in reply["preload"].items():
            known = found.preload.setdefault(key, [])
            known += [each for each in more if each not in known]
        found.loaded |= reply.get("loaded", {})
        if "files" in (last := reply["findings"][-1]):
            found.files_run, found.is_whole = last["files"], last["is_whole"]
        return reply["findings"]

    def _rising_sources(self) -> list[Any]:
        sources = []
        for power in range(3, _LARGEST_INPUT.bit_length()):
            graph = self._cell.graph.resized(2**power)
            with contextlib.suppress(InputError):  # a family's parameters may rule out a size
                sources.append(self._graphs.source(graph))
                if (
                    not graph.generator
                    and 4 * (2**power + self._graphs.get(graph).m) > _LARGEST_INPUT
                ):
                    break
        return sources

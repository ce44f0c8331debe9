"""Finding out whether a cell must be measured cold, in processes that have never run it."""

import contextlib
from dataclasses import dataclass, field

from ...algorithms.errors import InputError
from ..calls.preloading import Preload
from ..failures import CellFailure
from ..model.experiment import Cell
from ..plan.cell_metrics import metrics_for
from ..subjects.graph_files import GraphFiles
from ..subjects.specs import Source
from ..worker import messages
from ..worker.client import Limits, Worker
from ..worker.remembering import Finding
from .measurement import subject_spec

_TRIALS = 3  # that must all show a difference, since noise can make one
_LARGEST_INPUT = 20_000  # n + m, of the inputs of a rising series that are probed
# A trial's time limit, as a multiple of the cell's.
_LIMIT_AT_FIXED_SIZE = 20  # it makes several calls, which may be traced
_LIMIT_AT_RISING_SIZES = 1 / 5  # it takes only quick inputs


@dataclass
class Probe:
    remembers: bool | None = None  # None: it could not be told
    warms_up: bool = True  # a warm-up on a small input does not do the real call's work
    preload: Preload = field(default_factory=Preload)
    loaded: dict[str, str] = field(default_factory=dict)  # as in `messages.Opened`
    files_run: list[str] = field(default_factory=list)
    is_whole: bool = False  # those are all the files that ran


def probe(cell: Cell, worker: Worker, graphs: GraphFiles, seed: int) -> Probe:
    """Probe a cell in forks. If it cannot work in one, each trial gets a whole new worker."""
    for may_fork in (True, False):
        prober = _Prober(cell, worker, graphs, seed, may_fork)
        try:
            prober.run()
            break
        except CellFailure as failure:
            # Only a crash may be the fork's fault.
            if failure.status != "crashed":
                break
    return prober.found


class _Prober:
    def __init__(
        self, cell: Cell, worker: Worker, graphs: GraphFiles, seed: int, may_fork: bool
    ) -> None:
        self.found = Probe()
        self._cell = cell
        self._subject = subject_spec(cell, seed)
        self._worker = worker
        self._graphs = graphs
        self._may_fork = may_fork
        self._has_rising_sizes = cell.experiment.has_automatic_sizes

    def run(self) -> None:
        warm_up = self._graphs.warm_up_sources(self._cell, is_cold=True)
        if warm_up and not self._has_rising_sizes and self._ignores_input(warm_up):
            self.found.warms_up = False
            warm_up = []
        if self._has_rising_sizes:
            sources = self._rising_sources()
        else:
            sources = [self._graphs.source(self._cell.graph)]
        self.found.remembers = any(
            self._differs(trial, warm_up, sources) for trial in ("count_calls", "time_calls")
        )

    def _ignores_input(self, small: list[Source]) -> bool:
        try:
            finding = self._ask("ignores_input", [], small)[0]
        except CellFailure:  # it failed on the stand-in, so it looked at its input
            return False
        return finding is not None and finding.ignores_input

    def _differs(self, trial: str, warm_up: list[Source], sources: list[Source]) -> bool:
        """Tell whether a second call differs from a first in every repeat of the trial.

        It must do so on at least two of the inputs, or on the largest. A single smaller input may
        just be the first to reach some set-up.
        """
        # Without a warm-up, a first use of any library adds a few lines. Those are ignored if
        # the subject is timed, since the time of a cold call is a coarser figure.
        counts_any_difference = bool(warm_up) or all(
            metric.is_exact for metric in metrics_for(self._cell)
        )
        # Inputs are known by their index. These have differed in every repeat so far.
        candidates = set(range(len(sources)))
        for _ in range(_TRIALS):
            # The worker raises unless the subject took at least one of the inputs.
            replies = enumerate(self._ask(trial, warm_up, sources))
            findings = {index: finding for index, finding in replies if finding}
            differing = {
                index
                for index, finding in findings.items()
                if finding.differs_on_equal_input
                or (counts_any_difference and finding.only_first_differs)
            }
            # An object may cache something small at its first use, as a networkx graph does with
            # its views. That would show on a small input, so only the largest is asked.
            largest = max(findings)
            if findings[largest].differs_on_same_input:
                differing.add(largest)
            candidates &= differing
            if len(candidates) < 2 and largest not in candidates:
                return False
        return True

    def _ask(
        self, trial: str, warm_up: list[Source], sources: list[Source]
    ) -> list[Finding | None]:
        experiment = self._cell.experiment
        found = self.found
        factor = _LIMIT_AT_RISING_SIZES if self._has_rising_sizes else _LIMIT_AT_FIXED_SIZE
        limits = Limits(experiment.time_limit * factor, experiment.memory_limit_mb)
        first = messages.WarmUp(self._subject, warm_up, found.preload)
        reply = self._worker.ask(messages.RunTrial(trial, first, sources, self._may_fork), limits)
        if reply.needs_new_worker:
            self._worker.stop()
        found.preload.add(reply.preload)
        found.loaded |= reply.loaded
        last = reply.findings[-1]
        # Only counting traces files. Those of its largest input stand for the cell.
        if last and last.files is not None:
            found.files_run = last.files
            found.is_whole = last.is_whole
        return reply.findings

    def _rising_sources(self) -> list[Source]:
        sources = []
        for power in range(3, _LARGEST_INPUT.bit_length()):
            n = 2**power
            graph = self._cell.graph.resized(n)
            with contextlib.suppress(InputError):  # a family's parameters may rule out a size
                sources.append(self._graphs.source(graph))
                # The next graph of a dense family has four times the edges.
                if not graph.generator and 4 * (n + self._graphs.get(graph).m) > _LARGEST_INPUT:
                    break
        return sources

"""A worker that calls Python functions."""

import contextlib
import pickle
import sys
from typing import Any

from ...algorithms.jit.compiler import load_numba
from ..calls.files_run import FilesRun
from ..calls.inputs_used import ignores_input, keeps_answer_in_input
from ..calls.lazy_parts import EndlessIterator, drain
from ..calls.python_call import PythonCall
from ..calls.stopwatch import Stopwatch
from ..failures import CellFailure, failure_of
from ..meters.lines import cost_bearers
from ..meters.meter import MeterSettings
from ..model.readings import Phase
from ..subjects.annotations import wants_directed
from ..subjects.arguments import Input
from ..subjects.forks import can_fork, in_fork
from ..subjects.loading import load_function
from ..subjects.signatures import refusal_of_pytest_benchmark, takes_input
from ..subjects.specs import Generated, Source, SubjectSpec
from ..suites.asv_discovery import discover
from ..suites.asv_input import AsvInput
from ..suites.contents import SuiteContents
from ..suites.pytest_input import PytestInput
from ..suites.slow_setups import SetupSpeed
from ..targets.benchmark import Benchmark
from ..targets.function import Function
from . import messages, origins
from .frozen_heap import FrozenHeap
from .server import Handlers, Server, ServerSettings
from .shifting_heap import ShiftingHeap


class PythonServer(Server[PythonCall]):
    def __init__(self, replies: int, settings: ServerSettings) -> None:
        super().__init__(replies, settings)
        self._repeats_often = not self._metric.is_exact or self._metric.phase == "kept"
        self._frozen = FrozenHeap(may_wait=not self._metric.is_exact)
        self._loaded: set[object] = set()  # addresses, and modules of a suite
        self._warmed: set[str] = set()  # subjects, by name
        self._files_run: dict[str, FilesRun] = {}  # by each subject's warm-up
        # A cache keyed on id() would answer at once for an input with the id of a freed one.
        self._warm_up_inputs: list[Any] = []
        self._heap = None if self._metric.is_exact else ShiftingHeap()

    def handlers(self) -> Handlers:
        return super().handlers() | {
            messages.Load: lambda request: self._load(request.subject),
            messages.Discover: self.discover,
            messages.TakesInput: self.takes_input,
            messages.AsksForDirections: self.asks_for_directions,
            messages.Prepare: self.prepare,
            messages.WarmUp: self.warm_up,
            messages.Open: self.open,
            messages.CountOnce: self.count_once,
            messages.Profile: self.profile,
        }

    def discover(self, request: messages.Discover) -> SuiteContents:
        self._extend_path()
        with self.limited():
            return discover(request.folder, request.left_out)

    def takes_input(self, request: messages.TakesInput) -> bool:
        target: Function = request.subject.target
        function = load_function(target.address)
        if refusal := refusal_of_pytest_benchmark(function):
            raise CellFailure("crashed", f"{request.subject.name} {refusal}", "input")
        if not target.setup:
            return takes_input(function, target.arguments)
        try:
            # A set-up receives the input in the subject's place.
            return takes_input(load_function(target.setup), {})
        except Exception:  # it is reported when the input is made
            return True

    def asks_for_directions(self, request: messages.AsksForDirections) -> bool:
        self._load(request.subject)
        # A set-up is listed last, and receives the input in the subject's place.
        return wants_directed(load_function(request.subject.target.functions[-1]))

    def prepare(self, request: messages.Prepare) -> list[str]:
        call = self._call(request.subject, request.source)
        assert isinstance(call.input, Input)
        call.input.require_repeatable()
        call.input.require_fit(call.arguments())
        return call.input.size_names

    def warm_up(self, request: messages.WarmUp) -> None:
        subject = request.subject
        self._load(subject)
        for source in request.sources:
            if subject.name in self._warmed:
                break
            with contextlib.suppress(Exception):  # it need not take so small an input
                self._warm_up_on(self._call(subject, source), request)
                self._warmed.add(subject.name)

    def open(self, request: messages.Open) -> messages.Opened:
        """Prepare a call for measuring, and check its answer if asked."""
        subject = request.subject
        call = self._call(subject, request.source)
        self._calls[request.key] = call
        self._pin(call)
        self._freeze_objects(call)
        if request.forks and not can_fork():
            return messages.Opened(can_fork=False)
        call.forks = request.forks
        files_run = None
        if request.traces_files:
            files_run = call.isolated(call.trace_files)
            files_run.add(self._files_run.get(subject.name, FilesRun()))
        if not request.is_unused and subject.name not in self._warmed:
            self._warmed.add(subject.name)
            call.first_call()  # the very first pays for imports and loading

        if request.checks:
            opened = call.isolated(lambda: self._check_a_call(call, request.verified))
        else:
            opened = messages.Opened(loaded=self._origins())
            opened.lazy_depth = request.lazy_depth
        # That call may have been made in a fork.
        call.seconds = opened.seconds
        call.drain_from_now_on(opened.lazy_depth)
        if subject.target.may_remember and not request.is_unused:
            self._choose_input_of_repeats(call, request.checks)
        opened.is_fresh = call.is_fresh
        opened.files_run = files_run
        opened.graph = call.input.fingerprint
        opened.sizes = call.input.sizes
        return opened

    def take(self, request: messages.Take) -> dict[Phase, list[Any]]:
        call = self._calls[request.key]
        self._meter.prepare(self._scratch)
        if not (call.forks and self._metric.is_exact):
            return super().take(request)

        def take_first() -> Any:
            return self._meter.take(call, request.settings)

        def take_each_phase() -> dict[Phase, list[Any]]:
            if "repeat" not in request.phases:
                return {"first": [take_first()]}
            with call.watching_input():
                first = take_first()
            if self._metric.is_emulated:
                call.specialise()
            repeats = [self._meter.take(call, request.settings) for _ in range(request.times)]
            return {"first": [first], "repeat": repeats}

        taken = call.isolated(take_each_phase)
        taken["first"] += [call.isolated(take_first) for _ in range(request.times - 1)]
        return taken

    def count_once(self, request: messages.CountOnce) -> list[tuple[Any, float]]:
        self._load(request.subject)
        self._meter.prepare(self._scratch)
        call = self._call(request.subject, None)
        counts = []
        # A fork would cost three times as much as a short call does, under the emulator.
        for _ in range(2):
            with Stopwatch() as watch:
                taken = self._meter.take(call, request.settings)
            counts.append((taken, watch.seconds - watch.cpu))
        call.release()
        return counts

    def profile(self, request: messages.Profile) -> list[Any]:
        call = self._calls[request.key]
        call.bears_cost = cost_bearers(call.file, request.is_deep)
        self._meter.prepare(self._scratch)
        with self.limited():
            return self._meter.profile(call, request.settings)

    def take_slice(self, request: messages.TakeSlice) -> messages.Slice:
        if self._heap:
            self._heap.shift()
        return super().take_slice(request)

    def close(self, request: messages.Close) -> None:
        if any(call.input.is_of_objects for call in self._calls.values()):
            self._frozen.thaw()
        super().close(request)

    def _load(self, subject: SubjectSpec) -> None:
        target = subject.target
        module = tuple(target.suite_module or [target.address])
        if module in self._loaded:
            return
        self._meter.before_import(self._scratch)
        try:
            if target.is_builtin:
                _input_class(subject).load(target)
            else:
                self._extend_path()
                with self.limited():
                    _input_class(subject).load(target)
        except BaseException as error:
            raise failure_of(error, "on import: ", cause="import") from None
        if "numba" in sys.modules:  # so that the user's own compiling is watched too
            load_numba()
        self._loaded.add(module)

    def _call(self, subject: SubjectSpec, source: Source) -> PythonCall:
        self._load(subject)
        if isinstance(source, Generated):
            self._extend_path()
        if subject.target.suite_module and SetupSpeed(subject.name, self._scratch).is_slow:
            self._meter.before_import(self._scratch)  # an emulator then runs it faster
        call = PythonCall(subject, _input_class(subject)(subject, source, self._scratch))
        call.limits = self.limited
        return call

    def _warm_up_on(self, call: PythonCall, request: messages.WarmUp) -> None:
        call.kept = self._warm_up_inputs
        if request.keeps_unused and _is_the_real_call(call):
            return
        if request.traces_files:
            self._files_run[call.subject.name] = call.trace_files()
        else:
            self._meter.warm_up(call)
        if self._metric.is_emulated and not request.only_compiles:
            # The emulator then translates its code and ours here, once, and not in each fork.
            self._meter.prepare(self._scratch)
            call.specialise()
            pickle.dumps(self._meter.take(call, MeterSettings(str(self._scratch))))
        call.release()

    def _check_a_call(self, call: PythonCall, verified: list[str]) -> messages.Opened:
        answer = call.first_call(watches_input=self._repeats_often)
        examined = call.examine(answer, verified)
        opened = messages.Opened(examined, call.trace, call.seconds, call.waits)
        if not call.subject.target.is_builtin:
            _find_lazy_parts(call, answer, opened)
        opened.loaded = self._origins()
        return opened

    def _choose_input_of_repeats(self, call: PythonCall, was_called: bool) -> None:
        """Give each repeat a new input, where a used one would spare it work."""
        if not self._repeats_often:  # a count has few calls, so it need not find that out
            call.is_fresh = True
        elif was_called and not (call.is_fresh or self._metric.is_exact):
            call.is_fresh = keeps_answer_in_input(call)

    def _freeze_objects(self, call: PythonCall) -> None:
        counts_work = self._metric.is_exact and self._metric.resource == "time"
        if counts_work:  # steps and instructions are counted with the collector off
            return
        self._frozen.freeze(has_new_input=call.input.is_of_objects)

    def _origins(self) -> dict[str, str]:
        return origins.loaded_files() if self._version_folder else {}


def _find_lazy_parts(call: PythonCall, answer: Any, opened: messages.Opened) -> None:
    """Drain the iterators inside a checked answer, to learn whether later calls must do that."""
    try:
        with call.limits(), Stopwatch() as watch:
            opened.lazy_depth = drain(answer)
    except EndlessIterator:
        opened.has_endless_iterator = True
        return
    if opened.lazy_depth:
        opened.seconds += watch.seconds


def _is_the_real_call(small: PythonCall) -> bool:
    """Tell whether a call on a small input would do the same as one on the real input."""
    return can_fork() and in_fork(lambda: ignores_input(small))


def _input_class(subject: SubjectSpec) -> type[Input] | type[AsvInput] | type[PytestInput]:
    if subject.target.pytest_folder:
        return PytestInput
    return AsvInput if isinstance(subject.target, Benchmark) else Input

"""A worker that runs programs. Their failures cannot harm it, so it outlives them."""

import contextlib
import os
import signal
import statistics
from typing import Any

from ..calls.program_call import ProgramCall
from ..failures import CellFailure
from ..programs import descendants
from ..programs.input_file import InputFile
from ..subjects.specs import Generated, Source, SubjectSpec
from ..targets.program import Program
from . import messages
from .server import Handlers, Server, ServerSettings, Terminated

_LONGEST_START = 5  # seconds; a tiny input that takes longer shows no start-up
_QUICK_START = 0.2  # seconds; a start-up below this is timed several times
_STARTS = 3


class ProgramServer(Server[ProgramCall]):
    def __init__(self, replies: int, settings: ServerSettings) -> None:
        super().__init__(replies, settings)
        self._startups: dict[str, float | None] = {}  # by program
        signal.signal(signal.SIGTERM, _terminate)

    def handlers(self) -> Handlers:
        return super().handlers() | {
            messages.Load: self.load,
            messages.Prepare: self.prepare,
            messages.WarmUp: self.warm_up,
            messages.Open: self.open,
            messages.Profile: self.profile,
        }

    def load(self, request: messages.Load) -> None:
        program: Program = request.subject.target
        # This raises if the program cannot be found.
        program.executable()

    def prepare(self, request: messages.Prepare) -> list[str]:
        call = self._call(request.subject, request.source)
        call.refuse_existing_answer()
        if isinstance(request.source, Generated):
            call.input.require_repeatable()
            call.input.require_usable(call.program.is_checked)
        return call.input.size_names

    def warm_up(self, request: messages.WarmUp) -> None:
        """Time the start-up on a tiny input. That also brings the program's files into memory."""
        program = request.subject.target
        if self._metric.is_exact or program.is_anytime or str(program) in self._startups:
            return
        # If the start-up cannot be timed, this entry keeps us from trying again.
        self._startups[str(program)] = None
        if not request.sources:
            return
        with contextlib.suppress(CellFailure):  # it need not take so small an input
            call = self._call(request.subject, request.sources[0])
            self._pin(call)
            call.time_limit = min(call.time_limit, _LONGEST_START)
            # The first run warms the files, and only decides how many are timed.
            starts = _STARTS if call.time(1) < _QUICK_START else 1
            seconds = statistics.median(call.time(1) for _ in range(starts))
            self._startups[str(program)] = float(f"{seconds:.4g}")

    def open(self, request: messages.Open) -> messages.Opened:
        call = self._call(request.subject, request.source)
        self._calls[request.key] = call
        self._pin(call)
        if self._version_folder:
            call.loaded = {call.executable, *map(str, call.program.named_paths())}
        opened = messages.Opened(startup=self._startups.get(str(call.program)))
        if request.checks:
            opened.examined = call.examine(call.first_call(), request.verified)
            opened.trace = call.trace
            opened.seconds = call.seconds
            opened.waits = call.waits
        opened.graph = call.input.fingerprint
        opened.sizes = call.input.sizes
        files = call.loaded or set()
        linked = set(map(os.path.realpath, files))  # a link may lead out of the version's files
        opened.loaded = dict.fromkeys(sorted(files | linked), "")
        return opened

    def profile(self, request: messages.Profile) -> list[Any]:
        return self._meter.profile(self._calls[request.key], request.settings)

    def _call(self, subject: SubjectSpec[Program], source: Source) -> ProgramCall:
        if isinstance(source, Generated):
            self._extend_path()
        input = InputFile(source, subject.target.reads, self._scratch)
        call = ProgramCall(subject, input, self._scratch)
        call.limits = self.limited
        return call


def _terminate(*_: object) -> None:
    """End the program, as the run is over or its parent has died. Its files are removed too."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    descendants.kill_all()
    raise Terminated

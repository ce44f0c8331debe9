"""A worker that runs programs. Their failures cannot harm it, so it outlives them."""

import contextlib
import os
import signal
import statistics
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..calls.program_call import ProgramCall
from ..failures import CellFailure
from ..programs import descendants
from ..programs.input_file import InputFile
from ..targets import command
from .server import Server, Source, Terminated

_LONGEST_START = 5  # seconds; a tiny input that takes longer shows no start-up
_STARTS, _QUICK_START = 3, 0.2  # so many are timed, if one takes under so many seconds


class ProgramServer(Server[ProgramCall]):
    def __init__(self, replies: int, settings: dict[str, Any]) -> None:
        super().__init__(replies, settings)
        self._startups: dict[str, float | None] = {}  # by command
        signal.signal(signal.SIGTERM, _terminate)

    def load(self, subject: dict[str, Any]) -> dict[str, Any]:
        command.executable(subject["program"]["words"], subject["program"]["folder"])
        return {}

    def prepare(self, subject: dict[str, Any], source: Source, seed: int) -> dict[str, Any]:
        """See that an input can be made and an answer checked, without running anything."""
        call = self._call(subject, source, seed)
        call.require_room_for_answer()
        if isinstance(source, dict):
            call.input.require_repeatable()
            call.input.require_usable(is_checked=bool(call.program.writes))
        return {"sizes": list(call.input.facts().get("sizes", "nm"))}

    def warm(self, subject: dict[str, Any], small: list[Source], seed: int) -> dict[str, Any]:
        """Start-up is the time on a tiny input. Taking it also brings the files into memory."""
        key = str(subject["program"])
        if self._meter.metric.is_exact or subject["program"]["stop_after"] or key in self._startups:
            return {}
        self._startups[key] = None
        for source in small[:1]:
            with contextlib.suppress(CellFailure):  # it need not take so small an input
                call = self._call(subject, source, seed)
                self._pin(call)
                call.time_limit = min(call.time_limit, _LONGEST_START)
                starts = _STARTS if call.time(1) < _QUICK_START else 1
                self._startups[key] = statistics.median(call.time(1) for _ in range(starts))
        return {}

    def open(
        self,
        key: str,
        subject: dict[str, Any],
        source: Source,
        seed: int,
        verified: list[str] | None,
        cold: str,
    ) -> dict[str, Any]:
        """Make the first call and check its answer; with `verified` None, neither."""
        call = self._calls[key] = self._call(subject, source, seed)
        self._pin(call)
        if self._is_a_version:
            named = command.named_paths(call.program.words, call.program.folder)
            call.loaded = {call.executable, *map(str, named)}
        reply = {} if verified is None else call.examine(call.first_call()[0], verified)
        if startup := self._startups.get(str(subject["program"])):
            reply["startup"] = float(f"{startup:.4g}")
        # A link may lead out of the version's own files.
        loaded = {each for file in call.loaded or () for each in (file, os.path.realpath(file))}
        reply |= {"seconds": call.seconds, "waits": call.waits, "cold": call.cold}
        return reply | call.input.facts() | {"loaded": dict.fromkeys(sorted(loaded), "")}

    def profile(self, key: str, settings: dict[str, Any], is_deep: bool) -> dict[str, Any]:
        return {"lines": self._meter.profile(self._calls[key], self._options(settings))}

    def _call(self, subject: dict[str, Any], source: Source, seed: int) -> ProgramCall:
        if isinstance(source, dict):
            self._extend_path()
        where = Path(source) if isinstance(source, str) else source
        input = InputFile(where, subject["program"]["reads"], self._scratch)
        call = ProgramCall(SimpleNamespace(**subject), input, self._scratch, seed)
        call.limits = self.limited
        return call


def _terminate(*_: object) -> None:
    """The run is over, or its parent has died. On the way out, the program's files are removed."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    descendants.kill_all()
    raise Terminated

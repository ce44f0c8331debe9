"""What every worker does: answer one request a line, on pipes that no subject writes to."""

import contextlib
import errno
import os
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from ...algorithms.jit.compiler import watch_compiler
from ..calls.call import Call
from ..calls.children import ChildWatch
from ..calls.stopwatch import own_time
from ..failures import failure_of, is_deliberate
from ..meters import meter_for
from ..meters.memory import has_room
from ..model.readings import Phase, Trace
from ..subjects.loading import load_function
from ..subjects.signatures import size_parameters
from ..subjects.specs import Source, SubjectSpec
from ..targets.target import CallKind
from . import import_guard, messages, wire

KindOfCall = TypeVar("KindOfCall", bound=Call)
Handlers = dict[type, Callable[[Any], Any]]  # the method for each type of request


@dataclass
class ServerSettings:
    metric: str
    call_kind: CallKind
    scratch: str
    search_path: list[str]  # for the modules of subjects that are not built in
    guard: dict[str, Any] | None  # for a version: the arguments of `import_guard.hide`


class Terminated(BaseException):
    """The worker is to end, and to clean up on its way."""


class Server(Generic[KindOfCall]):
    """The worker's side of the messages, for one meter. Each kind of call has a subclass."""

    def __init__(self, replies: int, settings: ServerSettings) -> None:
        self._search_path = settings.search_path
        self._scratch = Path(settings.scratch)
        self._meter = meter_for(settings.metric, settings.call_kind)
        self._metric = self._meter.metric
        self._replies = os.fdopen(replies, "wb")
        # It is "" where the code is measured in place, and is no checked-out version.
        self._version_folder: str = (settings.guard or {}).get("version_folder", "")
        self._calls: dict[str, KindOfCall] = {}
        self._cpus = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
        if settings.guard:
            import_guard.hide(**settings.guard)
        watch_compiler(lambda activity: self.send(messages.InCompiler(activity)))

    def handlers(self) -> Handlers:
        return {
            messages.ListSizes: self.list_sizes,
            messages.Probe: self.probe,
            messages.Take: self.take,
            messages.TakeSlice: self.take_slice,
            messages.KeepInput: self.keep_input,
            messages.RunOnce: self.run_once,
            messages.Close: self.close,
        }

    def send(self, message: messages.Ending | messages.Notice) -> None:
        self._replies.write(wire.encode(message))
        self._replies.flush()

    def answer(self, request: messages.Request[Any]) -> None:
        self.send(self.serve(request))

    def prepare_import(self) -> None:
        """Get ready to import code of the user's."""
        self._meter.before_import(self._scratch)
        self._extend_path()

    def serve(self, request: messages.Request[Any]) -> messages.Ending:
        ChildWatch.largest_peak = 0
        try:
            try:
                reply = self.handlers()[type(request)](request)
            finally:  # so that the other version never meets what a set-up has left
                for call in self._calls.values():
                    call.release()
            return messages.Done(reply, ChildWatch.largest_peak)
        except Terminated:
            raise
        except BaseException as error:  # a subject may raise anything, SystemExit included
            if isinstance(error, OSError) and self._is_disk_full(error):
                return messages.DiskFull(str(error.filename or "a worker"))
            failure = failure_of(error)
            call = self._calls.get(getattr(request, "key", ""))
            trace = call.trace if call else Trace()
            detail = failure.detail + self._hint(error)
            return messages.Failed(failure.status, detail, failure.cause, trace)

    @contextlib.contextmanager
    def limited(self) -> Iterator[None]:
        """Apply the cell's limits on time and memory to this block. Our own work has none."""
        self.send(messages.InSubject(is_running=True))
        try:
            yield
        finally:
            self.send(messages.InSubject(is_running=False))

    def list_sizes(self, request: messages.ListSizes) -> dict[str, bool]:
        self._extend_path()
        with self.limited():
            return size_parameters(load_function(request.generator), request.claimed)

    def probe(self, request: messages.Probe) -> messages.Probed:
        start = own_time()
        call = None
        try:
            call = self._call(request.subject, request.source)
            if request.checks:
                answer = call.first_call()
                if request.subject.target.is_checked:
                    call.examine(answer, verified=())
            meter = meter_for(request.metric, request.subject.target.call_kind)
            figure = meter.probe(call, request.settings)
            return messages.Probed(figure, own_time() - start, call.fill())
        except (Exception, SystemExit) as error:
            failure = failure_of(error)
            exit_code = call.trace.exit_code if call else None
            is_meant = is_deliberate(error) if exit_code is None else exit_code > 0
            return messages.Probed(
                status=failure.status,
                detail=failure.detail,
                cause=failure.cause,
                is_deliberate=is_meant and failure.status == "crashed",
            )

    def take(self, request: messages.Take) -> dict[Phase, list[Any]]:
        call = self._calls[request.key]
        (phase,) = request.phases
        # A count applies the limits itself, to the call alone.
        with contextlib.nullcontext() if self._metric.is_exact else self.limited():
            return {phase: [self._meter.take(call, request.settings) for _ in range(request.times)]}

    def take_slice(self, request: messages.TakeSlice) -> messages.Slice:
        call = self._calls[request.key]
        if request.settings.is_fresh:
            call.is_fresh = True
        loops = 1 if call.is_fresh else request.loops
        self._pin(call)
        with self.limited():
            value = self._meter.take_slice(call, loops, request.settings)
        return messages.Slice(value, call.seconds, call.waits)

    def keep_input(self, request: messages.KeepInput) -> str:
        from . import single_runs  # late, as only a contest needs what it imports

        call = self._call(request.subject, request.source)
        self._calls[request.key] = call
        return single_runs.keep_input(call, request.run_folder)

    def run_once(self, request: messages.RunOnce) -> messages.Ran:
        from . import single_runs

        return single_runs.run_once(self._calls[request.key], request)

    def close(self, request: messages.Close) -> None:
        self._calls.clear()

    def _call(self, subject: SubjectSpec[Any], source: Source) -> KindOfCall:
        raise NotImplementedError

    def _extend_path(self) -> None:
        """Put the user's folders first on the path, once. They must not shadow our own imports."""
        sys.path[:0] = self._search_path
        self._search_path = []

    def _pin(self, call: Call) -> None:
        """Keep a timed subject to one CPU, unless it needs them all."""
        if self._cpus and not self._metric.is_exact:
            os.sched_setaffinity(0, self._cpus if call.subject.threads else {max(self._cpus)})

    def _hint(self, error: BaseException) -> str:
        if not self._version_folder:
            return ""
        from .borrowed import hint_on_borrowed  # late, as it imports much that is seldom needed

        return hint_on_borrowed(error, self._version_folder)

    def _is_disk_full(self, error: OSError) -> bool:
        return error.errno in (errno.ENOSPC, errno.EDQUOT) or not has_room(self._scratch)

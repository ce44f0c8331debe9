"""A worker process as its parent sees it: requests, limits, and a life tied to the parent's."""

import contextlib
import errno
import math
import os
import selectors
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import psutil

from ...algorithms.jit.compiler import ALWAYS_COMPILE, Activity
from ..failures import Cause, CellFailure, Status
from ..meters import meter_for
from ..metrics import Metric
from ..targets.target import CallKind, Target
from . import messages, wire
from .budget import Budget
from .server import ServerSettings

BUDGET_SPENT = "the budget is spent"
IN_WORKER = "CHORDALBENCH_WORKER"
_OWN_WORK_LIMIT = 900  # seconds for starting, compiling, converting and checking
_POLL = 0.02
_CLEANING_UP = 5  # seconds for a worker to end its program or its fixtures, and remove the files
_CHILD_POLL = 0.1  # listing child processes is slow
_WORKER_ENVIRONMENT = {
    IN_WORKER: "1",
    "NUMBA_DISABLE_JIT": "0",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    # glibc moves these thresholds as a process runs, which would let one cell's allocations
    # decide whether the next one pays for page faults.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
}


@dataclass(frozen=True)
class Runtime:
    """Where a worker runs."""

    python: str = sys.executable
    search_path: tuple[str, ...] = ()  # for the modules of subjects that are not built in
    package: str = "chordalbench"
    directory: str | None = None
    environment: dict[str, str] = field(default_factory=dict)
    guard: dict[str, Any] | None = None  # for a version: the arguments of `import_guard.hide`
    pulse: Callable[[], None] = lambda: None  # called while waiting; raises to abandon the work


@dataclass
class Limits:
    """What one measurement may use. Only time inside the subject is counted."""

    seconds: float = _OWN_WORK_LIMIT
    megabytes: float = math.inf
    spent: float = 0.0
    has_passed_memory: bool = False  # a program did, and was killed for it

    @property
    def memory_text(self) -> str:
        return f"over the limit of {self.megabytes:g} MB"

    def renewed(self) -> "Limits":
        """Return the same limits with nothing spent, for a request outside the measurement."""
        return Limits(self.seconds, self.megabytes)


@dataclass(frozen=True)
class WorkerSpec:
    """Which worker is needed. Cells with equal specs can share one."""

    metric: Metric
    call_kind: CallKind
    python: tuple[str, ...]  # the command of its interpreter

    @classmethod
    def of(cls, metric: Metric, target: Target, runtime: Runtime) -> "WorkerSpec":
        return cls(metric, target.call_kind, target.worker_command(runtime.python))


class CallFailure(CellFailure):
    """A failure that the worker itself reported, with what is known of the call."""

    def __init__(self, failed: messages.Failed) -> None:
        super().__init__(failed.status, failed.detail, failed.cause)
        self.trace = failed.trace


class _OverMemory(CellFailure):
    def __init__(self, limits: Limits, reply: Any) -> None:
        super().__init__("memory", limits.memory_text)
        self.reply = reply


class Worker:
    """A process that takes one meter.

    It starts at once, and again after a failure has killed it.
    """

    def __init__(
        self,
        spec: WorkerSpec,
        runtime: Runtime,
        scratch: Path,
        hash_seed: int = 0,
        budget: Budget | None = None,
        skips_emulator: bool = False,
    ) -> None:
        meter = meter_for(spec.metric.name, spec.call_kind)
        self._runtime = runtime
        self._budget = budget or Budget()
        self._runs_programs = spec.call_kind == "command"
        self._launcher = [] if skips_emulator else meter.launcher(scratch)
        self._python = spec.python
        self._environment = dict(os.environ)
        if not self._runs_programs:  # a program would inherit our settings of the allocator
            self._environment |= _WORKER_ENVIRONMENT
        self._environment |= meter.environment | runtime.environment
        self._environment["PYTHONHASHSEED"] = str(hash_seed)
        self._environment[ALWAYS_COMPILE] = "1"  # no measurement may time a kernel as plain Python
        self._settings = ServerSettings(
            spec.metric.name, spec.call_kind, str(scratch), list(runtime.search_path), runtime.guard
        )
        self._resources: contextlib.ExitStack | None = None
        self._start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def is_running(self) -> bool:
        return self._resources is not None

    def stop(self) -> None:
        if self._resources:
            resources = self._resources
            self._resources = None
            resources.close()

    def recover(self) -> None:
        """Get rid of whatever a function that failed has left behind, by stopping its worker."""
        if not self._runs_programs:
            self.stop()

    def send(self, request: messages.Request[Any]) -> None:
        """Send a request without waiting. The next `ask` awaits and drops its reply."""
        if not self.is_running:
            self._start()
        with contextlib.suppress(BrokenPipeError):  # its death is noticed while waiting
            os.write(self._requests, wire.encode(request))
        self._replies_due += 1

    def run_once(self, request: messages.RunOnce, limits: Limits) -> messages.Ran:
        """Do as `ask` does, but keep what is known of a run that passes the limit on memory."""
        try:
            return self.ask(request, limits)
        except _OverMemory as failure:
            return replace(failure.reply, status="memory", detail=failure.detail)

    def ask(
        self, request: messages.Request[messages.Reply], limits: Limits | None = None
    ) -> messages.Reply:
        """Send a request and await its reply. Raises CellFailure if that fails, for any reason."""
        self.send(request)
        limits = limits or Limits()
        while self._replies_due > 1:
            self._await_ending(limits.renewed())
        ending = self._await_ending(limits)
        if isinstance(ending, messages.DiskFull):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), ending.place)
        if isinstance(ending, messages.Failed) and limits.has_passed_memory:
            raise CallFailure(replace(ending, status="memory", detail=limits.memory_text))
        if isinstance(ending, messages.Failed):
            # A bad input has that status too. But the subject has then not run in the worker.
            has_crashed = ending.status == "crashed" and ending.cause != "input"
            if has_crashed or ending.status == "memory":
                self.recover()
            raise CallFailure(ending)
        if limits.has_passed_memory or ending.child_peak > limits.megabytes * 1e6:
            self.recover()
            raise _OverMemory(limits, ending.reply)
        return ending.reply

    def _start(self) -> None:
        runtime = self._runtime
        stack = contextlib.ExitStack()
        self._resources = stack
        self._log = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        their_requests, self._requests = os.pipe()
        self._replies, their_replies = os.pipe()
        stack.callback(os.close, self._requests)
        stack.callback(os.close, self._replies)
        theirs = their_requests, their_replies
        script = [*self._python, "-P", Path(__file__).with_name("launch.py")]
        arguments = [runtime.package, "main", *map(str, theirs), wire.encode(self._settings)]
        try:
            self._process = subprocess.Popen(
                [*self._launcher, *script, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                pass_fds=theirs,
                env=self._environment,
                cwd=runtime.directory,
                process_group=0,
            )
        finally:
            for descriptor in theirs:
                os.close(descriptor)
        stack.callback(self._process.wait)
        # A watchdog reads a pipe that only we hold. However we die, it then kills the worker's
        # whole group, which a thread could not do while a subject holds the interpreter.
        # A worker that runs programs is asked to end, so that it ends them first.
        signal_name = "TERM" if self._runs_programs else "KILL"
        stack.enter_context(
            subprocess.Popen(
                ["/bin/sh", "-c", f"read _; kill -s {signal_name} 0"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=self._process.pid,
            )
        )
        stack.callback(self._kill_group)
        self._selector = stack.enter_context(selectors.DefaultSelector())
        self._selector.register(self._replies, selectors.EVENT_READ)
        self._monitor = psutil.Process(self._process.pid)
        self._unread = b""
        self._is_ready = False
        self._holds_fixtures = False
        self._replies_due = 1  # it says when it has started

    def _kill_group(self) -> None:
        # A program may be running in a process group of its own, which only the worker can end.
        if self._runs_programs and self._replies_due:
            self._process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_CLEANING_UP)
        if self._holds_fixtures:
            with contextlib.suppress(BrokenPipeError, subprocess.TimeoutExpired):
                os.write(self._requests, wire.encode(messages.Finish()))
                self._process.wait(_CLEANING_UP)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def _resident_megabytes(self) -> float:
        try:
            return self._monitor.memory_info().rss / 1e6
        except psutil.Error:
            return 0.0

    def _cpu_seconds(self) -> float:
        """Read the CPU time of the worker and its finished forks, if the budget counts that."""
        if self._budget.stretch == 1:  # it counts wall time
            return 0.0
        try:
            times = self._monitor.cpu_times()
            return times.user + times.system + times.children_user + times.children_system
        except psutil.Error:
            return 0.0

    def _children_megabytes(self, room: float) -> float:
        """Add up the children's memory.

        A fork shares its parent's pages. So above `room`, the slower private size is taken.
        """
        try:
            children = self._monitor.children(recursive=True)
            if (rough := sum(child.memory_info().rss for child in children) / 1e6) <= room:
                return rough
            return sum(child.memory_full_info().uss for child in children) / 1e6
        except psutil.Error:
            return 0.0

    def _await_ending(self, limits: Limits) -> messages.Ending:
        """Wait for a request to end, and meanwhile hold the worker to the limits and the budget."""
        is_in_subject = False
        compiler_activity: Activity = None  # "loading" or "compiling" while Numba does so
        own_work = 0.0  # seconds outside the subject
        baseline = self._resident_megabytes()  # what the worker holds without the subject
        last_time = time.monotonic()
        last_cpu = self._cpu_seconds()
        children_seen = last_time
        while True:
            self._runtime.pulse()
            message = self._next_message()
            now = time.monotonic()
            elapsed = now - last_time
            last_time = now
            cpu = max(self._cpu_seconds() - last_cpu, 0)
            last_cpu += cpu

            if is_in_subject and not compiler_activity:
                limits.spent += self._budget.seconds_for(cpu, elapsed)
            else:
                own_work += elapsed
                # No message came, so it is still outside the subject.
                if message is None:
                    baseline = self._resident_megabytes()
            # Under an emulator, compiling is so slow that it must count against the budget.
            is_emulated = bool(self._launcher)
            if compiler_activity == "compiling" and not is_emulated:
                self._budget.excuse(elapsed)
            else:
                self._budget.charge(cpu)
            self._require_time_left(limits, own_work)

            if isinstance(message, messages.InSubject):
                is_in_subject = message.is_running
            elif isinstance(message, messages.InCompiler):
                compiler_activity = message.activity
            elif isinstance(message, messages.HoldsFixtures):
                self._holds_fixtures = True
            elif message is not None:
                self._replies_due -= 1
                self._is_ready = True
                return message
            else:
                room = limits.megabytes - (self._resident_megabytes() - baseline)
                if is_in_subject and now > children_seen + _CHILD_POLL:
                    room -= self._children_megabytes(room)
                    children_seen = now
                if room < 0:
                    self._end_for_memory(limits, is_in_subject)

    def _require_time_left(self, limits: Limits, own_work: float) -> None:
        if limits.spent > limits.seconds:
            raise self._killed("timeout", f"over the limit of {limits.seconds:g} s")
        if own_work > _OWN_WORK_LIMIT:
            raise self._killed("timeout", f"preparing took over {_OWN_WORK_LIMIT} s")
        if self._budget.left < 0:
            raise self._killed("skipped", BUDGET_SPENT, "budget")

    def _end_for_memory(self, limits: Limits, is_in_subject: bool) -> None:
        """Kill the worker, or only its program. The worker then still tells of that run."""
        if not (self._runs_programs and is_in_subject):
            raise self._killed("memory", limits.memory_text)
        limits.has_passed_memory = True
        with contextlib.suppress(psutil.Error):
            for process in self._monitor.children(recursive=True):
                with contextlib.suppress(psutil.Error):
                    process.kill()

    def _next_message(self) -> messages.Ending | messages.Notice | None:
        if b"\n" not in self._unread:
            if self._selector.select(_POLL):
                if not (chunk := os.read(self._replies, 1 << 16)):
                    raise self._died()
                self._unread += chunk
            elif self._process.poll() is not None:  # a child of its own may hold the pipe open
                raise self._died()
        if b"\n" not in self._unread:
            return None
        line, _, self._unread = self._unread.partition(b"\n")
        return wire.decode(line)

    def _killed(self, status: Status, detail: str, cause: Cause = "") -> CellFailure:
        self._holds_fixtures = False  # it is busy or dead, and would not listen
        self.stop()
        return CellFailure(status, detail, cause)

    def _died(self) -> CellFailure:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        code = self._process.returncode or 0
        if code < 0:
            detail = f"the worker was killed ({signal.strsignal(-code)})"
        else:
            detail = f"the worker exited with status {code}"
        if not self._is_ready:  # its standard error then says why it could not start
            self._log.seek(0)
            if lines := self._log.read().decode(errors="replace").splitlines():
                detail += f": {lines[-1]}"
        return self._killed("crashed", detail)

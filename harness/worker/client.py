"""A worker process as its parent sees it: requests, limits, and a life tied to the parent's."""

import contextlib
import errno
import json
import math
import os
import selectors
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import psutil

from ...algorithms.jit.compiler import ALWAYS_COMPILE
from ..failures import Cause, CellFailure
from ..meters import meter_for
from ..metrics import Metric
from ..model.kinds import COMMAND, PYTHON, Kind
from .budget import Budget

BUDGET_SPENT = "the budget is spent"
IN_WORKER = "CHORDALBENCH_WORKER"
_OWN_WORK_LIMIT = 900  # seconds for starting, compiling, converting and checking
_POLL = 0.02
_CLEANING_UP = 5  # seconds for a worker to end its program and remove the files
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


class Worker:
    """Takes one meter. It starts at once, and again after a failure has killed it."""

    def __init__(
        self,
        runtime: Runtime,
        metric: Metric,
        scratch: Path,
        hash_seed: int = 0,
        budget: Budget | None = None,
        launcher: list[str] | None = None,
        kind: Kind = PYTHON,
    ) -> None:
        self._runtime, self._budget = runtime, budget or Budget()
        self._runs_programs, meter = kind == COMMAND, meter_for(metric.name, kind)
        self._launcher = meter.launcher(scratch) if launcher is None else launcher
        # A program inherits the worker's environment, and must meet its usual allocator.
        own = {} if self._runs_programs else _WORKER_ENVIRONMENT
        self._environment = os.environ | own | meter.environment
        self._environment |= runtime.environment | {"PYTHONHASHSEED": str(hash_seed)}
        self._environment[ALWAYS_COMPILE] = "1"  # no measurement may time a kernel as plain Python
        self._settings = {"meter": metric.name, "kind": kind, "scratch": str(scratch)} | {
            key: getattr(runtime, key) for key in ("package", "search_path", "guard")
        }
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
            resources, self._resources = self._resources, None
            resources.close()

    def recover(self) -> None:
        """Whatever a function that failed has left behind must not reach a later cell."""
        if not self._runs_programs:
            self.stop()

    def send(self, do: str, **arguments: Any) -> None:
        """A request that is worked on meanwhile. The next `ask` awaits and drops its reply."""
        if not self.is_running:
            self._start()
        with contextlib.suppress(BrokenPipeError):  # its death is noticed while waiting
            os.write(self._requests, json.dumps({"do": do, **arguments}).encode() + b"\n")
        self._replies_due += 1

    def ask(self, do: str, limits: Limits | None = None, **arguments: Any) -> dict[str, Any]:
        """The worker's reply. Raises CellFailure if it fails, dies or passes a limit."""
        self.send(do, **arguments)
        limits = limits or Limits()
        while self._replies_due > 1:
            self._await_reply(Limits(limits.seconds, limits.megabytes))
        reply = self._await_reply(limits)
        if (status := reply.pop("status")) == "disk":
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), reply["detail"])
        if status == "memory" or (status == "crashed" and reply["cause"] != "input"):
            self.recover()
        if status != "ok":
            raise CellFailure(status, reply["detail"], reply["cause"])
        if reply.pop("child_peak") > limits.megabytes * 1e6:
            raise self._over_memory(limits)
        return reply

    def _start(self) -> None:
        runtime = self._runtime
        self._resources = stack = contextlib.ExitStack()
        self._log = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        (their_requests, self._requests), (self._replies, their_replies) = os.pipe(), os.pipe()
        stack.callback(os.close, self._requests)
        stack.callback(os.close, self._replies)
        theirs = their_requests, their_replies
        script = [runtime.python, "-P", Path(__file__).with_name("launch.py")]
        try:
            self._process = subprocess.Popen(
                [*self._launcher, *script, *map(json.dumps, (*theirs, self._settings))],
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
        # The guard reads a pipe that only we hold. However we die, it then kills the worker's
        # whole group, which a thread could not do while a subject holds the interpreter.
        # A worker that runs programs is asked to end, so that it ends them first.
        ending = "TERM" if self._runs_programs else "KILL"
        stack.enter_context(
            subprocess.Popen(
                ["/bin/sh", "-c", f"read _; kill -s {ending} 0"],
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
        self._unread, self._is_ready = b"", False
        self._replies_due = 1  # it says when it has started

    def _kill_group(self) -> None:
        if self._runs_programs and self._replies_due:
            self._process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_CLEANING_UP)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def _resident_megabytes(self) -> float:
        try:
            return self._monitor.memory_info().rss / 1e6
        except psutil.Error:
            return 0.0

    def _cpu_seconds(self) -> float:
        """With those of the forks that it has waited for, where the budget counts them."""
        if self._budget.stretch == 1:
            return 0.0
        try:
            return sum(self._monitor.cpu_times()[:4])
        except psutil.Error:
            return 0.0

    def _children_megabytes(self, room: float) -> float:
        """A fork shares its parent's pages, so above `room` the slower, private size is taken."""
        try:
            children = self._monitor.children(recursive=True)
            if (rough := sum(child.memory_info().rss for child in children) / 1e6) <= room:
                return rough
            return sum(child.memory_full_info().uss for child in children) / 1e6
        except psutil.Error:
            return 0.0

    def _await_reply(self, limits: Limits) -> dict[str, Any]:
        is_limited, compiler, baseline = False, None, self._resident_megabytes()
        own_work, last = 0.0, time.monotonic()
        children_seen, cpu = last, self._cpu_seconds()
        while True:
            self._runtime.pulse()
            message = self._next_message()
            elapsed, last = time.monotonic() - last, time.monotonic()
            used = max(self._cpu_seconds() - cpu, 0)
            cpu += used
            if is_limited and not compiler:
                limits.spent += max(min(used, elapsed), elapsed / self._budget.stretch)
            else:
                own_work += elapsed
                baseline = self._resident_megabytes() if message is None else baseline
            if compiler == "compiling" and not self._launcher:
                self._budget.excuse(elapsed)
            else:
                self._budget.charge(used)
            if limits.spent > limits.seconds:
                raise self._killed("timeout", f"over the limit of {limits.seconds:g} s")
            if own_work > _OWN_WORK_LIMIT:
                raise self._killed("timeout", f"preparing took over {_OWN_WORK_LIMIT} s")
            if self._budget.left < 0:
                raise self._killed("skipped", BUDGET_SPENT, "budget")
            if message is None:
                room = limits.megabytes - (self._resident_megabytes() - baseline)
                if is_limited and last > children_seen + _CHILD_POLL:
                    room, children_seen = room - self._children_megabytes(room), last
                if room < 0:
                    raise self._over_memory(limits)
            elif "status" in message:
                self._replies_due, self._is_ready = self._replies_due - 1, True
                return message
            else:
                is_limited = message.get("limited", is_limited)
                compiler = message.get("compiler", compiler)

    def _over_memory(self, limits: Limits) -> CellFailure:
        return self._killed("memory", f"over the limit of {limits.megabytes:g} MB")

    def _next_message(self) -> dict[str, Any] | None:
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
        return json.loads(line)

    def _killed(self, status: str, detail: str, cause: Cause = "") -> CellFailure:
        self.stop()
        return CellFailure(status, detail, cause)

    def _died(self) -> CellFailure:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        code = self._process.returncode or 0
        cause = (
            f"was killed ({signal.strsignal(-code)})" if code < 0 else f"exited with status {code}"
        )
        self._log.seek(0)
        last_words = (
            [] if self._is_ready else self._log.read().decode(errors="replace").splitlines()
        )
        return self._killed("crashed", ": ".join([f"the worker {cause}", *last_words[-1:]]))

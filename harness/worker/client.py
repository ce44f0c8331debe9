"""A worker process as its parent sees it: requests, caps, and a life tied to the parent's."""

import contextlib
import errno
import json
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

_OWN_WORK_LIMIT = 900  # seconds for starting, compiling, converting and checking
_POLL = 0.02
IN_WORKER = "CHORDALBENCH_WORKER"
_WORKER_ENVIRONMENT = {
    IN_WORKER: "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    # glibc moves these thresholds as a process runs, which would let one cell's allocations
    # decide whether the next one pays for page faults.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
}


class CellFailure(Exception):
    def __init__(self, status: str, detail: str) -> None:
        super().__init__(detail)
        self.status, self.detail = status, detail


@dataclass(frozen=True)
class Runtime:
    """Where a worker runs."""

    python: str = sys.executable
    search_path: tuple[str, ...] = ()  # for the modules of subjects that are not built in
    package: str = "chordalbench"
    directory: str | None = None
    environment: dict[str, str] = field(default_factory=dict)
    pulse: Callable[[], None] = lambda: None  # called while waiting; raises to abandon the work


@dataclass
class Caps:
    """What one visit to a cell may use. Only time inside the subject is counted."""

    seconds: float
    megabytes: float
    spent: float = 0.0


class Worker:
    """Starts at once, and again after a failure has killed it."""

    def __init__(
        self,
        runtime: Runtime,
        hash_seed: int,
        jit: bool = True,
        on_compile: Callable[[], None] = lambda: None,
    ) -> None:
        self._runtime, self._on_compile = runtime, on_compile
        self._environment = {**os.environ, **_WORKER_ENVIRONMENT, **runtime.environment}
        self._environment |= {"PYTHONHASHSEED": str(hash_seed), "NUMBA_DISABLE_JIT": str(1 - jit)}
        self._resources: contextlib.ExitStack | None = None
        self.seconds_compiling = 0.0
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

    def ask(self, do: str, caps: Caps | None = None, **arguments: Any) -> dict[str, Any]:
        """The worker's reply. Raises CellFailure if it fails, dies or passes a cap."""
        if not self.is_running:
            self._start()
        caps = caps or Caps(_OWN_WORK_LIMIT, float("inf"))
        if not self._is_ready:
            self._await_reply(caps)
            self._is_ready = True
        with contextlib.suppress(BrokenPipeError):  # its death is noticed while waiting
            os.write(self._requests, json.dumps({"do": do, **arguments}).encode() + b"\n")
        reply = self._await_reply(caps)
        if (status := reply.pop("status")) != "ok":
            if status == "disk":
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), reply["detail"])
            if status in (
                "crashed",
                "memory",
            ):  # whatever it left behind must not reach a later cell
                self.stop()
            raise CellFailure(status, reply["detail"])
        return reply

    def _start(self) -> None:
        runtime = self._runtime
        self._resources = stack = contextlib.ExitStack()
        self._log = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        (their_requests, self._requests), (self._replies, their_replies) = os.pipe(), os.pipe()
        stack.callback(os.close, self._requests)
        stack.callback(os.close, self._replies)
        launcher, theirs = Path(__file__).with_name("launch.py"), (their_requests, their_replies)
        try:
            self._process = subprocess.Popen(
                [
                    runtime.python,
                    "-P",
                    launcher,
                    runtime.package,
                    *map(str, theirs),
                    *runtime.search_path,
                ],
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
        stack.enter_context(
            subprocess.Popen(
                ["/bin/sh", "-c", "read _; kill -s KILL 0"],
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

    def _kill_group(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)

    def _resident_megabytes(self) -> float:
        try:
            return self._monitor.memory_info().rss / 1e6
        except psutil.Error:
            return 0.0

    def _await_reply(self, caps: Caps) -> dict[str, Any]:
        capped = compiling = False
        own_work, last, baseline = 0.0, time.monotonic(), self._resident_megabytes()
        while True:
            self._runtime.pulse()
            message = self._next_message()
            elapsed, last = time.monotonic() - last, time.monotonic()
            if capped and not compiling:
                caps.spent += elapsed
            else:
                own_work += elapsed
                self.seconds_compiling += elapsed * bool(compiling)
            if message is None and (compiling or not capped):
                baseline = self._resident_megabytes()
            if caps.spent > caps.seconds:
                raise self._killed("timeout", f"over the limit of {caps.seconds:g} s")
            if own_work > _OWN_WORK_LIMIT:
                raise self._killed("timeout", f"preparing took over {_OWN_WORK_LIMIT} s")
            if message is None:
                if self._resident_megabytes() - baseline > caps.megabytes:
                    raise self._killed("memory", f"over the limit of {caps.megabytes:g} MB")
            elif "status" in message:
                return message
            else:
                capped = message.get("capped", capped)
                if (compiling := message.get("compiling", compiling)) == "compiling":
                    self._on_compile()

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

    def _killed(self, status: str, detail: str) -> CellFailure:
        self.stop()
        return CellFailure(status, detail)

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

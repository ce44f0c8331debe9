"""One run of a program, from its start until nothing of it is left."""

import contextlib
import math
import os
import signal
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from . import descendants
from .run_queue import queued_seconds

# A process inherits its parent's peak memory. So a shell, which is small, forks the program and
# ends, and we adopt the fork. The words are the shell's arguments, and it never reads them as code:
# first the files for standard input, output and error, and then the command. The fork waits for a
# line from us on descriptor 3, so that the clock starts after the shell's own work.
_FORK = 'ulimit -c 0; exec <"$1" >"$2" 2>"$3"; shift 3; read -r _ <&3 && exec "$@" 3<&-'
_STARTER = f"exec 3<&0; ({_FORK}) & echo $!"
_STARTER_IN_PLACE = f"exec 3<&0; echo $$; {_FORK}"  # where we cannot adopt a fork
_LEAST_WAIT = 5e-4  # seconds; our starter and the program's exit take a part of that
_POLL = 0.02  # seconds
_MEMORY_POLL = 0.004  # seconds


@dataclass(frozen=True)
class Launch:
    words: Sequence[str]
    folder: str
    environment: Mapping[str, str]
    stdin: Path
    stdout: Path
    stderr: Path
    answer: Path
    time_limit: float
    output_limit: int  # bytes, of each file
    stop_after: float | None = None
    grace: float = 0.0
    watches_memory: bool = False  # the watching disturbs the time


@dataclass
class Ending:
    status: int = 0  # of its exit, or minus the signal that killed it
    wall: float = 0.0
    cpu: float = 0.0
    seconds: float = 0.0  # the wall time, less any wait for a CPU
    waits: bool = False
    peak: int = 0  # bytes
    was_stopped: bool = False  # by our SIGTERM
    has_timed_out: bool = False
    flooded: Path | None = None
    has_left_processes: bool = False


def run(launch: Launch) -> Ending:
    script = _STARTER if descendants.adopt_orphans() else _STARTER_IN_PLACE
    streams = launch.stdin, launch.stdout, launch.stderr
    with subprocess.Popen(
        ["/bin/sh", "-c", script, "sh", *streams, *launch.words],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        cwd=launch.folder,
        env=launch.environment,
        process_group=0,  # so that a script's `kill 0` cannot reach us
    ) as starter:
        try:
            assert starter.stdin and starter.stdout
            pid = int(starter.stdout.read())
            # The fork becomes our child only once the shell has ended.
            if pid != starter.pid:
                starter.wait()
            with _Watch(launch, pid) as watch:
                status, usage, wall, queued = _time_until_exit(pid, starter.stdin)
                watch.note_exit(os.waitstatus_to_exitcode(status), usage, wall, queued)
                watch.await_the_rest()
        finally:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(starter.pid, signal.SIGKILL)
            peak = descendants.kill_all()
    watch.ending.peak = max(watch.ending.peak, peak)
    return watch.ending


def _time_until_exit(pid: int, starting_pipe: IO[bytes]) -> tuple[int, Any, float, float]:
    """Let the program go, and reap it.

    Return its status, its usage, its wall time, and the part of that spent waiting for a CPU.
    """
    program_before = queued_seconds(pid)
    own_before = queued_seconds()
    start = time.perf_counter()
    starting_pipe.write(b"\n")
    if not hasattr(os, "waitid"):  # macOS before Python 3.13, which shows no run queue either
        _, status, usage = os.wait4(pid, 0)
        return status, usage, time.perf_counter() - start, 0.0
    # On a busy CPU we notice its end late. A wait of ours while it still runs delays nothing.
    if not os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT | os.WNOHANG):
        own_before = queued_seconds()
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    wall = time.perf_counter() - start
    queued = (queued_seconds() - own_before) + (queued_seconds(pid) - program_before)
    _, status, usage = os.wait4(pid, 0)
    return status, usage, wall, queued


class _Watch:
    """A thread that stops or kills the program when its time or its room is up."""

    def __init__(self, launch: Launch, pid: int) -> None:
        self.ending = Ending()
        self._launch = launch
        self._pid = pid
        self._has_exited = threading.Event()
        self._thread = threading.Thread(target=self._watch)
        now = time.monotonic()
        stop_after = launch.stop_after
        self._stop_at = math.inf if stop_after is None else now + stop_after
        self._kill_at = now + launch.time_limit
        if stop_after is not None:
            # With `stop_after`, the usual time limit does not apply.
            self._kill_at = self._stop_at + launch.grace

    def __enter__(self) -> "_Watch":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._has_exited.set()
        self._thread.join()

    def note_exit(self, status: int, usage: Any, wall: float, queued: float) -> None:
        """Record the program's exit. It has waited for a CPU for `queued` seconds."""
        # Stop watching first, so that no signal goes to a process that is already reaped.
        self.__exit__()
        ending = self.ending
        ending.status = status
        ending.wall = wall
        ending.cpu = usage.ru_utime + usage.ru_stime
        # Its own threads or children may be what held the CPU, so it never takes less than they.
        ending.seconds = max(wall - queued, min(wall, ending.cpu))
        ending.waits = ending.seconds > ending.cpu + _LEAST_WAIT
        ending.peak = max(ending.peak, usage.ru_maxrss * descendants.MAXRSS_UNIT)
        self._check_limits()

    def await_the_rest(self) -> None:
        """Pass SIGTERM on to the solver and wait for it, if the signal killed only its script."""
        is_passed_on = self.ending.was_stopped and self.ending.status == -signal.SIGTERM
        if is_passed_on:
            descendants.send_to_all(signal.SIGTERM)
        while True:
            is_any_left, peak = descendants.reap()
            self.ending.peak = max(self.ending.peak, peak)
            if not (is_any_left and is_passed_on) or self._check_limits():
                break
            time.sleep(_POLL)
        self.ending.has_left_processes = is_any_left

    def _watch(self) -> None:
        poll = _MEMORY_POLL if self._launch.watches_memory else _POLL
        while True:
            until_stop = max(self._stop_at - time.monotonic(), 0)
            if self._has_exited.wait(min(poll, until_stop)):
                return
            if self._check_limits():
                self._send(signal.SIGKILL)
                return
            if time.monotonic() >= self._stop_at:
                self.ending.was_stopped = True
                self._stop_at = math.inf
                self._send(signal.SIGTERM)
            if self._launch.watches_memory:
                self.ending.peak = max(self.ending.peak, descendants.resident_together())

    def _check_limits(self) -> bool:
        """Note in the ending whether the program has passed a limit, and return that."""
        launch = self._launch
        ending = self.ending
        for path in (launch.stdout, launch.stderr, launch.answer):
            with contextlib.suppress(OSError):
                if path.stat().st_size > launch.output_limit:
                    ending.flooded = path
        ending.has_timed_out = time.monotonic() > self._kill_at
        return ending.has_timed_out or bool(ending.flooded)

    def _send(self, number: signal.Signals) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(self._pid, number)

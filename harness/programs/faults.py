"""What a run of a program leaves to read: its log, and the message for a failure."""

import contextlib
import os
import re
import signal
from pathlib import Path

from ..failures import CellFailure, Status
from .process import Ending, Launch

_LOG_BYTES = 20_000  # the most that is stored of each stream
# The end of standard error that a message quotes.
_TAIL_BYTES = 4000
_TAIL_LINES = 3
_TAIL_CHARACTERS = 300
_STOPPED = (-signal.SIGTERM, 128 + signal.SIGTERM)  # the last is how a shell or a JVM says so


def fault_of(launch: Launch, ending: Ending, was_too_slow: bool) -> CellFailure | None:
    """Say how a run failed, if it did. `was_too_slow`: it had no answer after our SIGTERM."""
    status: Status = "crashed"
    if ending.flooded:
        streams = {launch.stdout: "standard output", launch.stderr: "standard error"}
        where = streams.get(ending.flooded, "its answer file")
        cause = f"it wrote over {launch.output_limit / 1e6:.0f} MB to {where}"
    elif ending.has_timed_out and ending.was_stopped:
        status = "timeout"
        cause = f"it was killed, as it still ran {launch.grace:g} s after SIGTERM"
    elif ending.has_timed_out:
        status = "timeout"
        cause = f"it was killed at the limit of {launch.time_limit:g} s"
    elif was_too_slow and (ending.status >= 0 or ending.status in _STOPPED):
        status = "timeout"
        cause = "SIGTERM ended it without an answer"
    elif ending.status == 0 or (ending.was_stopped and ending.status in _STOPPED):
        return None
    elif ending.status < 0:
        cause = f"it was killed by {_signal_name(-ending.status)}"
    else:
        cause = f"it exited with status {ending.status}"
    return CellFailure(status, cause + last_words(launch.stderr))


def log_of(launch: Launch) -> str:
    """Read a program's standard error, and its standard output unless that is the answer."""
    log = read_log(launch.stderr)
    if launch.answer != launch.stdout and (printed := read_log(launch.stdout)):
        log += f"\n[standard output]\n{printed}"
    return log


def read_log(path: Path) -> str:
    """Read what was printed. Of a long text, only the start and the end are kept."""
    with contextlib.suppress(OSError), path.open("rb") as stream:
        left_out = path.stat().st_size - _LOG_BYTES
        content = stream.read(_LOG_BYTES // 2)
        if left_out > 0:
            stream.seek(left_out, os.SEEK_CUR)
            content += f"\n[{left_out} bytes left out]\n".encode()
        return (content + stream.read(_LOG_BYTES // 2)).decode(errors="replace")
    return ""


def last_words(stderr: Path) -> str:
    """Make a clause with the end of a program's standard error, if it wrote any."""
    tail = b""
    with contextlib.suppress(OSError), stderr.open("rb") as stream:
        stream.seek(max(stderr.stat().st_size - _TAIL_BYTES, 0))
        tail = stream.read()
    text = re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", tail.decode(errors="replace"))  # colours
    lines = [re.sub(r"[\x00-\x20\x7f-\x9f]+", " ", line).strip() for line in text.splitlines()]
    last_lines = [line for line in lines if line][-_TAIL_LINES:]
    end = " | ".join(last_lines)[-_TAIL_CHARACTERS:]
    return f"; its standard error ends: {end}" if end else ""


def _signal_name(number: int) -> str:
    try:
        return f"{signal.Signals(number).name} ({signal.strsignal(number)})"
    except ValueError:
        return f"signal {number}"

"""The messages for a failed run of a program."""

import contextlib
import re
import signal
from pathlib import Path

from ..failures import CellFailure
from .process import Ending, Launch

_TAIL_BYTES, _TAIL_LINES, _TAIL_CHARACTERS = 4000, 3, 300
_STOPPED = (0, -signal.SIGTERM, 128 + signal.SIGTERM)  # the last is how a shell or a JVM says so


def fault_of(launch: Launch, ending: Ending) -> CellFailure | None:
    if ending.flooded:
        streams = {launch.stdout: "standard output", launch.stderr: "standard error"}
        where = streams.get(ending.flooded, "its answer file")
        status, cause = "crashed", f"it wrote over {launch.output_limit / 1e6:.0f} MB to {where}"
    elif ending.has_timed_out and ending.was_stopped:
        status, cause = (
            "timeout",
            f"it was killed, as it still ran {launch.grace:g} s after SIGTERM",
        )
    elif ending.has_timed_out:
        status, cause = "timeout", f"it was killed at the limit of {launch.time_limit:g} s"
    elif ending.status in (_STOPPED if ending.was_stopped else (0,)):
        return None
    elif ending.status < 0:
        status, cause = "crashed", f"it was killed by {_signal_name(-ending.status)}"
    else:
        status, cause = "crashed", f"it exited with status {ending.status}"
    return CellFailure(status, cause + last_words(launch.stderr))


def last_words(stderr: Path) -> str:
    """A clause with the end of a program's standard error, if it wrote any."""
    tail = b""
    with contextlib.suppress(OSError), stderr.open("rb") as stream:
        stream.seek(max(stderr.stat().st_size - _TAIL_BYTES, 0))
        tail = stream.read()
    text = re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", tail.decode(errors="replace"))  # colours
    lines = [re.sub(r"[\x00-\x20\x7f-\x9f]+", " ", line).strip() for line in text.splitlines()]
    end = " | ".join(list(filter(None, lines))[-_TAIL_LINES:])[-_TAIL_CHARACTERS:]
    return f"; its standard error ends: {end}" if end else ""


def _signal_name(number: int) -> str:
    try:
        return f"{signal.Signals(number).name} ({signal.strsignal(number)})"
    except ValueError:
        return f"signal {number}"

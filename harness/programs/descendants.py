"""All the processes that a program starts, those that it abandons too."""

import contextlib
import ctypes
import functools
import os
import signal
import sys

import psutil

_PR_SET_CHILD_SUBREAPER = 36
MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024  # bytes


@functools.cache
def adopt_orphans() -> bool:
    """Make any descendant that loses its parent a child of ours. Only Linux can."""
    return sys.platform == "linux" and ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1) == 0


def reap() -> tuple[bool, int]:
    """Collect the ended children. Returns whether any is still running, and their largest peak."""
    peak = 0
    while True:
        try:
            pid, _, usage = os.wait4(-1, os.WNOHANG)
        except ChildProcessError:
            return False, peak
        if not pid:
            return True, peak
        peak = max(peak, usage.ru_maxrss * MAXRSS_UNIT)


def send_to_all(number: signal.Signals) -> None:
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            process.send_signal(number)


def kill_all() -> int:
    """Kill every descendant, and return their largest peak. It repeats, as one may just fork."""
    largest = 0
    while True:
        is_any_left, peak = reap()
        largest = max(largest, peak)
        if not is_any_left:
            return largest
        send_to_all(signal.SIGKILL)


def resident_together() -> int:
    """Sum the bytes that several processes hold now, with each shared page counted once."""
    processes = psutil.Process().children(recursive=True)
    if len(processes) < 2:  # the system reports the peak of one process exactly
        return 0
    total = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            sizes = process.memory_full_info()
            total += getattr(sizes, "pss", sizes.uss)
    return total

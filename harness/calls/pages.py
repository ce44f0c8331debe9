"""Keeping a fork's page faults out of a timing.

A fork pays for each page when it first reads or writes it, and that is no cost of the subject's.
"""

import contextlib
import ctypes
import mmap
import resource
import time

import numpy as np

# For madvise, on Linux from 5.14 on.
_POPULATE_READ = 22
_POPULATE_WRITE = 23
_MOST_COPIED = 500e6  # bytes; a copy of more could exhaust the machine's memory
_TRIAL_PAGES = 128


def take_own_pages() -> None:
    """Map or copy, at once, each page that is in memory. Where that fails, it does nothing."""
    with contextlib.suppress(OSError):
        stretches = _resident_stretches()
        copied = sum(size for _, size, advice in stretches if advice == _POPULATE_WRITE)
        if copied > _MOST_COPIED:
            return
        madvise = ctypes.CDLL(None).madvise
        for start, size, advice in stretches:
            madvise(ctypes.c_void_p(start), ctypes.c_size_t(size), advice)


def page_faults() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt


def page_fault_seconds() -> float:
    """Time the first write to a new page."""
    with mmap.mmap(-1, _TRIAL_PAGES * mmap.PAGESIZE, mmap.MAP_PRIVATE) as pages:
        start = time.thread_time()
        pages[:: mmap.PAGESIZE] = bytes(_TRIAL_PAGES)
        return (time.thread_time() - start) / _TRIAL_PAGES


def _resident_stretches() -> list[tuple[int, int, int]]:
    """List the start and size of each stretch of pages in memory, and how to populate it."""
    with open("/proc/self/maps", errors="surrogateescape") as maps:
        rows = [line.split()[:2] for line in maps]
    mincore = ctypes.CDLL(None).mincore
    stretches = []
    for addresses, permissions in rows:
        if not (permissions.startswith("r") and permissions.endswith("p")):
            continue
        start, end = (int(address, 16) for address in addresses.split("-"))
        flags = np.zeros((end - start) // mmap.PAGESIZE, np.uint8)
        if mincore(ctypes.c_void_p(start), ctypes.c_size_t(end - start), flags.ctypes):
            continue
        advice = _POPULATE_WRITE if "w" in permissions else _POPULATE_READ
        # The pages at which residence begins and ends, in turn.
        edges = np.flatnonzero(np.diff(flags & 1, prepend=0, append=0)) * mmap.PAGESIZE
        for begin, stop in edges.reshape(-1, 2).tolist():
            stretches.append((start + begin, stop - begin, advice))
    return stretches

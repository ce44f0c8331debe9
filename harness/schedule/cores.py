"""Giving each of several runs a core of its own."""

import contextlib
import os
from pathlib import Path

from ...algorithms.errors import InputError
from .workers import usable_cpus


def choose_cpus(jobs: int) -> list[int | None]:
    """Choose a CPU for each job, on different cores as far as there are any.

    None stands for any CPU, on a system that cannot pin a process.
    """
    if jobs > usable_cpus():
        raise InputError(f"--jobs {jobs}: each needs a CPU, and this host has {usable_cpus()}")
    if not hasattr(os, "sched_getaffinity"):
        return [None] * jobs
    # The last come first, as the system prefers CPU 0 for its own work.
    cpus = sorted(os.sched_getaffinity(0), reverse=True)
    one_of_each_core: dict[str, int] = {}
    for cpu in cpus:
        one_of_each_core.setdefault(_core_of(cpu), cpu)
    in_order: list[int | None] = list(dict.fromkeys([*one_of_each_core.values(), *cpus]))
    return in_order[:jobs]


def share_a_core(cpus: list[int | None]) -> bool:
    cores = [_core_of(cpu) for cpu in cpus if cpu is not None]
    return len(set(cores)) < len(cores)


def _core_of(cpu: int) -> str:
    """Name a CPU's core, by the hardware threads that it has."""
    with contextlib.suppress(OSError):
        return Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list").read_text()
    return str(cpu)

"""What a measurement ran on."""

import contextlib
import functools
import importlib.metadata
import os
import platform
import re
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil

from .base import Model

_PACKAGES = (
    "chordalbench", "numpy", "numba", "scipy", "pyperf", "memray", "igraph", "networkx",
    "cvxopt", "chompack", "pymetis", "goatd", "passagemath-graphs",
)  # fmt: skip


class Machine(Model):
    cpu: str
    cores: int
    memory_gb: float
    system: str
    python: str
    packages: dict[str, str]
    cache_penalty: float | None = None  # how many times slower a read is if it misses the caches
    line_seconds: float | None = None  # of a typical line of Python

    @property
    def hardware(self) -> str:
        return f"{self.cpu}, {self.cores} cores, {self.memory_gb:.0f} GB"

    @property
    def description(self) -> str:
        packages = ", ".join(f"{name} {version}" for name, version in self.packages.items())
        return f"{self.hardware}; {self.system}; Python {self.python}; {packages}."

    def changes_since(self, before: "Machine") -> list[str]:
        """Name the packages and the parts of the machine that are no longer as they were."""
        changed = [name for name, old in before.packages.items() if self.packages.get(name) != old]
        for part in ("cpu", "cores", "python"):
            if getattr(self, part) != getattr(before, part):
                changed.append(part)
        return changed


def host_name() -> str:
    return os.environ.get("CHORDALBENCH_HOST") or socket.gethostname()


@functools.cache
def this_machine(calibrated: bool = False) -> Machine:
    """Describe this machine. `calibrated` spends a quarter of a second on what a verdict needs."""
    packages = {}
    for name in _PACKAGES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            packages[name] = importlib.metadata.version(name)
    return Machine(
        cpu=_cpu_model(),
        cores=os.cpu_count() or 1,
        memory_gb=round(psutil.virtual_memory().total / 1e9, 1),
        system=f"{platform.system()} {platform.machine()}",
        python=platform.python_version(),
        packages=packages,
        cache_penalty=_cache_penalty() if calibrated else None,
        line_seconds=_line_seconds() if calibrated else None,
    )


def _least_seconds(action: Callable[[], object]) -> float:
    def seconds() -> float:
        start = time.thread_time()
        action()
        return time.thread_time() - start

    return max(min(seconds() for _ in range(3)), 1e-9)


def _cache_penalty() -> float:
    """Measure how many times slower random reads are from 128 MB than from 8 kB."""
    table = np.ones(1 << 24)
    rng = np.random.default_rng(0)
    out = np.empty(1 << 19)

    def seconds_to_read(words: int) -> float:
        places = rng.integers(0, words, len(out))
        return _least_seconds(lambda: table.take(places, out=out, mode="wrap"))

    inside = seconds_to_read(1 << 10)
    return round(seconds_to_read(len(table)) / inside, 1)


def _line_seconds() -> float:
    def three_lines_each() -> None:
        counts: dict[int, int] = {}
        for step in range(20_000):
            key = step % 1000
            counts[key] = counts.get(key, 0) + 1

    # The loop runs three lines in each of its 20,000 turns.
    return float(f"{_least_seconds(three_lines_each) / 60_000:.3g}")


def _cpu_model() -> str:
    with contextlib.suppress(OSError):
        if platform.system() == "Darwin":
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.run(command, capture_output=True, text=True).stdout.strip()
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()

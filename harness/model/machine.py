"""What a measurement ran on."""

import contextlib
import importlib.metadata
import os
import platform
import re
import socket
import subprocess
from pathlib import Path

import psutil

from .study import Model

_PACKAGES = (
    "chordalbench", "numpy", "numba", "scipy", "pyperf", "memray", "igraph", "networkx",
    "cvxopt", "chompack", "passagemath-graphs",
)  # fmt: skip


class Machine(Model):
    cpu: str
    cores: int
    memory_gb: float
    system: str
    python: str
    packages: dict[str, str]

    @property
    def hardware(self) -> str:
        return f"{self.cpu}, {self.cores} cores, {self.memory_gb:.0f} GB"

    @property
    def description(self) -> str:
        packages = ", ".join(f"{name} {version}" for name, version in self.packages.items())
        return f"{self.hardware}; {self.system}; Python {self.python}; {packages}."


def host_name() -> str:
    return os.environ.get("CHORDALBENCH_HOST") or socket.gethostname()


def this_machine() -> Machine:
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
    )


def _cpu_model() -> str:
    with contextlib.suppress(OSError):
        if platform.system() == "Darwin":
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.run(command, capture_output=True, text=True).stdout.strip()
        if model := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()

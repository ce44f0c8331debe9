"""Importing and compiling what a call will need, without making the call."""

import base64
import contextlib
import importlib
import pickle
import sys
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from ...algorithms.jit.compiler import load_numba, watch_compiler

_compiler_events: list[Any] = []
watch_compiler(_compiler_events.append)


def compiler_mark() -> int:
    """Return a value that changes whenever a kernel is loaded or compiled."""
    return len(_compiler_events)


def loading_mark() -> tuple[int, int]:
    """Return a value that changes whenever anything is imported or compiled."""
    return len(sys.modules), compiler_mark()


@dataclass(frozen=True)
class Kernel:
    module: str
    name: str
    signatures: str  # those that it was compiled for, pickled and in Base64


@dataclass
class Preload:
    modules: list[str] = field(default_factory=list)
    kernels: list[Kernel] = field(default_factory=list)

    def add(self, other: "Preload") -> None:
        self.modules = list(dict.fromkeys([*self.modules, *other.modules]))
        self.kernels = list(dict.fromkeys([*self.kernels, *other.kernels]))


def loaded_since(modules: Collection[str]) -> Preload:
    """List what a process that has only these modules must load, to get as far as this one."""
    return Preload([name for name in sys.modules if name not in modules], _compiled_kernels())


def _compiled_kernels() -> list[Kernel]:
    numba = sys.modules.get("numba")
    if not numba:
        return []
    kernels = []
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("numba."):
            continue
        for name, value in list(getattr(module, "__dict__", {}).items()):
            if type(value) is numba.core.registry.CPUDispatcher and value.signatures:
                with contextlib.suppress(Exception):
                    signatures = base64.b64encode(pickle.dumps(value.signatures)).decode()
                    kernels.append(Kernel(module_name, name, signatures))
    return kernels


def preload(needed: Preload) -> None:
    """Load it all. What fails here fails again in the call, where it is the subject's to handle."""
    for name in needed.modules:
        with contextlib.suppress(Exception):
            importlib.import_module(name)
    for kernel in needed.kernels:
        with contextlib.suppress(Exception):
            load_numba()
            function = getattr(sys.modules[kernel.module], kernel.name)
            dispatcher = getattr(function, "_dispatcher", function)  # our kernels wrap one
            for signature in pickle.loads(base64.b64decode(kernel.signatures)):
                dispatcher.compile(signature)

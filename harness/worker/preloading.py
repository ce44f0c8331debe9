"""Importing and compiling what a call will need, without making the call."""

import base64
import contextlib
import importlib
import pickle
import sys
from collections.abc import Collection
from typing import Any

from ...algorithms.jit.compiler import load_numba


def loaded_since(modules: Collection[str]) -> dict[str, Any]:
    """What `preload` takes to bring another process this far."""
    kernels = []
    if numba := sys.modules.get("numba"):
        for name, module in list(sys.modules.items()):
            members = {} if name.startswith("numba.") else getattr(module, "__dict__", {})
            for key, value in list(members.items()):
                if type(value) is numba.core.registry.CPUDispatcher and value.signatures:
                    with contextlib.suppress(Exception):
                        signatures = base64.b64encode(pickle.dumps(value.signatures)).decode()
                        kernels.append([name, key, signatures])
    return {"modules": [name for name in sys.modules if name not in modules], "kernels": kernels}


def preload(modules: list[str], kernels: list[list[str]]) -> None:
    """Whatever fails here fails again in the call, where it is the subject's to handle."""
    for name in modules:
        with contextlib.suppress(Exception):
            importlib.import_module(name)
    for name, key, signatures in kernels:
        with contextlib.suppress(Exception):
            load_numba()
            kernel = getattr(sys.modules[name], key)
            for signature in pickle.loads(base64.b64decode(signatures)):
                getattr(kernel, "_dispatcher", kernel).compile(signature)  # ours stand in for one

"""The counting build: kernels that also count how often each of their lines runs.

It is never timed, has a cache of its own, and holds the GIL so that threads lose no count.
"""

import functools
import importlib
import os
from types import CodeType
from typing import Any

import numpy as np
from numpy.typing import NDArray

SWITCH = "CHORDALBENCH_COUNT_STEPS"
IS_COUNTING = os.environ.get(SWITCH) == "1"

COUNTERS: dict[CodeType, NDArray[np.int64]] = {}  # by line, from the kernel's first


def add_counters(function: Any) -> None:
    """Give a kernel a counter for each line.

    Every kernel needs its counters before any is loaded, as cached code has its callees linked in.
    """
    code = function.__code__
    last = max(line or 0 for _, _, line in code.co_lines())
    COUNTERS[code] = np.zeros(last - code.co_firstlineno + 1, np.int64)
    binding = importlib.import_module("llvmlite.binding")
    binding.add_symbol(_symbol(function), COUNTERS[code].ctypes.data)


def _symbol(function: Any) -> str:
    return f"steps.{function.__module__}.{function.__qualname__}"


@functools.cache
def counting_pipeline() -> type:
    """Build a Numba pipeline in which each basic block adds 1 to the counters of its lines."""
    ir = importlib.import_module("llvmlite.ir")
    compiler = importlib.import_module("numba.core.compiler")
    passes = importlib.import_module("numba.core.typed_passes")
    lowering = importlib.import_module("numba.core.lowering")
    machinery = importlib.import_module("numba.core.compiler_machinery")
    word = ir.IntType(64)

    class CountingLower(lowering.Lower):
        def pre_block(self, block: Any) -> None:
            super().pre_block(block)
            function = self.func_ir.func_id.func
            name = _symbol(function)
            size = len(COUNTERS[function.__code__])
            counters = self.module.globals.get(name)
            if counters is None:
                counters = ir.GlobalVariable(self.module, ir.ArrayType(word, size), name)
            lines = {each.loc.line - function.__code__.co_firstlineno for each in block.body}
            for line in sorted(lines & set(range(size))):
                counter = self.builder.gep(counters, [word(0), word(line)])
                self.builder.store(self.builder.add(self.builder.load(counter), word(1)), counter)

    @machinery.register_pass(mutates_CFG=True, analysis_only=False)
    class CountingLowering(passes.NativeLowering):
        _name = f"{__name__}.lowering"
        lowering_class = CountingLower

    class Pipeline(compiler.CompilerBase):
        def define_pipelines(self) -> list[Any]:
            manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
            manager.passes = [
                (CountingLowering if step is passes.NativeLowering else step, about)
                for step, about in manager.passes
            ]
            manager.finalize()
            return [manager]

    return Pipeline

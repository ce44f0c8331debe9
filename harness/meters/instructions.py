"""Machine instructions, counted by Valgrind's callgrind, which sees inside compiled code."""

import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..calls.python_call import PythonCall
from ..metrics import INSTRUCTIONS
from . import callgrind, reference_loop
from .meter import Meter
from .sampled_lines import lines_from, sample_stretches

_NEVER = 1 << 40
LEAST_SHARE = 0.001  # of a count, for a routine to be stored
COUNTING_ENVIRONMENT = {
    "DEBUGINFOD_URLS": "",  # or Valgrind would spend the budget on fetching debug files
    # Callgrind counts `rep movsb` once a byte, so a copy would seem to become 30 times
    # costlier at the size where glibc switches to it.
    "GLIBC_TUNABLES": ":".join(
        f"glibc.cpu.x86_rep_{kind}_threshold={_NEVER}" for kind in ("movsb", "stosb")
    ),
}


class InstructionCounter(Meter):
    """What the meters of instructions have in common."""

    metric = INSTRUCTIONS
    budget_share = 4.0
    takes_doublings = True


class Instructions(InstructionCounter):
    # With a generic CPU, kernels that were compiled outside Valgrind serve inside.
    environment = COUNTING_ENVIRONMENT | {"NUMBA_CPU_NAME": "generic"}
    _is_counting = _has_counted_reference = False  # in a worker
    _integer_costs: dict[int, tuple[set[str], float]] = {}  # in the parent, by worker process

    def missing(self) -> str | None:
        if shutil.which("valgrind") and shutil.which("vgdb"):
            return None
        return "Valgrind is not installed; it would count the work inside built-ins and libraries"

    def launcher(self, scratch: Path) -> list[str]:
        options = f"instr-atstart=no {callgrind.MARKS} skip-plt=no dump-line=no compress-strings=no"
        folder = str(scratch).replace("%", "%%")
        return [
            *("valgrind", "--quiet", "--tool=callgrind", "--command-line-only=yes"),
            *(f"--{option}" for option in options.split()),
            f"--callgrind-out-file={folder}/callgrind.%p",
            _pipes(scratch),
        ]

    def before_import(self, scratch: Path) -> None:
        self._switch(False, scratch)

    def take(self, call: PythonCall, settings: Any) -> dict[str, Any]:
        def count(ready: Callable[[], Any]) -> str:
            callgrind.begin(0)
            ready()
            callgrind.end()
            if len(dumps := callgrind.new_dumps(settings.scratch)) != 1:
                raise RuntimeError("callgrind gave no single count for the call")
            return dumps[0]

        self._switch(True, settings.scratch)
        reply = call.count(count, settings.counts)
        if not self._has_counted_reference:
            self._has_counted_reference = True
            for loop in reference_loop.LOOPS:  # so that Python has specialised it
                loop()
            reply["reference"] = [count(loop) for loop in reference_loop.LOOPS]
        return reply | {"process": os.getpid()}

    def profile(self, call: PythonCall, settings: Any) -> list[dict[str, Any]]:
        self._switch(True, settings.scratch)
        return sample_stretches(call, settings.scratch, settings.bears_cost)

    def complete(self, reply: dict[str, Any]) -> dict[str, Any]:
        counts = [callgrind.read_dump(dump) for dump in reply["values"]]
        routines = callgrind.largest(counts[0], LEAST_SHARE)
        process = reply.pop("process")
        if dumps := reply.pop("reference", None):
            self._integer_costs[process] = reference_loop.integer_costs(
                *map(callgrind.read_dump, dumps)
            )
        costlier, penalty = self._integer_costs[process]
        return reply | {
            "values": [each.total() for each in counts],
            "routines": routines,
            "integers": {
                "routines": [name for name in routines if name in costlier],
                "cost": sum(counts[0][name] for name in costlier),
                "penalty": round(penalty, 2),
            },
        }

    def complete_profile(self, lines: list[dict[str, Any]]) -> list[dict[str, Any]]:
        return lines_from(lines)

    def _switch(self, on: bool, scratch: Path) -> None:
        """Imports run six times as fast while nothing is counted."""
        if on == self._is_counting:
            return
        command = ["vgdb", f"--pid={os.getpid()}", "--max-invoke-ms=0", _pipes(scratch)]
        with subprocess.Popen([*command, "instrumentation", "on" if on else "off"]) as messenger:
            while messenger.poll() is None:
                sum(range(1000))  # without ptrace, Valgrind listens only while we run
        if messenger.returncode:
            raise RuntimeError("vgdb could not reach Valgrind")
        self._is_counting = on


def _pipes(scratch: Path) -> str:
    """A worker that is killed leaves Valgrind's pipes behind, so they go where all is removed."""
    return f"--vgdb-prefix={scratch}/vgdb"

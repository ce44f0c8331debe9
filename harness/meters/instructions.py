"""Machine instructions, counted by Valgrind's callgrind, which sees inside compiled code."""

import functools
import os
import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..calls.python_call import PythonCall
from ..metrics import INSTRUCTIONS
from ..model.readings import Integers, Line, Reading
from . import callgrind, reference_loop
from .meter import Meter, MeterSettings
from .sampled_lines import CountedStretch, lines_from, sample_stretches

# A size in bytes that no copy reaches.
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


@dataclass
class Dumps:
    """The files that callgrind wrote. Reading them under the emulator would be slow."""

    of_call: str
    of_reference_loops: list[str]  # all the counts of one worker name the same ones
    unseen: str


class InstructionCounter(Meter):
    """What the meters of instructions have in common."""

    metric = INSTRUCTIONS
    budget_share = 4.0
    takes_doublings = True


class Instructions(InstructionCounter):
    # With a generic CPU, kernels that were compiled outside Valgrind serve inside.
    environment = COUNTING_ENVIRONMENT | {"NUMBA_CPU_NAME": "generic"}

    def __init__(self) -> None:
        # A worker keeps these two.
        self._is_counting = False
        self._reference_dumps: list[str] = []
        # The parent keeps what the reference loops showed, by the first of their dumps.
        self._integer_costs: dict[str, tuple[set[str], float]] = {}

    def missing(self) -> str | None:
        if shutil.which("valgrind") and shutil.which("vgdb"):
            return None
        return "Valgrind is not installed; it would count the work inside built-ins and libraries"

    def launcher(self, scratch: Path) -> list[str]:
        options = f"instr-atstart=no {callgrind.MARKS} skip-plt=no dump-line=no compress-strings=no"
        options += " separate-recs=1"  # telling recursive calls apart takes a tenth longer
        folder = str(scratch).replace("%", "%%")
        return [
            *("valgrind", "--quiet", "--tool=callgrind", "--command-line-only=yes"),
            *(f"--{option}" for option in options.split()),
            f"--callgrind-out-file={folder}/callgrind.%p",
            _pipes(scratch),
        ]

    def before_import(self, scratch: Path) -> None:
        self._switch(scratch, on=False)

    def prepare(self, scratch: Path) -> None:
        self._switch(scratch, on=True)
        if not self._reference_dumps:
            for loop in reference_loop.LOOPS:  # so that Python has specialised it
                loop()
            self._reference_dumps = [_count(loop, scratch) for loop in reference_loop.LOOPS]

    def take(self, call: PythonCall, settings: MeterSettings) -> Dumps:
        reading: Any = call.count(functools.partial(_count, scratch=Path(settings.scratch)))
        (dump,) = reading.values
        return Dumps(dump, self._reference_dumps, reading.unseen)

    def profile(self, call: PythonCall, settings: MeterSettings) -> list[CountedStretch]:
        return sample_stretches(call, Path(settings.scratch))

    def complete(self, taken: Dumps) -> Reading:
        count = callgrind.read_dump(taken.of_call)
        key = taken.of_reference_loops[0]
        if os.path.exists(key):  # reading a dump removes it
            reference = [callgrind.read_dump(dump) for dump in taken.of_reference_loops]
            self._integer_costs[key] = reference_loop.integer_costs(*reference)
        costlier, penalty = self._integer_costs[key]
        reading = Reading([count.total()], unseen=taken.unseen)
        reading.routines = callgrind.largest(count, LEAST_SHARE)
        reading.integers = Integers(
            routines=[name for name in reading.routines if name in costlier],
            cost=sum(count[name] for name in costlier),
            penalty=round(penalty, 2),
        )
        return reading

    def complete_profile(self, taken: list[CountedStretch]) -> list[Line]:
        return lines_from(taken)

    def _switch(self, scratch: Path, on: bool) -> None:
        """Switch the counting on or off. Imports run six times as fast while it is off."""
        if on == self._is_counting:
            return
        command = ["vgdb", f"--pid={os.getpid()}", "--max-invoke-ms=0", _pipes(scratch)]
        with subprocess.Popen([*command, "instrumentation", "on" if on else "off"]) as messenger:
            while messenger.poll() is None:
                sum(range(1000))  # without ptrace, Valgrind listens only while we run
        if messenger.returncode:
            raise RuntimeError("vgdb could not reach Valgrind")
        self._is_counting = on


def _count(action: Callable[[], Any], scratch: Path) -> str:
    """Count an action, and return the path of its dump."""
    callgrind.begin(0)
    action()
    callgrind.end()
    written = callgrind.new_dumps(scratch)
    if len(written) != 1:
        raise RuntimeError("callgrind gave no single count for the call")
    return written[0]


def _pipes(scratch: Path) -> str:
    """Put Valgrind's pipes in the scratch folder, since a worker that is killed leaves them."""
    return f"--vgdb-prefix={scratch}/vgdb"

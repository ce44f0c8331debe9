"""The ways to take a metric. docs/development.md has the recipe for another."""

from ..targets.target import CallKind
from .instructions import Instructions
from .kept import Kept
from .memory import Memory
from .meter import Meter
from .object_size import ObjectSize
from .program_instructions import ProgramInstructions
from .program_memory import ProgramMemory
from .program_time import ProgramTime
from .quality import Quality
from .startup import Startup
from .steps import Steps
from .time import Time
from .tracked import Tracked

_METERS: list[Meter] = [
    Steps(),
    Time(),
    Instructions(),
    Memory(),
    Quality(),
    ObjectSize(),
    Startup(),
    Kept(),
    Tracked(),
    ProgramTime(),
    ProgramInstructions(),
    ProgramMemory(),
]


def find_meter(metric: str, kind: CallKind) -> Meter | None:
    """Find the meter that takes a metric, given by its name, from this kind of call."""
    for meter in _METERS:
        if meter.metric.name == metric and kind in meter.call_kinds:
            return meter
    return None


def meter_for(metric: str, kind: CallKind) -> Meter:
    """Return the meter for a metric and a kind of call. The plan has made sure there is one."""
    meter = find_meter(metric, kind)
    assert meter, f"no meter takes {metric} of a {kind} call"
    return meter

"""What is measured about a call. docs/development.md has the recipe for another meter."""

import importlib
from collections.abc import Collection
from typing import TYPE_CHECKING

from ...algorithms.errors import unknown
from ..model.kinds import Kind
from .meter import Meter

if TYPE_CHECKING:
    from ..model.experiment import Cell
    from ..model.subject import Subject

METERS: dict[str, Meter] = {}  # the first of each name
_BY_KIND: dict[tuple[str, Kind], Meter] = {}


def _register(file: str) -> Meter:
    meter = importlib.import_module(f".{file}", __name__).METER
    METERS.setdefault(meter.name, meter)
    _BY_KIND.update({(meter.name, kind): meter for kind in meter.kinds})
    return meter


# In the order in which rising sizes take them.
STEPS = _register("steps")
TIME = _register("time")
INSTRUCTIONS = _register("instructions")
MEMORY = _register("memory")
QUALITY = _register("quality")
OBJECT_SIZE = _register("object_size")
_register("program_time")
_register("program_instructions")
_register("program_memory")

FIGURES: list[Meter] = sorted(
    (figure for meter in METERS.values() for figure in meter.figures),
    key=lambda figure: (figure.is_exact, figure.resource is None, figure.resource != "space"),
)


def meters_named(names: Collection[str]) -> list[Meter]:
    return [meter for name, meter in METERS.items() if name in names]


def can_take(meter: Meter, subject: "Subject") -> bool:
    own = _BY_KIND.get((meter.name, subject.kind))
    return own is not None and own.suits(subject)


def for_kind(meter: Meter, kind: Kind) -> Meter:
    """The meter of that name that takes this kind of call, if there is one."""
    return _BY_KIND.get((meter.name, kind), meter)


def meters_for(cell: "Cell") -> list[Meter]:
    """Those of its experiment that can take its subject."""
    kind, named = cell.subject.kind, meters_named(cell.experiment.meters)
    return [for_kind(meter, kind) for meter in named if can_take(meter, cell.subject)]


def require_meter(name: str) -> None:
    if name not in METERS:
        raise unknown("meter", name, METERS)

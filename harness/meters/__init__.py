"""What is measured about a call. docs/development.md has the recipe for another meter."""

from collections.abc import Collection

from ...algorithms.errors import unknown
from .instructions import INSTRUCTIONS
from .memory import MEMORY
from .meter import Meter
from .object_size import OBJECT_SIZE
from .quality import QUALITY
from .steps import STEPS
from .time import TIME

# In the order in which rising sizes take them.
METERS: dict[str, Meter] = {
    meter.name: meter for meter in (STEPS, TIME, INSTRUCTIONS, MEMORY, QUALITY, OBJECT_SIZE)
}
FIGURES: list[Meter] = sorted(
    (figure for meter in METERS.values() for figure in meter.figures),
    key=lambda figure: (figure.is_exact, figure.resource is None, figure.resource != "space"),
)


def meters_named(names: Collection[str]) -> list[Meter]:
    return [meter for name, meter in METERS.items() if name in names]


def require_meter(name: str) -> None:
    if name not in METERS:
        raise unknown("meter", name, METERS)

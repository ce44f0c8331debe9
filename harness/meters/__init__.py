"""What is measured about a call. docs/development.md has the recipe for another meter."""

import importlib
from collections.abc import Collection

from ...algorithms.errors import unknown
from .meter import Meter

METERS: dict[str, Meter] = {}


def _register(file: str) -> Meter:
    meter = importlib.import_module(f".{file}", __name__).METER
    METERS[meter.name] = meter
    return meter


# In the order in which rising sizes take them.
STEPS = _register("steps")
TIME = _register("time")
INSTRUCTIONS = _register("instructions")
MEMORY = _register("memory")
QUALITY = _register("quality")
OBJECT_SIZE = _register("object_size")

FIGURES: list[Meter] = sorted(
    (figure for meter in METERS.values() for figure in meter.figures),
    key=lambda figure: (figure.is_exact, figure.resource is None, figure.resource != "space"),
)


def meters_named(names: Collection[str]) -> list[Meter]:
    return [meter for name, meter in METERS.items() if name in names]


def require_meter(name: str) -> None:
    if name not in METERS:
        raise unknown("meter", name, METERS)

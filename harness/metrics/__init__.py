"""The quantities that can be measured. docs/development.md has the recipe for another."""

from collections.abc import Collection

from ...algorithms.errors import unknown
from .costs import INSTRUCTIONS, KEPT, MEMORY, OBJECT_SIZE, STARTUP, STEPS, TIME
from .metric import Metric
from .quality import QUALITY

# In the order in which rising sizes take them.
_ALL = [STEPS, TIME, INSTRUCTIONS, MEMORY, QUALITY, OBJECT_SIZE]

METRICS = {metric.name: metric for metric in _ALL}
# Those that are taken of a first call and of a repeat.
CALL_METRICS = [metric for metric in _ALL if metric.resource]
# No study names these. A comparison takes each beside the metrics of its resource.
BESIDE = {"time": STARTUP, "space": KEPT}
PHASE_METRICS = {metric.name: metric for metric in BESIDE.values()}


def _place_in_a_table(figure: Metric) -> tuple[bool, bool, bool]:
    """Give a sort key that puts timings first, then memory, counts, and the answer's figures."""
    return figure.is_exact, figure.resource is None, figure.resource != "space"


FIGURES = sorted((figure for metric in _ALL for figure in metric.figures), key=_place_in_a_table)


def metrics_named(names: Collection[str]) -> list[Metric]:
    return [metric for metric in _ALL if metric.name in names]


def require_metric(name: str) -> None:
    if name not in METRICS:
        raise unknown("meter", name, METRICS)

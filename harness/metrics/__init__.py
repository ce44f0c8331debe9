"""The quantities that can be measured. docs/development.md has the recipe for another."""

from collections.abc import Collection

from ...algorithms.errors import unknown
from .costs import INSTRUCTIONS, KEPT, MEMORY, OBJECT_SIZE, STARTUP, STEPS, TIME, TRACKED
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
# Nor does a study name these two, but each is all that some benchmark of a suite asks for.
_OF_BENCHMARKS = [STARTUP, TRACKED]


def _place_in_a_table(figure: Metric) -> tuple[bool, bool, bool]:
    """Give a sort key that puts timings first, then memory, counts, and the answer's figures."""
    return figure.is_exact, figure.resource is None, figure.resource != "space"


FIGURES = sorted((figure for metric in _ALL for figure in metric.figures), key=_place_in_a_table)


def metrics_named(names: Collection[str]) -> list[Metric]:
    return [metric for metric in (*_ALL, *_OF_BENCHMARKS) if metric.name in names]


def require_metric(name: str) -> None:
    if name not in METRICS:
        raise unknown("meter", name, METRICS)


def require_stored_metric(name: str) -> None:
    """Do as `require_metric` does, but allow those that no study can name."""
    if name not in (metric.name for metric in (*BESIDE.values(), *_OF_BENCHMARKS)):
        require_metric(name)

"""Which metrics can be taken of a subject."""

from ..meters import find_meter
from ..metrics import Metric, metrics_named
from ..model.experiment import Cell
from ..model.subject import Subject


def can_take(metric: Metric, subject: Subject) -> bool:
    meter = find_meter(metric.name, subject.target.call_kind)
    return meter is not None and meter.suits(subject)


def as_taken(metric: Metric, subject: Subject) -> Metric:
    """Give the metric the thresholds of the meter that takes it of this subject."""
    meter = find_meter(metric.name, subject.target.call_kind)
    return meter.metric if meter else metric


def metrics_for(cell: Cell) -> list[Metric]:
    """List the metrics of the cell's experiment that can be taken of its subject."""
    named = metrics_named(cell.experiment.meters)
    return [as_taken(metric, cell.subject) for metric in named if can_take(metric, cell.subject)]

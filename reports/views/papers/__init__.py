"""The papers' own tables and drawings, by the names that a study's `tables` gives them."""

from collections.abc import Callable, Sequence

from ....harness.model.experiment import Experiment
from ...render.page import Picture
from ...render.table import Table
from ...results import Result
from . import benchmark, height, improvement, orderings, root_reversal, rounds, runs, survey

TABLES: dict[str, Callable[[Experiment, list[Result]], Sequence[Table | Picture]]] = {
    "runs": runs.tables,
    "benchmark": benchmark.tables,
    "height": height.tables,
    "orderings": orderings.tables,
    "improvement": improvement.tables,
    "survey": survey.tables,
    "rounds": rounds.tables,
    "root-reversal": root_reversal.tables,
}

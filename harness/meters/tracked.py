"""The number that a call returns. It is what asv's track_ benchmarks ask."""

import math

from ..calls.python_call import PythonCall
from ..failures import CellFailure
from ..metrics import TRACKED
from ..model.readings import Reading
from ..suites.suite_input import declined
from .meter import Meter, MeterSettings


class Tracked(Meter):
    metric = TRACKED
    is_intrusive = False

    def take(self, call: PythonCall, settings: MeterSettings) -> Reading:
        answer = call.first_call()
        try:
            figure = float(answer)
        except (TypeError, ValueError, OverflowError):
            kind = type(answer).__name__
            raise CellFailure("crashed", f"it returns a {kind}, and no number") from None
        if not math.isfinite(figure):  # NaN is asv's mark of a skip
            raise declined(f"it returns {figure}")
        return Reading([figure])

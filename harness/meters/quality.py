"""The quality of an elimination order, as the check of the answer found it."""

from typing import Any

from ..metrics import QUALITY
from ..model.readings import Reading
from .meter import Meter, MeterSettings


class Quality(Meter):
    metric = QUALITY
    call_kinds = ("python", "command")
    is_intrusive = False

    def take(self, call: Any, settings: MeterSettings) -> Reading:
        # This value only marks the attempt as finished. The figures are in its `answer`.
        return Reading([1])

"""The quality of an elimination order, as the check of the answer found it."""

from typing import Any

from ..metrics import QUALITY
from ..model.kinds import COMMAND, PYTHON
from .meter import Meter


class Quality(Meter):
    metric = QUALITY
    kinds = (PYTHON, COMMAND)
    is_intrusive = False

    def take(self, call: Any, settings: Any) -> dict[str, Any]:
        return {"values": [1]}  # one answer, which was checked when the cell was opened

"""A program's wall time, from its start to its exit."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..metrics import TIME
from ..model.kinds import COMMAND
from .time import Timer

if TYPE_CHECKING:
    from ..calls.program_call import ProgramCall
    from ..model.subject import Subject

_STEADY_RUN = 0.03  # seconds; so long a first run counts, as its cold caches hardly show
_LONG_RUN = 1.0  # seconds; so long a run is its round's only value


class ProgramTime(Timer):
    # A virtual machine takes a quarter of a second to warm up.
    metric = replace(TIME, has_profile=False, large_cost=0.25)
    kinds = (COMMAND,)

    def suits(self, subject: "Subject") -> bool:
        return not subject.is_counted_in_part

    def take(self, call: "ProgramCall", settings: Any) -> dict[str, Any]:
        first = call.seconds
        loops, values = math.ceil(settings.min_time / first), []
        is_whole_round = first >= _LONG_RUN or bool(call.program.stop_after)
        if is_whole_round or (loops == 1 and first >= _STEADY_RUN):
            values.append(first)
        while not is_whole_round and len(values) < settings.values:
            values.append(call.time(loops) / loops)
        return {"values": values, "loops": 1 if is_whole_round else loops, "waits": call.waits}

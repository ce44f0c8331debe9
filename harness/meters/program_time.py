"""A program's wall time, from its start to its exit."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from ..metrics import TIME
from ..model.readings import Reading
from .meter import MeterSettings
from .time import Timer

if TYPE_CHECKING:
    from ..calls.program_call import ProgramCall
    from ..model.subject import Subject

_STEADY_RUN = 0.03  # seconds; a first run this long is kept, as cold caches hardly show in it
_LONG_RUN = 1.0  # seconds; a run this long is not repeated within its round


class ProgramTime(Timer):
    # A runtime such as Java's warms up for a quarter of a second, so no shorter time is large.
    metric = replace(TIME, has_profile=False, large_cost=0.25)
    call_kinds = ("command",)

    def suits(self, subject: "Subject") -> bool:
        # Time is of the whole process, so it says nothing of one function that --within names.
        return not subject.target.counted_part

    def take(self, call: "ProgramCall", settings: MeterSettings) -> Reading:
        first = call.seconds  # of the run whose answer was checked
        if first >= _LONG_RUN or call.program.is_anytime:
            return Reading([first], waits=call.waits)
        loops = math.ceil(settings.min_time / first)
        values = [first] if loops == 1 and first >= _STEADY_RUN else []
        while len(values) < settings.values:
            values.append(call.time(loops) / loops)
        return Reading(values, loops=loops, waits=call.waits)

    def probe(self, call: "ProgramCall", settings: MeterSettings) -> float:
        return call.time(1)

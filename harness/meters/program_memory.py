"""A program's peak resident memory, with its children's, and the lines that hold its heap."""

import json
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..metrics import MEMORY
from ..model.readings import Line, Reading
from . import valgrind
from .call_graph import function_name
from .lines import Place, listed
from .meter import Meter, MeterSettings
from .own_sources import OwnSources, is_main

if TYPE_CHECKING:
    from ..calls.program_call import ProgramCall
    from ..model.subject import Subject

_FRAME = re.compile(r"0x[0-9A-F]+: (.*) \((.*):(\d+)\)")


class ProgramMemory(Meter):
    # The noise is large, as the system counts pages in batches and maps libraries in at random.
    metric = replace(MEMORY, noise=400_000, large_size=500_000, large_cost=1e8)
    call_kinds = ("command",)
    is_intrusive = False

    def suits(self, subject: "Subject") -> bool:
        # The peak is the whole process's. Under --within it is taken only for a claim on space.
        return bool(subject.space) or not subject.target.counted_part

    def take(self, call: "ProgramCall", settings: MeterSettings) -> Reading:
        return Reading([call.run(watches_memory=True).peak])

    def profile(self, call: "ProgramCall", settings: MeterSettings) -> list[Line]:
        """Run DHAT, which notes what each stack of calls holds when the heap is at its largest."""
        held: Counter[Place] = Counter()
        options = ["--num-callers=50", "--fullpath-after=", "--read-inline-info=yes"]
        texts, _ = valgrind.run(call, "dhat", options, Path(settings.scratch))
        for text in texts:
            report = json.loads(text)
            frames = [_place(frame) for frame in report["ftbl"]]  # DHAT's table of frames
            mains = [frame[0] for frame in frames if frame and is_main(frame[2])]
            own = OwnSources(call.program.folder, mains)
            for point in report["pps"]:  # each has a stack "fs", and "gb" bytes at the peak
                stack = filter(None, (frames[index] for index in point["fs"]))
                if place := next((each for each in stack if each[0] in own), None):
                    held[place] += point["gb"]
        # The plus drops the lines that hold nothing at the peak.
        return listed(+held)


def _place(frame: str) -> Place | None:
    match = _FRAME.fullmatch(frame)
    return (match[2], int(match[3]), function_name(match[1])) if match else None

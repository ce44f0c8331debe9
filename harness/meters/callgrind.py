"""Marking a stretch of work for callgrind, and reading the dump that it leaves."""

import functools
import os
import re
from collections import Counter
from pathlib import Path

# callgrind is told to zero its counters at one function of the C library, and to write them out at
# another. Nothing else calls these two, so calling them marks the start and the end of the work.
MARKS = "zero-before=getsid dump-before=getpgrp"
begin = os.getsid  # it is called with 0, which stands for this process
end = os.getpgrp

# Both patterns start with the line break before them, which is found much faster than a ^.
_CALL = re.compile(r"\ncalls=.*\n.*")  # its second line is the callee's cost
# A line of cost: a position, which may be relative (+3, -3, *), and then a count of instructions.
_OWN_COST = re.compile(r"\n[-+*\d]\S* (\d+)")
_LONGEST_NAME = 60


def new_dumps(scratch: Path) -> list[str]:
    """List, in order, the dumps that this process has made since it last asked."""
    dumps = list(scratch.glob(f"callgrind.{os.getpid()}.*"))
    dumps.sort(key=lambda dump: int(dump.suffix[1:]))
    # Renaming them keeps them from being found again.
    return [str(dump.replace(dump.with_name(f"taken-{dump.name}"))) for dump in dumps]


def read_dump(dump: str) -> Counter[str]:
    """Read how many instructions each native routine ran itself, and remove the file."""
    text = Path(dump).read_text(errors="replace")
    os.unlink(dump)
    routines: Counter[str] = Counter()
    for block in _CALL.sub("", text).split("\nfn=")[1:]:
        signature, _, _ = block.partition("\n")
        routines[routine_name(signature)] += sum(map(int, _OWN_COST.findall(block)))
    return routines


@functools.cache
def routine_name(signature: str) -> str:
    """Strip a routine's name of C++'s types, and of the mark of a recursive call."""
    if address := re.match(r"0x0*([0-9a-f]+)", signature):
        return f"the code at 0x{address[1]}"
    name = signature.replace("(anonymous namespace)::", "").lstrip("<(")
    words = re.split(r"[(<']", name)[0].split()
    if words:
        name = words[-1]  # without its return type
    return name[:_LONGEST_NAME]


def largest(routines: Counter[str], least_share: float) -> dict[str, int]:
    least = routines.total() * least_share
    return {name: count for name, count in routines.most_common() if count > least}

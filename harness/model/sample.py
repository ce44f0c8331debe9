"""The records of measurements.jsonl."""

from collections.abc import Mapping
from typing import Literal

from ..failures import Cause
from .base import Model

FAILURES = ("wrong", "crashed", "timeout", "memory", "missing")


def input_size(sizes: Mapping[str, int]) -> int:
    """The sum of an input's sizes. The fill is no part of the input."""
    return sum(size for name, size in sizes.items() if name != "f")


class Line(Model):
    """A source line's part of a cost."""

    file: str
    line: int
    function: str
    source: str = ""
    cost: float
    noise: float = 0  # by how much tracing may have shifted the cost
    routines: dict[str, int] = {}  # as in a sample

    def __hash__(self) -> int:
        return hash((self.file, self.line, self.function))


class Integers(Model):
    """The part of a count that larger integers and allocations raise on this interpreter."""

    routines: list[str]  # of those that the sample stores
    cost: int  # of all such routines
    penalty: float  # the factor by which they raised the cost of a reference loop


class Sample(Model):
    """One cell, measured with one meter in one round."""

    cell: str
    meter: str
    round: int
    host: str
    status: Literal[
        "ok", "wrong", "crashed", "timeout", "memory", "missing", "skipped", "unavailable"
    ]
    pair: str = ""  # the commit whose comparison it belongs to, where a run has several
    side: Literal["", "old", "new"] = ""
    cause: Cause = ""
    detail: str = ""
    graph: str | None = None  # the input's fingerprint
    sizes: dict[str, int] = {}  # those that the input has: n, a graph's m, the fill f, or others
    self_loops: int = 0  # that the graph's file has, and m leaves out
    values: list[float] = []  # in the meter's unit, a call each
    routines: dict[str, int] = {}  # the largest parts of a count, by native routine
    integers: Integers | None = None
    # With a program's count: the numbers in its input and their digits, then those of its output.
    numerals: tuple[int, int, int, int] | None = None
    startup: float | None = None  # a program's seconds on a tiny input
    seconds: float = 0  # of the first call, in a rising series, to foresee the next size's
    loops: int = 1
    method: str = ""  # values that were taken by different methods are never compared
    unseen: str = ""  # work that the values leave out
    waits: bool = False  # the call slept, or waited for input, a thread or a process
    cold: Literal["", "input", "process"] = ""  # what each call got anew
    remembers: bool = False  # a second call of the subject does other work than the first
    # In a cell's first sample: the changed files that its version used, and its compiled code.
    # Of a file that is only "loaded", it is not known whether it ran.
    files: dict[str, Literal["ran", "imported", "loaded", "library"]] = {}
    binaries: dict[str, str] = {}  # likewise, a digest of the code of each that a program ran
    digest: str | None = None  # of the answer
    answer: dict[str, bool | int] | None = None  # what the check found; None if unchecked
    lines: list[Line] | None = None  # a profile has these, and no values


class Restart(Model):
    """These cells start afresh. Their earlier samples stay, but do not count."""

    restart: list[str]
    pair: str = ""


class Revision(Model):
    """A commit that `history` or `bisect` has finished with."""

    commit: str
    title: str
    anchor: str = ""  # the commit that it was interleaved with
    problem: str = ""  # why it could not be built


Record = Sample | Restart | Revision

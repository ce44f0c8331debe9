"""The records of measurements.jsonl."""

from collections.abc import Mapping
from typing import Literal

from ..failures import Cause, Status
from .base import Model
from .readings import Integers, Line, Phase

FAILURES = ("wrong", "crashed", "timeout", "memory", "missing")
OVER_A_LIMIT = ("timeout", "memory")  # in a contest these are results, and no faults


def input_size(sizes: Mapping[str, int]) -> int:
    """Add up an input's sizes. The fill is no part of the input."""
    return sum(size for name, size in sizes.items() if name != "f")


class UnmetPins(Model):
    """Pins of a version that it ran without."""

    digest: str  # it is equal for equal pins
    cause: str


class Attempt(Model):
    """One try at measuring a cell, with one meter in one round. Results are derived from these."""

    # Which one it is.
    cell: str
    meter: str
    round: int
    host: str
    pair: str = ""  # where a run compares several commits, the hash of the one at hand
    side: Literal["", "old", "new"] = ""  # "" where no versions are compared
    seed: int | None = None  # that the subject was given; formats 1 to 3 stored none
    phase: Phase = "repeat"

    # How it ended.
    status: Status
    cause: Cause = ""
    detail: str = ""  # for people; with the status "ok", it says that our own check crashed

    # Its input.
    graph: str | None = None  # the input's fingerprint
    sizes: dict[str, int] = {}  # those that the input has: n, a graph's m, the fill f, or others
    self_loops: int = 0  # that the graph's file has, and m leaves out

    # The call whose answer was checked, or the call that failed.
    wall_seconds: float | None = None
    cpu_seconds: float | None = None
    exit_code: int | None = None  # of a program; a signal that killed it is negative
    log: str = ""  # a program's standard error, cut in the middle if it is long
    seconds: float = 0  # that call's time, rounded; only a rising series needs and stores it
    digest: str | None = None  # of the answer
    unread: str = ""  # the types in the answer whose content the digest leaves out
    digest_since: int | None = None  # the first format that gives this digest; None before 4
    lazy_depth: int = 0  # how deep inside the answer there were iterators, which each call drained
    has_endless_iterator: bool = False  # then none was drained
    answer: dict[str, bool | int] | None = None  # what the check found; None if unchecked
    warning: str = ""  # on an answer that is valid

    # Only in a contest's run.
    peak_bytes: int | None = None  # of a program's largest process, or that a function added
    was_stopped: bool = False  # by our SIGTERM
    says_optimal: bool | None = None  # the `is_optimal` of a function's answer, if it has one
    lower_bound: int | None = None  # likewise
    input_file: str = ""  # these two are paths inside the run folder
    answer_file: str = ""
    recipe: str = ""  # a digest of all that the run depends on
    cpu: int | None = None  # the one that it had
    jobs: int = 1  # the most runs that went side by side on its host

    # What the meter took.
    values: list[float] = []  # in the metric's unit, a call each
    following: list[float] = []  # with timed first calls: the next call of each, timed alike
    loops: int = 1  # calls that each value is the mean of
    method: str = ""  # values that were taken by different methods are never compared
    unseen: str = ""  # work that the values leave out
    waits: bool = False  # the call slept, or waited for input, a thread or a process
    routines: dict[str, int] = {}  # the largest parts of a count, by native routine
    integers: Integers | None = None
    # With a program's count: the numbers in its input and their digits, then those of its output.
    # Longer numbers cost more, and the judge must not take that for a logarithm.
    numerals: tuple[int, int, int, int] | None = None
    startup: float | None = None  # a program's seconds on a tiny input
    lines: list[Line] | None = None  # a profile has these, and no values
    is_fresh: bool = False  # each timed repeat got a new input
    remark: str = ""  # on how an earlier format took the values

    # Only in a cell's first attempt: the changed files that its version used, and its compiled
    # code. "imported" is a file whose top level alone ran. Of one that is "loaded", it is not known
    # whether it ran. A "library" is an unchanged native one.
    files: dict[str, Literal["ran", "imported", "loaded", "library"]] = {}
    binaries: dict[str, str] = {}  # a digest of the code of each binary that a program ran
    dependencies: dict[str, str] = {}  # the release of each package that its version requires
    unmet_pins: UnmetPins | None = None

    @property
    def is_profile(self) -> bool:
        return self.lines is not None


class Restart(Model):
    """A mark that some cells start afresh. Their earlier attempts stay, but do not count."""

    restart: list[str]  # the ids of the cells
    pair: str = ""


class Revision(Model):
    """A commit that `history` or `bisect` has finished with."""

    commit: str
    title: str
    anchor: str = ""  # the commit that it was interleaved with
    problem: str = ""  # why it could not be built
    format: int = 3  # of the release that measured it for a history; earlier ones stored none


Record = Attempt | Restart | Revision

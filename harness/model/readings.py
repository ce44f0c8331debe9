"""Parts of an attempt that a worker fills in. They are dataclasses, as it imports no pydantic."""

from dataclasses import dataclass, field
from typing import Literal

# The parts of a call's whole cost, in the order in which they are paid.
Phase = Literal["startup", "first", "repeat", "kept"]


@dataclass(frozen=True, kw_only=True)
class Line:
    """A source line's part of a cost."""

    file: str
    line: int
    function: str
    source: str = ""
    is_edited: bool = False  # in a comparison: the other version's file does not have this text
    cost: float
    noise: float = 0  # by how much tracing may have shifted the cost
    routines: dict[str, int] = field(default_factory=dict)  # as in an attempt
    # Only a tracer finds these.
    runs: int = 0
    inclusive: float = 0  # its cost with that of all that it calls
    caller: tuple[str, int] | None = None  # the file and line from which most of that came
    package: str = ""  # the library that holds it, or "" for the subject's own code

    def __hash__(self) -> int:
        return hash((self.file, self.line, self.function))


def source_text(text: str) -> str:
    """Cut a line of a file down to what a profile stores."""
    return text.strip()[:200]


@dataclass(frozen=True)
class Integers:
    """The part of a count that larger integers and allocations raise on this interpreter."""

    routines: list[str]  # those of the attempt's routines that get costlier
    cost: int  # of all such routines
    penalty: float  # the factor by which they raised the cost of a reference loop


@dataclass
class Reading:
    """What a meter took. Each field becomes that of an attempt, where it is explained."""

    values: list[float]
    following: list[float] = field(default_factory=list)
    loops: int = 1
    waits: bool = False
    method: str = ""
    unseen: str = ""
    routines: dict[str, int] = field(default_factory=dict)
    integers: Integers | None = None
    numerals: list[int] | None = None


@dataclass
class Trace:
    """What one call left behind, beside its answer. Each field becomes that of an attempt."""

    wall_seconds: float | None = None
    cpu_seconds: float | None = None
    exit_code: int | None = None
    log: str = ""


@dataclass
class RunRecord:
    """What a contest keeps of a run, beside its trace. Each field becomes that of an attempt."""

    peak_bytes: int | None = None
    was_stopped: bool = False
    says_optimal: bool | None = None
    lower_bound: int | None = None
    answer_file: str = ""

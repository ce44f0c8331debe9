"""What a parent and its worker say to each other. `wire.py` turns each message into a line.

A request states the type of its reply. A `key` is the name under which a call was opened.
"""

from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from ...algorithms.jit.compiler import Activity
from ..calls.call import Examined
from ..calls.files_run import FilesRun
from ..failures import Cause, Status
from ..meters.meter import MeterSettings
from ..model.readings import Phase, RunRecord, Trace
from ..subjects.specs import Source, SubjectSpec
from ..suites.contents import SuiteContents

Reply = TypeVar("Reply")


class Request(Generic[Reply]):
    pass


# Before anything is measured.


@dataclass
class Load(Request[None]):
    """Import the subject, or find its program."""

    subject: SubjectSpec


@dataclass
class Discover(Request[SuiteContents]):
    """Find the benchmarks of the asv suite in this folder."""

    folder: str
    left_out: list[str]  # modules that are not to be imported


@dataclass
class Collect(Request[SuiteContents]):
    """Find the benchmarks among the pytest tests in this folder."""

    folder: str


@dataclass
class TakesInput(Request[bool]):
    """Tell whether a function has a parameter. It fails for one that can be no subject at all."""

    subject: SubjectSpec


@dataclass
class ListSizes(Request[dict[str, bool]]):
    """Find the sizes among a generator's parameters, each with whether it must be given."""

    generator: str
    claimed: list[str]


@dataclass
class Prepare(Request[list[str]]):
    """Make an input that the subject can take, without a call, and name the input's sizes."""

    subject: SubjectSpec
    source: Source


@dataclass
class WarmUp(Request[None]):
    """A request to pay the one-off costs, on the first small input that the subject takes."""

    subject: SubjectSpec
    sources: list[Source]
    keeps_unused: bool = False  # it makes no call that would do the work of a real one
    only_compiles: bool = False  # the worker runs without its emulator, and will measure nothing
    traces_files: bool = False


@dataclass
class AsksForDirections(Request[bool]):
    """Tell whether a function's annotation asks for a directed graph."""

    subject: SubjectSpec


# Searching.


@dataclass
class Probed:
    """A rough figure, or else the subject's failure, which leaves the worker running."""

    figure: float = 0.0
    seconds: float = 0.0  # of the whole probe, with the making of its input
    fill: int | None = None  # of the input's order, if the subject's claims need that
    status: Status = "ok"
    detail: str = ""
    cause: Cause = ""
    is_deliberate: bool = False  # the subject raised the error itself, or chose its exit status


@dataclass
class Probe(Request[Probed]):
    """Make an input, and take a rough figure of one call. Any quick metric may be asked for."""

    subject: SubjectSpec
    source: Source
    metric: str
    settings: MeterSettings
    checks: bool  # a plain call comes first, which loads what it needs and has its answer checked


# Measuring.


@dataclass
class Opened:
    examined: Examined = field(default_factory=Examined)
    trace: Trace = field(default_factory=Trace)
    seconds: float = 0.0  # of one call
    waits: bool = False
    startup: float | None = None
    can_fork: bool = True  # if not, and forks were asked for, nothing was done
    is_fresh: bool = False  # each repeat will get a new input
    lazy_depth: int = 0  # as in an attempt
    has_endless_iterator: bool = False
    files_run: FilesRun | None = None
    graph: str | None = None  # the fingerprint of a generated input
    sizes: dict[str, int] = field(default_factory=dict)  # of a generated input
    # Only for a version: each file of code that is loaded, with its module's name if it has one.
    loaded: dict[str, str] = field(default_factory=dict)


@dataclass
class Open(Request[Opened]):
    """Make the input and, with `checks`, make a first call and check its answer."""

    key: str
    subject: SubjectSpec
    source: Source
    checks: bool = True
    verified: list[str] = field(default_factory=list)  # the digests of answers that have passed
    lazy_depth: int = 0  # that an earlier check found
    is_unused: bool = False  # the worker must make no call but those that it is asked for
    forks: bool = False  # and it makes each of those in a fork
    is_first: bool = False  # the cell has no attempt on this side yet
    traces_files: bool = False


@dataclass
class Take(Request[dict[Phase, list[Any]]]):
    """Take the worker's meter in each phase. Each reply is for that meter's `complete`."""

    key: str
    settings: MeterSettings
    phases: list[Phase]
    times: int = 1


@dataclass
class CountOnce(Request[list[tuple[Any, float]]]):
    """Count a benchmark's first two calls.

    Each reply is for the meter's `complete`, and comes with the seconds that the call waited.
    """

    subject: SubjectSpec
    settings: MeterSettings


@dataclass
class Ran:
    """A run's ending. The subject's failure is a part of it, so that the rest is not lost."""

    status: Status = "ok"
    detail: str = ""
    cause: Cause = ""
    examined: Examined = field(default_factory=Examined)
    trace: Trace = field(default_factory=Trace)
    record: RunRecord = field(default_factory=RunRecord)
    seconds: float = 0.0
    waits: bool = False
    has_loaded: bool = False  # its time includes importing or compiling
    graph: str | None = None  # these two are as in `Opened`
    sizes: dict[str, int] = field(default_factory=dict)


@dataclass
class KeepInput(Request[str]):
    """Make the input of a contest's run, store it in the run folder, and give its path there."""

    key: str
    subject: SubjectSpec
    source: Source
    run_folder: str


@dataclass
class RunOnce(Request[Ran]):
    """Call a contestant once on its kept input, check its answer, and store that too."""

    key: str
    run_folder: str
    log: str  # the file for what a function prints, which outlives its worker
    cpu: int | None


@dataclass
class Slice:
    value: float
    seconds: float  # of one call
    waits: bool


@dataclass
class TakeSlice(Request[Slice]):
    """Take one value of an inexact meter, over `loops` calls."""

    key: str
    settings: MeterSettings
    loops: int


@dataclass
class Profile(Request[list[Any]]):
    """Split the cost by source line. The reply is for the meter's `complete_profile`."""

    key: str
    settings: MeterSettings
    is_deep: bool  # lines of the standard library may be named too


@dataclass
class Close(Request[None]):
    """Drop every open call."""


@dataclass
class Finish(Request[None]):
    """End pytest's fixtures, and exit without a reply."""


# Each request ends with one of these three from the worker.


@dataclass
class Done:
    reply: Any = None
    child_peak: int = 0  # bytes, of the largest child process meanwhile


@dataclass
class Failed:
    status: Status
    detail: str
    cause: Cause
    trace: Trace  # of the call that failed, as far as it is known


@dataclass
class DiskFull:
    """The reply that the disk is full. That is no fault of the cell, so it stops the run."""

    place: str


# Until then, the worker says what it is doing.


@dataclass
class InSubject:
    """The subject has started or stopped running. The cell's limits apply only in between."""

    is_running: bool


@dataclass
class InCompiler:
    activity: Activity


@dataclass
class HoldsFixtures:
    """From now on the worker should be asked to finish, before it is killed."""


Ending = Done | Failed | DiskFull
Notice = InSubject | InCompiler | HoldsFixtures

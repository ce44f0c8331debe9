"""A resolved study: exactly what is measured, on which graphs. It is stored in the manifest."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, model_validator

from .base import Model
from .claim import parse_claim
from .kinds import COMMAND, PYTHON, Kind
from .program import Program

Goal = Literal["width", "depth", "height", "fill"]  # depth counts vertices, and height edges
ClaimText = Annotated[str, AfterValidator(lambda text: parse_claim(text).text)]

_CLAIM_TESTS = (
    "time",
    "space",
    "fit",
    "correct",
    "answer",
    "at_most",
    "grows",
    "published",
    "versus",
    "mean_ratio",
)


class Benchmark(Model):
    """One of an asv suite, with one choice of its parameters."""

    folder: str
    module: str  # within the folder
    path: str  # "function" or "Class.method"
    params: str  # as its name shows them
    kind: Literal["time", "peakmem", "mem"]
    digest: str  # of its source


class Suite(Model):
    """Its cells are known only once a version has imported it."""

    folder: str
    patterns: list[str] = []
    settings: dict[str, Any] = {}  # that the study states


class Subject(Model):
    name: str
    target: str  # "package.module:function" or "/path/file.py:function"
    title: str = ""  # what a page calls it, if not its name
    about: str = ""
    input: str = "graph"  # a key of subjects.arguments.CONVERTERS
    infers_input: bool = False  # the function's library or annotation may name another
    order: Literal["random", "perfect", "min_degree"] | None = (
        None  # a second argument, made beforehand
    )
    setup: str | None = None  # a target that turns the input into the arguments
    arguments: dict[str, str] = {}  # keywords, each a Python literal
    fresh: bool = False  # a new input for every call
    check: str | None = None  # a key of checks.CHECKS
    decode: str | None = None  # a target that puts the answer in our terms
    claim: ClaimText | None = None
    space: ClaimText | None = None
    expect: Literal["holds", "violated"] = "holds"
    up_to: int | None = None  # vertices; it is not run on larger generated graphs
    threads: bool = False  # it needs every CPU, so it is not pinned to one
    requires: tuple[str, str] | None = None  # a module, and the extra that installs it
    builtin: bool = True
    takes_input: bool = True  # or else it has one cell, whatever the graphs
    benchmark: Benchmark | None = None  # then `target` only names it
    program: Program | None = None  # likewise

    @property
    def kind(self) -> Kind:
        return COMMAND if self.program else PYTHON

    @property
    def is_checked(self) -> bool:
        return bool(self.builtin or self.check or (self.program and self.program.writes))

    @property
    def is_anytime(self) -> bool:
        """It runs until it is stopped."""
        return bool(self.program and self.program.stop_after)

    @property
    def is_counted_in_part(self) -> bool:
        """Only one function of the program counts, and no clock can tell that from the rest."""
        return bool(self.program and self.program.within)

    @property
    def label(self) -> str:
        return self.title or self.name

    @property
    def has_scatter(self) -> bool:
        """Its answers may differ in quality by chance, so each round gets other random seeds."""
        if self.program:
            return self.program.is_seeded
        return self.check == "order" and not self.builtin

    @property
    def has_counting_build(self) -> bool:
        """Its steps leave no work out, but for a few passes of NumPy."""
        return self.builtin and not self.requires

    @property
    def needs_fill(self) -> bool:
        claims = (parse_claim(text) for text in (self.claim, self.space) if text)
        return self.order == "random" or any("f" in claim.variables for claim in claims)


class GraphSpec(Model):
    name: str
    series: str  # the graphs of a series are fitted together
    family: str | None = None  # a built-in one, or the target of a user's generator
    n: int | None = None
    parameters: dict[str, float] = {}
    # A generator of several sizes gets them by name, its first parameter's first.
    sizes: dict[str, int | None] = {}  # None: this one grows, and is n
    seed: int = 1
    network: str | None = None
    url: str | None = None
    file: str | None = None
    sha256: str | None = None
    fill: Literal["mcs", "lex_bfs", "lex_m", "mcs_m"] | None = None
    columns: list[int | str] | None = None  # of a table, as `read_graph` takes them
    header: bool | None = None
    known: int | None = None  # the best value of the experiment's goal that anyone has found
    is_proven: bool = False  # that it is the optimum

    @property
    def generator(self) -> str | None:
        return self.family if ":" in (self.family or "") else None

    @property
    def is_stored(self) -> bool:
        """It is read from a file, which may have to be fetched."""
        return bool(self.network or self.url or self.file)

    @property
    def growing(self) -> list[str]:
        """The sizes that rise along its series."""
        return [name for name, fixed in self.sizes.items() if fixed is None] or ["n"]

    @property
    def origin(self) -> str:
        """Its series, without the direction in which that grows."""
        return self.series.rpartition(", ")[0] if len(self.sizes) > 1 else self.series

    @property
    def has_fixed_sizes(self) -> bool:
        return any(fixed is not None for fixed in self.sizes.values())

    def resized(self, n: int) -> "GraphSpec":
        name = f"{self.series} {'='.join(self.growing)}={n}"
        return self.model_copy(update={"n": n, "name": name})

    @property
    def key(self) -> str:
        """What makes the graph, apart from what a study calls it."""
        return self.model_dump_json(exclude={"name", "series", "known", "is_proven"})


NO_INPUT = GraphSpec(name="no input", series="no input")


class FitModel(Model):
    meter: str = "time"
    x: ClaimText = "n+m"
    model: Literal["linear", "quadratic", "cubic"] = "linear"


class Fit(FitModel):
    """A curve that the report shows, whichever model the data prefers."""

    subject: str


class Versus(Model):
    """A bound on the geometric mean, over the graphs, of a figure over the baseline's."""

    baseline: str
    figure: str = "time"
    at_most: float = Field(1, gt=0)


class StatedClaim(Model):
    """A sentence, and the one test of the samples that decides it."""

    claim: str
    subject: str
    paper: str = ""
    graphs: list[str] = []  # series or single graphs; all of the experiment's by default
    headline: bool = False  # its figure opens the page
    # The sentence of an erratum or a question is our finding. The test is of the paper's own
    # words, and shows the finding by failing.
    kind: Literal["result", "erratum", "question"] = "result"
    variant: bool = False  # the subject is not the authors' method, so it can refute nothing
    time: ClaimText | None = None
    space: ClaimText | None = None
    fit: FitModel | None = None
    correct: bool = False
    answer: dict[str, bool | int] | None = None
    at_most: Annotated[dict[str, ClaimText], Field(max_length=1)] | None = None
    grows: Annotated[dict[str, ClaimText], Field(max_length=1)] | None = None
    published: bool = False
    versus: Versus | None = None
    mean_ratio: float | None = Field(None, gt=0)  # at most, of the goal to its known values

    @model_validator(mode="after")
    def _has_one_test(self) -> "StatedClaim":
        if sum(bool(getattr(self, test)) for test in _CLAIM_TESTS) != 1:
            raise ValueError(f"give exactly one of {', '.join(_CLAIM_TESTS)}")
        return self

    def is_about(self, graph: GraphSpec) -> bool:
        return not self.graphs or bool({graph.name, graph.series, graph.origin} & {*self.graphs})

    @property
    def test(self) -> str:
        return next(test for test in _CLAIM_TESTS if getattr(self, test))

    @property
    def expression(self) -> str:
        """The bound, or what a fit is against."""
        bounds = [self.time, self.space, self.fit.x if self.fit else None]
        bounds += [*(self.at_most or {}).values(), *(self.grows or {}).values()]
        return next(filter(None, bounds), "1")


class Ratio(Model):
    """How many times faster `subject` is than `baseline`, on each graph."""

    subject: str
    baseline: str
    target: float | None = Field(None, gt=0)


class Published(Model):
    """A time printed in a paper, for the graph that stands in its place here."""

    subject: str
    graph: str
    size: int  # n + m
    counts_loops: bool = False  # the size has the file's loops among its edges
    mean_ms: float = Field(gt=0)
    min_ms: float | None = Field(None, gt=0)


class Settings(Model):
    meters: list[str] = Field(["time", "memory"], min_length=1)
    rounds: int = Field(3, ge=1, le=1000)
    values: int = Field(3, ge=1, le=10_000)
    min_time: float = Field(0.002, gt=0, le=60)
    time_limit: float = Field(60, gt=0, le=1e6)
    memory_limit_mb: float = Field(4096, gt=0)
    step_limit: int = Field(10_000_000, gt=0)
    interleave: bool = False
    budget: float | None = Field(None, gt=0, le=1e6)  # seconds of rising sizes, for each series


class Presentation(Model):
    paper: str = ""
    title: str = ""
    about: str = ""
    notes: list[str] = []
    source: str = ""  # of the published figures
    claims: list[StatedClaim] = []
    fits: list[Fit] = []
    ratios: list[Ratio] = []
    published: list[Published] = []
    goal: Goal | None = None  # with one, the subjects are ranked as in a contest
    tables: list[str] = []  # keys of reports.views.papers.TABLES


class Experiment(Settings, Presentation):
    name: str
    subjects: list[Subject]
    graphs: list[GraphSpec]
    stated: list[str] = []  # the settings that the study gives; comparisons choose the others

    @property
    def least_rounds(self) -> int:
        return self.rounds if "rounds" in self.stated else 0

    @property
    def claimed_sizes(self) -> set[str]:
        """The variables of all its bounds."""
        texts = [text for subject in self.subjects for text in (subject.claim, subject.space)]
        texts += [claim.expression for claim in self.claims if not claim.fit]
        return {name for text in texts if text for name in parse_claim(text).variables}


@dataclass(frozen=True)
class Cell:
    experiment: Experiment
    subject: Subject
    graph: GraphSpec

    @cached_property
    def id(self) -> str:
        return f"{self.experiment.name}/{self.subject.name}/{self.graph.name}"

    @property
    def group(self) -> tuple[str, str]:
        """Cells that are fitted or compared with each other, and so must share a host."""
        return self.experiment.name, self.graph.series

    @property
    def series(self) -> tuple[str, str, str]:
        return self.experiment.name, self.subject.name, self.graph.series

    @property
    def targets(self) -> list[str]:
        """The user's functions that it runs."""
        subject = self.subject
        own = None if subject.builtin or subject.benchmark or subject.program else subject.target
        return [each for each in (own, subject.setup, self.graph.generator) if each]

    def moved(self, move: Callable[[str], str]) -> "Cell":
        """The same cell, with each of its `targets` somewhere else."""
        new = {target: move(target) for target in self.targets}
        subject, graph = self.subject, self.graph
        places = {"target": new.get(subject.target, subject.target)}
        places |= {"setup": new.get(subject.setup or "")}
        family = {"family": new.get(graph.family or "", graph.family)}
        return Cell(
            self.experiment, subject.model_copy(update=places), graph.model_copy(update=family)
        )

    def with_program_moved(self, old: str, new: str, kept: tuple[str, ...] = ()) -> "Cell":
        if not self.subject.program:
            return self
        program = self.subject.program.moved(old, new, kept)
        return replace(self, subject=self.subject.model_copy(update={"program": program}))

    def smaller(self) -> list["Cell"]:
        """Two more sizes, which show a growth class where the study has only one."""
        n = self.graph.n or 0
        return [replace(self, graph=self.graph.resized(n // part)) for part in (2, 5) if n >= 64]


class Study(Model):
    name: str
    title: str
    seed: int
    experiments: list[Experiment]
    suite: Suite | None = None

    def cells(self) -> list[Cell]:
        return [
            Cell(experiment, subject, graph)
            for experiment in self.experiments
            for subject in experiment.subjects
            for graph in (experiment.graphs if subject.takes_input else [NO_INPUT])
            if subject.up_to is None or (graph.n or 0) <= subject.up_to
        ]

    def without_input(self, subjects: Collection[tuple[str, str]]) -> "Study":
        """The same, knowing which subjects take no input. Each is named with its experiment."""
        experiments = []
        for experiment in self.experiments:
            known = [
                each.model_copy(update={"takes_input": False})
                if (experiment.name, each.name) in subjects
                else each
                for each in experiment.subjects
            ]
            experiments.append(experiment.model_copy(update={"subjects": known}))
        return self.model_copy(update={"experiments": experiments})

    def builds(self) -> list[tuple[str, str]]:
        """Each command that builds a program, after the folder that it runs in."""
        programs = filter(None, (subject.program for subject in self.subjects()))
        return list(dict.fromkeys((each.folder, each.build) for each in programs if each.build))

    def subjects(self) -> list[Subject]:
        return [subject for experiment in self.experiments for subject in experiment.subjects]

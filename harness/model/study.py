"""A resolved study: exactly what is measured, on which graphs. It is stored in the manifest."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from .claim import parse_claim

Meter = Literal["time", "memory", "steps"]
Input = Literal["graph", "networkx", "igraph", "scipy"]
ClaimText = Annotated[str, AfterValidator(lambda text: parse_claim(text).text)]


class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Subject(Model):
    name: str
    target: str  # "package.module:function" or "/path/file.py:function"
    about: str = ""
    input: str = "graph"  # a key of inputs.CONVERTERS
    order: Literal["random", "perfect"] | None = None  # a second argument, made beforehand
    check: str | None = None  # a key of checks.CHECKS
    decode: str | None = None  # a function of peers.py that puts the answer in our terms
    claim: ClaimText | None = None
    space: ClaimText | None = None
    expect: Literal["holds", "violated"] = "holds"
    threads: bool = False  # it needs every CPU, so it is not pinned to one
    requires: tuple[str, str] | None = None  # a module, and the extra that installs it
    builtin: bool = True

    @property
    def file(self) -> str | None:
        location = self.target.rpartition(":")[0]
        return location if location.endswith(".py") else None

    @property
    def needs_fill(self) -> bool:
        claims = (parse_claim(text) for text in (self.claim, self.space) if text)
        return self.order == "random" or any("f" in claim.variables for claim in claims)


class GraphSpec(Model):
    name: str
    series: str  # the graphs of a series are fitted together
    family: str | None = None
    n: int | None = None
    parameters: dict[str, float] = {}
    seed: int = 1
    network: str | None = None
    url: str | None = None
    file: str | None = None
    sha256: str | None = None
    fill: Literal["mcs", "lex_bfs", "lex_m", "mcs_m"] | None = None

    @property
    def key(self) -> str:
        """What makes the graph, apart from what a study calls it."""
        return self.model_dump_json(exclude={"name", "series"})


class Fit(Model):
    """A regression that the report shows, whichever model the data prefers."""

    subject: str
    meter: Meter = "time"
    x: ClaimText = "n+m"
    model: Literal["linear", "quadratic", "cubic"] = "linear"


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
    mean_ms: float = Field(gt=0)
    min_ms: float | None = Field(None, gt=0)


class Settings(Model):
    meters: list[Meter] = Field(["time", "memory"], min_length=1)
    rounds: int = Field(3, ge=1, le=1000)
    values: int = Field(3, ge=1, le=10_000)
    min_time: float = Field(0.002, gt=0, le=60)
    time_limit: float = Field(60, gt=0, le=1e6)
    memory_limit_mb: float = Field(4096, gt=0)
    step_limit: int = Field(10_000_000, gt=0)
    interleave: bool = False
    budget: float | None = Field(
        None, gt=0, le=1e6
    )  # seconds a series: climb sizes until it is spent


class Presentation(Model):
    title: str = ""
    about: str = ""
    notes: list[str] = []
    source: str = ""  # of the published figures
    fits: list[Fit] = []
    ratios: list[Ratio] = []
    published: list[Published] = []
    tables: list[Literal["runs", "benchmark", "height"]] = []


class Experiment(Settings, Presentation):
    name: str
    subjects: list[Subject]
    graphs: list[GraphSpec]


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


class Study(Model):
    name: str
    title: str
    seed: int
    experiments: list[Experiment]

    def cells(self) -> list[Cell]:
        return [
            Cell(experiment, subject, graph)
            for experiment in self.experiments
            for subject in experiment.subjects
            for graph in experiment.graphs
        ]

    def subjects(self) -> list[Subject]:
        return [subject for experiment in self.experiments for subject in experiment.subjects]

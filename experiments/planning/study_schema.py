"""What a study file may say. docs/studies.md describes each key."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from ...datasets.formats.scanner import MAX_FILE_VERTICES
from ...harness.model.base import Model
from ...harness.model.presentation import Presentation
from ...harness.model.subject import ClaimText

FORMAT = 1  # keys are only ever added, so every release reads every study file
DEFAULT_SEED = 1


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


Size = Annotated[int, Field(ge=0, le=MAX_FILE_VERTICES)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
Words = Annotated[str, Field(min_length=1, max_length=4096, pattern=r"^[^\x00]*$")]
# One value for each of an entry's graphs, or a single one for a family.
Known = Annotated[list[Annotated[int, Field(ge=0)]], BeforeValidator(_as_list)]
Seconds = Annotated[float, Field(gt=0, le=1e6)]


class Strict(Model):
    model_config = ConfigDict(strict=True)


class Settings(Model):
    """How an experiment is measured."""

    meters: list[str] = Field(default=["time", "memory"], min_length=1)
    rounds: int = Field(default=3, ge=1, le=1000)
    values: int = Field(default=3, ge=1, le=10_000)
    min_time: float = Field(default=0.002, gt=0, le=60)
    time_limit: float = Field(default=60, gt=0, le=1e6)
    memory_limit_mb: float = Field(default=4096, gt=0)
    step_limit: int = Field(default=10_000_000, gt=0)
    interleave: bool = False
    budget: float | None = Field(default=None, gt=0, le=1e6)  # seconds for each rising series
    search: bool = False


class ProgramKeys(Strict):
    """The keys that describe a program. Above the subjects, they are the defaults for all."""

    reads: str | None = None
    writes: str | None = None
    answer_file: Words | None = None
    stop_after: Seconds | None = None
    grace: Seconds | None = None
    within: Words | None = None
    build: Words | None = None
    depends_on: list[Words] | None = None


class SubjectEntry(ProgramKeys):
    function: Words | None = None
    command: Words | None = None
    name: Name | None = None
    title: Name | None = None
    input: str | None = None
    check: str | None = None
    setup: str | None = None
    args: dict[str, Any] = {}
    fresh: bool = False
    up_to: Size | None = None
    claim: ClaimText | None = None
    space: ClaimText | None = None
    expect: Literal["holds", "violated"] = "holds"
    exact: bool | None = None
    graph_class: Annotated[list[str], BeforeValidator(_as_list)] = []


class GraphEntry(Strict):
    family: str | None = None
    sizes: list[Size] = []
    density: float | None = None
    densities: list[float] = []
    degree: float | None = None
    k: int | None = None
    edges: int | None = None
    networks: list[str] = []
    files: list[str] = []
    columns: Annotated[list[int | str], Field(min_length=2, max_length=2)] | None = None
    header: bool | None = None
    two_mode: bool = False
    url: Annotated[str, Field(pattern=r"^https?://.")] | None = None
    sha256: Annotated[str, Field(pattern=r"^[0-9a-fA-F]{64}$")] | None = None
    fill: Literal["mcs", "lex_bfs", "lex_m", "mcs_m"] | None = None
    series: Name | None = None
    name: Name | None = None
    # Whether a quick run keeps this entry.
    quick: bool = True
    optimum: Known | None = None
    best_known: Known | None = None


def _as_table(entry: Any) -> Any:
    return {"function": entry} if isinstance(entry, str) else entry


class ExperimentEntry(ProgramKeys, Settings, Presentation):
    name: Name | None = None
    input: str | None = None
    exact: bool | None = None
    subjects: list[Annotated[SubjectEntry, BeforeValidator(_as_table)]] = []
    graphs: list[GraphEntry] = []


class StudyFile(ExperimentEntry):
    """The top level is itself an experiment. Its settings are the defaults of the others."""

    format: int = 1
    seed: int = Field(default=DEFAULT_SEED, ge=0, lt=2**63)
    include: list[str] = []
    suite: str | None = None
    bench: list[str] = []
    experiment: list[ExperimentEntry] = []

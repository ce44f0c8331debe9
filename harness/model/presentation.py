"""What a study says about an experiment's results: its claims, fits and published figures."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from .base import Model
from .graph_spec import GraphSpec
from .subject import ClaimText

Goal = Literal["width", "depth", "height", "fill"]  # depth counts vertices, and height edges


def figure_of(goal: Goal) -> str:
    """Name the figure of an order that a goal is to minimise."""
    return "height" if goal == "depth" else goal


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
    "solved",
    "bound_ratio",
)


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
    """A sentence, and the one test of the attempts that decides it."""

    claim: str
    subject: str
    paper: str = ""
    graphs: list[str] = []  # series or single graphs; all of the experiment's by default
    headline: bool = False  # its figure opens the page
    # For an erratum or a question, `claim` states our finding, while the test is of what the paper
    # says. So the finding is confirmed when the test fails.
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
    mean_ratio: float | None = Field(None, gt=0)  # a bound on the goal over its known values
    solved: float | None = Field(None, gt=0, le=1)  # the least share of instances that it proves
    bound_ratio: float | None = Field(None, gt=0, le=1)  # the least for its lower bound, over best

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
        # A test without a bound gets a constant, which names no size.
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


class Presentation(Model):
    paper: str = ""
    title: str = ""
    about: str = ""
    notes: list[str] = []
    source: str = ""  # where the published figures are from
    claims: list[StatedClaim] = []
    fits: list[Fit] = []
    ratios: list[Ratio] = []
    published: list[Published] = []
    goal: Goal | None = None  # with one, the subjects are ranked as in a contest
    tables: list[str] = []  # keys of reports.views.papers.TABLES

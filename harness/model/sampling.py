"""The ways in which an experiment's cells are sampled, each with its own settings."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field

from .base import Model


class Sampling(Model):
    """A way to decide which attempts are made. `harness/schedule` has a strategy for each."""

    # Sizes are taken one by one until a rule has seen enough, so many cells are never reached.
    is_rising: ClassVar[bool] = False
    # A bad shape is sought for each subject first, and is then one more series.
    searches: ClassVar[bool] = False
    # One call in each round gives the time and the answer, and no other is made for those.
    has_single_runs: ClassVar[bool] = False

    values: int = 3  # timings in a round
    min_time: float = 0.002  # seconds that each timing lasts at least

    @property
    def planned_rounds(self) -> range:
        """The rounds that are taken whatever the figures show."""
        return range(0)

    @property
    def as_paired(self) -> "PairedRounds":
        """The same object, for code that runs only in a comparison of versions."""
        assert isinstance(self, PairedRounds)
        return self

    @property
    def interleaves(self) -> bool:
        """Tell whether a planned round times all the subjects on a graph in turns."""
        return False


class FixedRounds(Sampling):
    """Every cell is measured in each of a number of rounds."""

    kind: Literal["fixed"] = "fixed"
    rounds: int = 3
    interleave: bool = False

    @property
    def planned_rounds(self) -> range:
        return range(self.rounds)

    @property
    def interleaves(self) -> bool:
        return self.interleave


class SingleRuns(Sampling):
    """A contest's sampling: each solver runs once on each instance, in each round."""

    has_single_runs: ClassVar[bool] = True

    kind: Literal["runs"] = "runs"
    rounds: int = 3

    @property
    def planned_rounds(self) -> range:
        return range(self.rounds)


class RisingSizes(Sampling):
    """The first round takes larger and larger inputs. Later rounds repeat those that it reached."""

    is_rising: ClassVar[bool] = True

    kind: Literal["rising"] = "rising"
    budget: float  # seconds for the first round
    rounds: int = 3

    @property
    def planned_rounds(self) -> range:
        return range(1, self.rounds)  # round 0 is the one in which the sizes rise


class SearchedSizes(RisingSizes):
    """Rising sizes, after a search for the shape on which each subject does worst."""

    searches: ClassVar[bool] = True

    kind: Literal["searched"] = "searched"  # pyright: ignore[reportIncompatibleVariableOverride]


class PairedRounds(Sampling):
    """A sampling in which two versions take turns in short slices, until a rule has seen enough."""

    kind: Literal["paired"] = "paired"
    least_rounds: int = 0  # these are taken whatever the budget
    slice_seconds: float = 0.001
    slices: int | None = None  # in a round; by default as many as fill its time


AnySampling = Annotated[
    FixedRounds | SingleRuns | RisingSizes | SearchedSizes | PairedRounds,
    Field(discriminator="kind"),
]

"""An experiment, and its cells: each of its subjects on each of its inputs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from ..targets.target import Target
from .claim import parse_claim
from .graph_spec import NO_INPUT, GraphSpec
from .presentation import Presentation
from .sampling import AnySampling, FixedRounds, SingleRuns
from .search import Search
from .sizes import ALL_SIZES, are_automatic
from .subject import Subject


class Experiment(Presentation):
    name: str
    subjects: list[Subject]
    graphs: list[GraphSpec]
    meters: list[str]  # the names of the metrics that are taken
    sampling: AnySampling
    time_limit: float  # seconds, for one cell under one meter
    memory_limit_mb: float
    step_limit: int

    @property
    def is_contest(self) -> bool:
        """Tell whether each run is scored by itself. Format 3 stored a contest as fixed rounds."""
        return self.goal is not None and isinstance(self.sampling, (SingleRuns, FixedRounds))

    @property
    def has_automatic_sizes(self) -> bool:
        """Tell whether we chose the sizes of the inputs, and not the study."""
        return not self.graphs or are_automatic([graph.n for graph in self.graphs])

    def graphs_of(self, subject: Subject) -> list[GraphSpec]:
        """List the inputs of one subject. What a search has found comes first."""
        if not subject.takes_input:
            return [NO_INPUT]
        search = subject.search or Search(families=subject.families)
        sizes = sorted({graph.n or 0 for graph in self.graphs}) or ALL_SIZES
        graphs = [family.resized(n) for family in search.families for n in sizes] + self.graphs
        if search.counterexample:
            graphs.append(search.counterexample)
        # A file's size is not known yet, so it is never left out.
        return [each for each in graphs if subject.up_to is None or (each.n or 0) <= subject.up_to]

    @property
    def claimed_sizes(self) -> set[str]:
        """The variables of all its bounds."""
        texts = [text for subject in self.subjects for text in (subject.claim, subject.space)]
        # The expression of a fit is an axis, and no bound.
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
        """The key of the cells that are fitted or compared together, and so must share a host."""
        if self.experiment.sampling.has_single_runs:
            return self.experiment.name, self.graph.name
        return self.experiment.name, self.graph.series

    @property
    def series(self) -> tuple[str, str, str]:
        return self.experiment.name, self.subject.name, self.graph.series

    @property
    def user_functions(self) -> list[str]:
        """The addresses of the user's own functions that it runs."""
        target = self.subject.target
        addresses = [] if target.is_builtin else target.functions
        return [*addresses, self.graph.generator] if self.graph.generator else addresses

    def seed_in(self, round: int, first: int) -> int:
        """Choose the subject's seed for a round, given the study's."""
        return first + round if self.subject.target.is_randomised else first

    def with_functions_moved(self, move: Callable[[str], str]) -> "Cell":
        """Make a copy in which `move` has changed the address of each of `user_functions`."""
        cell = self._with_target(self.subject.target.with_functions_moved(move))
        if not self.graph.generator:
            return cell
        graph = self.graph.model_copy(update={"family": move(self.graph.generator)})
        return replace(cell, graph=graph)

    def with_paths_moved(self, old: str, new: str, kept: tuple[str, ...] = ()) -> "Cell":
        return self._with_target(self.subject.target.with_paths_moved(old, new, kept))

    def _with_target(self, target: Target) -> "Cell":
        return replace(self, subject=self.subject.model_copy(update={"target": target}))

    def smaller(self) -> list["Cell"]:
        """Make two smaller cells, which show a growth class where the study has only one size."""
        n = self.graph.n or 0
        if n < 64:  # a fifth of it would have little but fixed costs
            return []
        return [replace(self, graph=self.graph.resized(n // divisor)) for divisor in (2, 5)]

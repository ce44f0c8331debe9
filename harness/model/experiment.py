"""An experiment, and its cells: each of its subjects on each of its inputs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from .claim import parse_claim
from .graph_spec import GraphSpec
from .presentation import Presentation
from .sampling import AnySampling
from .sizes import are_automatic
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
    def has_automatic_sizes(self) -> bool:
        """Whether we chose the sizes of the inputs, and not the study."""
        return are_automatic([graph.n for graph in self.graphs])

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

"""An experiment, and its cells: each of its subjects on each of its inputs."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from pydantic import Field

from .base import Model
from .claim import parse_claim
from .graph_spec import GraphSpec
from .presentation import Presentation
from .subject import Subject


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

"""A resolved study: exactly what is measured, on which inputs. It is stored in the manifest."""

from collections.abc import Collection
from typing import Any

from ..targets.target import Build
from .base import Model
from .experiment import Cell, Experiment
from .graph_spec import NO_INPUT
from .subject import Subject


class Suite(Model):
    """An asv suite. Its cells are known only once a version has imported it."""

    folder: str
    patterns: list[str] = []
    settings: dict[str, Any] = {}  # that the study states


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
            # A file's size is not known yet, so it is never left out.
            if subject.up_to is None or (graph.n or 0) <= subject.up_to
        ]

    def without_input(self, subjects: Collection[tuple[str, str]]) -> "Study":
        """Make a copy in which these subjects, each named after its experiment, take no input."""
        experiments = []
        for experiment in self.experiments:
            marked = []
            for subject in experiment.subjects:
                if (experiment.name, subject.name) in subjects:
                    subject = subject.model_copy(update={"takes_input": False})
                marked.append(subject)
            experiments.append(experiment.model_copy(update={"subjects": marked}))
        return self.model_copy(update={"experiments": experiments})

    def builds(self) -> list[Build]:
        """List the distinct builds that its subjects need."""
        builds = (subject.target.build for subject in self.subjects())
        return list(dict.fromkeys(build for build in builds if build))

    def subjects(self) -> list[Subject]:
        return [subject for experiment in self.experiments for subject in experiment.subjects]

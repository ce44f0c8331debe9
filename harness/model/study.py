"""A resolved study: exactly what is measured, on which inputs. It is stored in the manifest."""

from collections.abc import Collection
from typing import Any

from .base import Model
from .experiment import Cell, Experiment
from .graph_spec import NO_INPUT
from .subject import Subject


class Suite(Model):
    """Its cells are known only once a version has imported it."""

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

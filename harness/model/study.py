"""A resolved study: exactly what is measured, on which inputs. It is stored in the manifest."""

from collections.abc import Collection, Mapping
from typing import Any

from ..targets.target import Build
from .base import Model
from .experiment import Cell, Experiment
from .subject import Subject


class Suite(Model):
    """A suite for asv or pytest. Its cells are known only once a version has imported it."""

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
            for graph in experiment.graphs_of(subject)
        ]

    def with_subjects(self, changes: Mapping[tuple[str, str], dict[str, Any]]) -> "Study":
        """Make a copy with new fields in some subjects, each named after its experiment."""
        experiments = []
        for experiment in self.experiments:
            subjects = [
                subject.model_copy(update=changes.get((experiment.name, subject.name)))
                for subject in experiment.subjects
            ]
            experiments.append(experiment.model_copy(update={"subjects": subjects}))
        return self.model_copy(update={"experiments": experiments})

    def without_input(self, subjects: Collection[tuple[str, str]]) -> "Study":
        return self.with_subjects({subject: {"takes_input": False} for subject in subjects})

    def with_searches_of(self, earlier: "Study") -> "Study":
        """Make a copy that has the searches which an earlier run of this study has finished."""
        return self.with_subjects(
            {
                (experiment.name, subject.name): {"search": subject.search}
                for experiment in earlier.experiments
                for subject in experiment.subjects
            }
        )

    def with_goals_of(self, other: "Study") -> "Study":
        """Make a copy that is judged by the goals of another, which has the same experiments."""
        pairs = zip(self.experiments, other.experiments, strict=True)
        experiments = [own.model_copy(update={"goal": theirs.goal}) for own, theirs in pairs]
        return self.model_copy(update={"experiments": experiments})

    def without_contests(self) -> "Study":
        others = [each for each in self.experiments if not each.sampling.has_single_runs]
        return self.model_copy(update={"experiments": others})

    def builds(self) -> list[Build]:
        """List the distinct builds that its subjects need."""
        builds = (subject.target.build for subject in self.subjects())
        return list(dict.fromkeys(build for build in builds if build))

    def subjects(self) -> list[Subject]:
        return [subject for experiment in self.experiments for subject in experiment.subjects]

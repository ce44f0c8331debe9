"""The options of compare, history and bisect, and the study that they ask for."""

from dataclasses import dataclass, field
from pathlib import Path

from ...algorithms.errors import InputError
from ...harness.metrics import INSTRUCTIONS, MEMORY, STEPS, TIME
from ...harness.model.study import Study
from ...harness.versions.repository import Repository
from .options import SubjectOptions, study_from_options
from .studies import load_study
from .study_schema import DEFAULT_SEED
from .suite_folder import locate_suite, suite_study

PROJECT_STUDY = "chordalbench.toml"

_USUAL_TIME_LIMIT = 20.0  # seconds for one attempt, where no budget is stated


@dataclass(frozen=True)
class Request:
    """The options of the three commands."""

    study: str | None = None
    subjects: list[str] = field(default_factory=list)
    families: list[str] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    options: SubjectOptions = field(default_factory=SubjectOptions)
    threshold: float = 0.05
    budget: float | None = None
    seed: int | None = None  # None: the study's own
    quick: bool = False
    data: Path | None = None
    offline: bool = False
    out: Path | None = None
    suite: Path | None = None
    bench: list[str] = field(default_factory=list)

    @property
    def names_subjects(self) -> bool:
        return bool(self.study or self.subjects or self.suite or self.options.command)

    def resolve(self, repository: Repository | None) -> Study:
        study = self._study(repository)
        if self.bench:
            if not study.suite:
                raise InputError("--bench goes with --suite")
            suite = locate_suite(Path(study.suite.folder), self.bench, study.suite.settings)
            study = study.model_copy(update={"suite": suite})
        # Both sides run the suite's files, so the suite must not hold the whole repository.
        if study.suite and repository and repository.top.is_relative_to(study.suite.folder):
            raise InputError(
                "every version runs the working tree's suite, so that cannot be the whole "
                "repository; name the folder that has only the benchmarks"
            )
        return study

    def _study(self, repository: Repository | None) -> Study:
        entries = self.options.entries(self.subjects)
        seed = DEFAULT_SEED if self.seed is None else self.seed
        if self.suite and (self.study or entries):
            raise InputError("give --suite without --study and --subject")
        if entries:
            if self.study:
                raise InputError("give --study or --subject, not both")
            meters = [TIME, MEMORY, INSTRUCTIONS if self.options.command else STEPS]
            return study_from_options(
                entries,
                self.families or ["clique-tree"],
                self.sizes or [1000],
                is_paired=True,
                seed=seed,
                meters=[meter.name for meter in meters],
                time_limit=max(self.budget / 2, 10.0) if self.budget else _USUAL_TIME_LIMIT,
            )
        if self.families or self.sizes or self.options != SubjectOptions():
            raise InputError(
                "--family, --size, --input, --check, --setup, --arg and --fresh go with --subject"
            )
        if self.suite:
            return suite_study(self.suite, [], {}, seed)
        source = self.study or _default_study(repository)
        study = load_study(source, self.quick, is_paired=True, seed=self.seed)
        if any(experiment.has_automatic_sizes for experiment in study.experiments):
            raise InputError(
                f"{study.name}: versions are compared at fixed sizes; give the graphs sizes"
            )
        return study


def _default_study(repository: Repository | None) -> str:
    if repository and (repository.top / PROJECT_STUDY).exists():
        return str(repository.top / PROJECT_STUDY)
    return "regression"

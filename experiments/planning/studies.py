"""From a study file to the exact experiments that it asks for."""

from ...harness.metrics import require_metric
from ...harness.model.experiment import Experiment
from ...harness.model.study import Study, Suite
from .context import Context
from .experiments import MAX_CELLS, plan_experiment
from .keys import Key, KeyFault, refuse_repeats, under
from .settings import stated_settings
from .study_file import builtin_studies, locate_study, located, read_study_file
from .study_schema import ExperimentEntry, StudyFile
from .suite_folder import locate_suite


def load_study(
    source: str, quick: bool = False, is_paired: bool = False, seed: int | None = None
) -> Study:
    """Plan a built-in study, given by its name, or a study file. `seed` replaces the study's."""
    path = locate_study(source)
    file, text = read_study_file(path)
    context = Context(
        folder=path.parent,
        seed=file.seed if seed is None else seed,
        is_seed_forced=seed is not None,
        quick=quick,
        is_paired=is_paired,
    )
    try:
        return plan_study(file, path.stem, context)
    except KeyFault as fault:
        raise located(text, fault) from None


def plan_study(file: StudyFile, name: str, context: Context) -> Study:
    """Plan a study that is called `name` unless it names itself. A mistake raises KeyFault."""
    experiments = _included(file, context)
    suite = _suite(file, context)
    entries: list[tuple[Key, str, ExperimentEntry]] = []
    has_other_parts = bool(file.experiment or experiments or suite)
    if file.subjects or file.graphs or not has_other_parts:  # the top level is an experiment
        entries.append(([], name, file))
    for index, entry in enumerate(file.experiment):
        entries.append((["experiment", index], f"{name}-{index + 1}", entry))

    for key, default_name, entry in entries:
        if "meters" in entry.model_fields_set:
            _check_meters(key, entry)
        else:
            _check_meters([], file)
        room = MAX_CELLS - sum(len(each.subjects) * len(each.graphs) for each in experiments)
        with under(*key):
            experiment = plan_experiment(entry, file, entry.name or default_name, context, room)
        experiments.append(experiment)
    refuse_repeats("experiment", [experiment.name for experiment in experiments], "name")

    name = file.name or name
    title = file.title or name
    return Study(name=name, title=title, seed=context.seed, experiments=experiments, suite=suite)


def _included(file: StudyFile, context: Context) -> list[Experiment]:
    experiments = []
    for index, name in enumerate(file.include):
        if name not in builtin_studies():
            raise KeyFault(["include", index], f"choose from {', '.join(builtin_studies())}")
        seed = context.seed if context.is_seed_forced else None
        experiments += load_study(name, context.quick, context.is_paired, seed).experiments
    return experiments


def _suite(file: StudyFile, context: Context) -> Suite | None:
    if file.suite is None:
        if file.bench:
            raise KeyFault(["bench"], "this key goes with suite")
        return None
    with under("suite"):
        return locate_suite(context.folder / file.suite, file.bench, stated_settings(file))


def _check_meters(key: Key, entry: ExperimentEntry) -> None:
    for index, name in enumerate(entry.meters):
        with under(*key, "meters", index):
            require_metric(name)

"""From one experiment of a study file to its exact subjects and graphs."""

from ...harness.metrics import METRICS, metrics_named
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import NO_INPUT, GraphSpec
from ...harness.model.presentation import Presentation
from ...harness.model.sizes import ALL_SIZES
from ...harness.model.subject import Subject
from ...harness.plan.cell_metrics import can_take
from .contests import as_contest, goal_of
from .context import Context
from .graphs import QUICK_SIZES, plan_graphs
from .keys import KeyFault, refuse_repeats, under
from .references import check_references
from .searches import ready_for_search
from .settings import experiment_settings, stated_settings
from .study_schema import ExperimentEntry, StudyFile
from .subjects import plan_subject, program_keys

MAX_CELLS = 100_000


def plan_experiment(
    entry: ExperimentEntry, file: StudyFile, name: str, context: Context, room: int
) -> Experiment:
    """Plan an experiment of at most `room` cells. The top of its `file` has its defaults."""
    stated = stated_settings(file) | stated_settings(entry)
    settings = experiment_settings(stated, context)
    has_budget = stated.get("budget") is not None
    if not entry.subjects:
        raise KeyFault(["subjects"], "at least one is needed")
    _require_room(entry, has_budget, room)

    searches = settings["sampling"].searches
    subjects = _subjects(entry, file, context, settings["meters"], searches)
    graphs = _graphs(entry, context, has_budget)
    if searches and any(graph.generator for graph in graphs):
        raise KeyFault(
            ["search"], "a search is over graphs, and goes with no generator of your own"
        )
    if not entry.graphs and not searches:
        if has_budget or any(subject.target.is_checked for subject in subjects):
            raise KeyFault(["graphs"], "at least one is needed")
        # Each subject then has one cell, and is called with no input.
        graphs = [NO_INPUT]
    _require_a_graph_for_each(subjects, graphs)
    refuse_repeats("subjects", [subject.name for subject in subjects], "name")
    refuse_repeats("graphs", [graph.name for graph in graphs], "name or parameters")
    refuse_repeats("meters", settings["meters"], "line")

    presentation = entry.model_dump(include=set(Presentation.model_fields), exclude_unset=True)
    experiment = Experiment(name=name, subjects=subjects, graphs=graphs, **settings, **presentation)
    check_references(experiment, context.quick)
    is_exact = bool(file.exact if entry.exact is None else entry.exact)
    if goal := goal_of(experiment, is_exact or any(each.exact for each in entry.subjects)):
        return as_contest(experiment, goal, entry.subjects, is_exact)
    return experiment


def _require_room(entry: ExperimentEntry, has_budget: bool, room: int) -> None:
    """Count the cells before they are made, since a huge study would take minutes to plan."""
    graphs = 0
    for each in entry.graphs:
        listed = max(len(each.sizes), len(each.networks), len(each.files), 1)
        graphs += listed * max(len(each.densities), 1)
    if has_budget:
        graphs *= len(ALL_SIZES)
    cells = graphs * len(entry.subjects)
    if cells > room:
        raise KeyFault(["graphs"], f"{cells:,} cells pass a study's limit of {MAX_CELLS:,}")


def _subjects(
    entry: ExperimentEntry, file: StudyFile, context: Context, meters: list[str], searches: bool
) -> list[Subject]:
    input = entry.input or file.input
    of_programs = program_keys(file) | program_keys(entry)
    subjects = []
    for index, each in enumerate(entry.subjects):
        with under("subjects", index):
            subject = plan_subject(each, context.folder, input, of_programs)
            if searches:
                defaults = of_programs if each.command else {}
                if input and each.function and not subject.target.is_builtin:
                    defaults = {"input": input}
                subject = ready_for_search(
                    subject, each, defaults, bool(entry.graphs), context.seed
                )
            elif each.graph_class and not context.is_paired:
                raise KeyFault(
                    ["graph_class"], "a class of graphs limits a search, and there is none"
                )
        if not any(can_take(metric, subject) for metric in metrics_named(meters)):
            able = [name for name, metric in METRICS.items() if can_take(metric, subject)]
            cause = f"none of the meters can take it; these can: {', '.join(able)}"
            raise KeyFault(["subjects", index], cause)
        subjects.append(subject)
    return subjects


def _graphs(entry: ExperimentEntry, context: Context, has_budget: bool) -> list[GraphSpec]:
    # A quick run keeps all the sizes where they decide a claimed bound.
    has_bounds = any(claim.time or claim.space or claim.grows for claim in entry.claims)
    # Judging a bound needs all sizes, but a comparison judges none.
    needs_all_sizes = has_budget or (has_bounds and not context.is_paired)
    most_sizes = QUICK_SIZES if context.quick and not needs_all_sizes else None
    graphs = []
    for index, each in enumerate(entry.graphs):
        if has_budget and (each.networks or each.files or each.url):
            raise KeyFault(["budget"], "a budget chooses sizes, so every graph needs a family")
        with under("graphs", index):
            graphs += plan_graphs(each, context, has_budget, most_sizes)
    return graphs


def _require_a_graph_for_each(subjects: list[Subject], graphs: list[GraphSpec]) -> None:
    smallest = min((graph.n or 0 for graph in graphs), default=0)
    for index, subject in enumerate(subjects):
        if subject.up_to is not None and subject.up_to < smallest:
            cause = f"the smallest graph has {smallest} vertices"
            raise KeyFault(["subjects", index, "up_to"], cause)

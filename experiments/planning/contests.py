"""The keys of a study file that make an experiment a contest."""

from dataclasses import replace

from ...datasets.catalog import find_network
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.presentation import Goal, figure_of
from ...harness.model.sampling import FixedRounds, SingleRuns
from ...harness.model.subject import Subject
from ...harness.subjects.builtin import TAKE_A_SEED
from ...harness.subjects.registry import function_of
from ...harness.targets.function import SEED
from .keys import KeyFault
from .study_schema import GraphEntry, SubjectEntry


def with_known_values(graphs: list[GraphSpec], entry: GraphEntry) -> list[GraphSpec]:
    """Give an entry's graphs the optima, or the best known values, that it lists."""
    if entry.optimum is not None and entry.best_known is not None:
        raise KeyFault(["best_known"], "give optimum or best_known, not both")
    is_proven = entry.optimum is not None
    key = "optimum" if is_proven else "best_known"
    values = getattr(entry, key)
    if values is None:
        return graphs
    listed = len(entry.files or entry.networks)
    if listed and len(values) != listed:
        raise KeyFault([key], f"give a value for each of the {listed} graphs")
    if not listed:
        if len(values) != 1:
            raise KeyFault([key], "give one value")
        values = values * len(graphs)
    return [
        graph.model_copy(update={"known": value, "is_proven": is_proven})
        for graph, value in zip(graphs, values, strict=False)  # a quick run has fewer graphs
    ]


def _with_published_value(graph: GraphSpec, goal: Goal) -> GraphSpec:
    """Give an instance of the catalogue its known value, unless the study gives one."""
    # A filled network is another graph, to which the published value does not apply.
    if not graph.network or graph.fill or graph.known is not None:
        return graph
    network = find_network(graph.network)
    known = network.known
    if known is not None and (network.goal, goal) == ("depth", "height"):
        # Depth counts vertices, and height counts edges.
        known -= 1
    elif network.goal != goal:
        return graph
    return graph.model_copy(update={"known": known, "is_proven": network.is_proven})


def as_contest(
    experiment: Experiment, goal: Goal, entries: list[SubjectEntry], is_exact: bool
) -> Experiment:
    """Give an experiment its goal. `is_exact` is the default for the `entries` of its subjects."""
    subjects = []
    for subject, entry in zip(experiment.subjects, entries, strict=True):
        claims_optimum = is_exact if entry.exact is None else entry.exact
        subject = subject.model_copy(update={"is_exact": claims_optimum})
        subjects.append(_with_goal_and_seed(subject, entry, goal))
    sampling = experiment.sampling
    if isinstance(sampling, FixedRounds):
        sampling = SingleRuns(rounds=sampling.rounds)
    graphs = [_with_published_value(graph, goal) for graph in experiment.graphs]
    changes = {"goal": goal, "subjects": subjects, "graphs": graphs, "sampling": sampling}
    return experiment.model_copy(update=changes)


def _with_goal_and_seed(subject: Subject, entry: SubjectEntry, goal: Goal) -> Subject:
    """Give a built-in solver the goal and each round's seed, unless the study gives others."""
    if not subject.target.is_builtin:
        return subject
    function = function_of(subject)
    arguments = dict(function.arguments)
    if function.own_goal and "goal" not in entry.args:
        arguments["goal"] = repr(figure_of(goal))
    if entry.function in TAKE_A_SEED:
        arguments.setdefault("seed", SEED)
    return subject.model_copy(update={"target": replace(function, arguments=arguments)})


def goal_of(experiment: Experiment, has_exact_solver: bool) -> Goal | None:
    """Find a contest's goal, which its answers may imply.

    Known values make a contest too, and so does an exact solver.
    """
    stated = experiment.goal
    subjects = experiment.subjects
    has_known_values = any(graph.known is not None for graph in experiment.graphs)
    if not (stated or has_known_values or has_exact_solver):
        return None
    for index, subject in enumerate(subjects):
        if not subject.target.gives_an_order:
            cause = 'a contest ranks checked answers; give this subject writes, or check = "order"'
            raise KeyFault(["subjects", index], cause)
    if stated:
        return stated
    implied: set[Goal | None] = {subject.target.implied_goal for subject in subjects}
    implied.discard(None)
    if len(implied) != 1:
        what = "the known values are of" if has_known_values else "an exact solver minimises"
        cause = f'say what {what}, as in goal = "width", "depth" or "fill"'
        raise KeyFault(["graphs"], cause)
    return implied.pop()

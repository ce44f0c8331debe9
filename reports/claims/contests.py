"""Claims on a solver: how near it comes to the optimum, and how much it proves."""

from ..render.table import count_text
from ..stats.ranking import Standing, rank
from .baselines import mean_over
from .case import Case, Decision

_WRONG = "one of its answers or proofs is wrong"


def mean_ratio(case: Case) -> Decision:
    """Judge the mean ratio to the known values.

    The best of this run would not do: against that, a subject alone would always pass.
    """
    goal = case.experiment.goal
    bound = case.claim.mean_ratio
    assert goal and bound
    standings = rank([each for each in case.results if each.cell.graph.known is not None], goal)
    if standings and standings[0].count("wrong"):
        return case.decide(None, _WRONG)
    ratio = None
    if standings:
        ratio = standings[0].mean_ratio_to(lambda run: run.cell.graph.known or 0)
    if ratio is None:
        return case.decide(None, f"no graph that it answered has a known {goal}")
    count = len(standings[0].answered)
    evidence = f"its {goal} is {ratio:.3f} times the known one, {mean_over(count)}"
    return case.decide(ratio <= bound, evidence)


def solved(case: Case) -> Decision:
    standing = _standing(case)
    assert case.claim.solved
    if standing and standing.count("wrong"):
        return case.decide(False, _WRONG)
    if standing is None or not _has_run_on_all(standing, case):
        return case.decide(None, "it has not run on every instance")
    share = standing.solved / len(standing.entries)
    evidence = (
        f"it proved the least {case.experiment.goal} on {count_text(standing.solved)} of "
        f"{len(standing.entries)} instances, or {share:.1%}"
    )
    return case.decide(share >= case.claim.solved, evidence)


def bound_ratio(case: Case) -> Decision:
    standing = _standing(case)
    assert case.claim.bound_ratio
    if standing and standing.count("wrong"):
        return case.decide(False, _WRONG)
    if standing is None or not _has_run_on_all(standing, case) or standing.bound_ratio is None:
        return case.decide(None, "it gave no lower bound on some instances")
    evidence = (
        f"its lower bound is {standing.bound_ratio:.3f} times the best {case.experiment.goal}, "
        f"{mean_over(len(standing.entries))}"
    )
    return case.decide(standing.bound_ratio >= case.claim.bound_ratio, evidence)


def _standing(case: Case) -> Standing | None:
    """Rank it among all the solvers, since another's answer may refute its proof."""
    assert case.experiment.goal
    results = [each for each in case.others if case.claim.is_about(each.cell.graph)]
    for standing in rank(results, case.experiment.goal):
        if standing.entries[0].result.cell.subject.name == case.claim.subject:
            return standing
    return None


def _has_run_on_all(standing: Standing, case: Case) -> bool:
    """Tell whether it ran on each instance that is on this machine."""
    return sum(bool(entry.runs) for entry in standing.entries) == case.planned - len(case.absent)

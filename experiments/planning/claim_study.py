"""The study that judges one subject's claims, as `validate` asks for it."""

from typing import Any

from ...algorithms.errors import InputError
from ...harness.metrics import METRICS, Metric
from ...harness.model.study import Study
from ...harness.model.subject import Subject
from ...harness.plan.cell_metrics import can_take
from .options import study_from_options

USUAL_BUDGET = 30  # seconds of CPU time; a stated budget is wall time
_STEPS_A_SECOND = 3e6  # that the tracer counts


def claim_study(
    entry: dict[str, Any],
    families: list[str] | None,
    budget: float | None,
    seed: int,
    release: str | None = None,
) -> Study:
    """Plan for the claims in `entry`, or else for those that a built-in subject comes with."""
    # None stands for the usual families and a search, but an empty list is a mistake.
    if families == []:
        raise InputError("name at least one family")
    if budget is None:
        budget = USUAL_BUDGET
    if not 0 < budget <= 1e6:
        raise InputError(f"the budget must be above 0 seconds, not {budget}")
    if families and entry.get("graph_class"):
        raise InputError("--graph-class limits the search, which --family turns off; give one")
    # The meters depend on the subject, so that is first planned with all of them.
    shared: dict[str, Any] = {"seed": seed, "budget": budget, "search": not families}
    draft = study_from_options([entry], families or [], meters=list(METRICS), **shared)
    (subject,) = draft.subjects()
    if release and subject.options:
        subject = subject.model_copy(update={"options": [*subject.options, "--release", release]})
    # A stated bound replaces both of a built-in's own, so only what was asked is judged.
    if entry.get("claim") or entry.get("space"):
        subject = subject.model_copy(update={key: entry.get(key) for key in ("claim", "space")})
    if not subject.claim and not subject.space:
        raise InputError(f"{subject.name}: give the bound to judge, as in --claim 'n+m'")
    # Where a program cannot be counted, it takes a long run to show a violation.
    budget_share_of_a_call = 0.6 if subject.target.is_a_process else 1 / 3
    study = study_from_options(
        [entry],
        families or [],
        meters=[name for name, metric in METRICS.items() if _is_evidence(metric, subject)],
        time_limit=max(budget * budget_share_of_a_call, 5.0),
        step_limit=round(max(budget, 3) * _STEPS_A_SECOND),
        rounds=1,
        values=1,
        **shared,
    )
    experiment = study.experiments[0].model_copy(update={"subjects": [subject]})
    return study.model_copy(update={"experiments": [experiment]})


def _is_evidence(metric: Metric, subject: Subject) -> bool:
    """Tell whether the metric is worth taking for the subject's claims."""
    if not can_take(metric, subject):
        return False
    if metric.is_emulated and subject.target.has_counting_build:  # its steps say the same
        return False
    if metric.resource == "space":
        # Memory can refute a claim on time too, but the peak of a process is too coarse for that.
        return bool(subject.space) or not subject.target.is_a_process
    return metric.resource == "time" and bool(subject.claim)

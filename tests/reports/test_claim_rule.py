"""The stop rule of rising sizes, with the strategy that asks it."""

import pytest
from scripted import Script, scripted

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.failures import CellFailure
from chordalbench.harness.meters.instructions import Instructions
from chordalbench.harness.metrics import STEPS, TIME
from chordalbench.harness.plan.passes import rising_series
from chordalbench.harness.schedule.rising_sizes import measure_rising_sizes
from chordalbench.harness.worker.messages import Open
from chordalbench.reports.complexity.stopping import ClaimRule
from chordalbench.reports.complexity.verdicts import verdicts_of


def risen(script, claim="n", families=("mine:make",), budget=30, meters=("steps",), **settings):
    subject = {"function": "mine:f", "claim": claim}
    study = study_from_options([subject], families, meters=list(meters), budget=budget, **settings)
    run, scheduler = scripted(study, script)
    measure_rising_sizes(scheduler, rising_series(study.cells()), ClaimRule())
    return run, scheduler


def largest(run):
    return max(attempt.sizes["n"] for attempt in run.attempts if attempt.values)


def ends(run):
    return [attempt.cause for attempt in run.attempts if attempt.status == "skipped"]


def outcomes(run):
    return [verdict.outcome for verdict in verdicts_of(run)]


def test_a_true_claim_is_followed_to_the_first_large_input():
    run, _ = risen(Script(lambda call: 3 * call.n))
    assert (outcomes(run), largest(run), ends(run)) == (["holds"], 32_768, ["enough"])


def test_a_violation_is_followed_until_its_cost_is_large_and_then_profiled():
    run, _ = risen(Script(lambda call: call.n**2))
    assert (outcomes(run), largest(run), ends(run)) == (["violated"], 724, ["enough"])
    profiles = ClaimRule().wanted_profiles(run.manifest.study.cells(), run.records)
    sizes = [cell.graph.n for cell, _, _ in profiles]
    assert {metric for _, metric, _ in profiles} == {STEPS}
    assert len(sizes) >= 2 and sizes[-1] >= 7 * sizes[-2]


def test_a_claim_that_holds_needs_no_profile():
    run, _ = risen(Script())
    assert ClaimRule().wanted_profiles(run.manifest.study.cells(), run.records) == []


def test_one_familys_violation_ends_the_others():
    run, _ = risen(Script(lambda call: call.n**2), families=("mine:first", "mine:second"))
    assert outcomes(run) == ["violated", "inconclusive"]
    assert not any(attempt.values for attempt in run.attempts if "second" in attempt.cell)


def test_a_count_that_violates_the_claim_spares_the_timing():
    run, _ = risen(Script(lambda call: call.n**2), meters=("steps", "time"))
    (series,) = rising_series(run.manifest.study.cells())
    assert not ClaimRule().wants_more(TIME, series, [series], run.records)
    assert not any(attempt.values for attempt in run.attempts if attempt.meter == "time")


def test_without_a_claim_only_the_size_limit_ends_a_series():
    run, _ = risen(Script(), claim=None)
    assert largest(run) == 2**20


@pytest.mark.parametrize("budget", [1, 3, 10])
def test_no_size_is_begun_that_would_not_fit_into_the_budget(budget):
    run, scheduler = risen(Script(takes=lambda call: call.n / 1000), budget=budget)
    assert (outcomes(run), ends(run)) == (["inconclusive"], ["budget"])
    assert budget / 2 < scheduler.budget.now() <= scheduler.budget.deadline < budget + 0.01


@pytest.mark.parametrize(("seconds", "status"), [(0.01, "timeout"), (1, "skipped")])
def test_a_sudden_hang_is_a_failure_and_a_gradual_one_is_not(seconds, status):
    def takes(call):
        if call.n > 50:
            raise CellFailure("timeout", "over the limit")
        return seconds

    run, _ = risen(Script(takes=takes), time_limit=10)
    assert run.attempts[-1].status == status


def test_no_answer_is_checked_under_the_emulator(monkeypatch):
    monkeypatch.setattr(Instructions, "missing", lambda self: None)
    monkeypatch.setattr(Instructions, "complete", lambda self, reading: reading)

    class OnlyTheEmulator:
        def wants_more(self, metric, series, rivals, attempts):
            return metric.is_emulated and not attempts.of(wanted)

    meters = ["steps", "instructions"]
    study = study_from_options([{"function": "mine:f"}], ["mine:make"], meters=meters, budget=30)
    wanted = next(cell for cell in study.cells() if cell.graph.n == 256)
    script = Script()
    _, scheduler = scripted(study, script)
    measure_rising_sizes(scheduler, rising_series(study.cells()), OnlyTheEmulator())
    opened = [(worker.metric, each) for worker, each in script.requests if isinstance(each, Open)]
    assert {metric for metric, _ in opened} == {"steps", "instructions"}
    assert {metric for metric, request in opened if request.checks} == {"steps"}

"""The stop rule of a comparison, with the strategy that asks it."""

import itertools
from collections import Counter

import pytest
from scripted import FAMILY, Script, scripted

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.failures import CellFailure
from chordalbench.harness.metrics import METRICS, PHASE_METRICS
from chordalbench.harness.schedule.paired_rounds import measure_pair
from chordalbench.reports.changes.pairs import Pair
from chordalbench.reports.changes.stopping import ChangeRule

OLD = {"time": 0.001, "memory": 100_000, "steps": 1000}


def changed(swing=0.0, takes=0.01, **factors):
    """The new side's figures are these factors of the old. Its time swings from round to round."""
    signs = itertools.cycle([1, -1])
    sign = 0

    def on_opening(call):
        nonlocal sign
        if call.phase == "first" or call.metric == "kept":
            return 0
        if (call.metric, call.side) == ("time", "new"):
            sign = next(signs)
        return takes

    def figure(call):
        if call.side == "old":
            return OLD[call.metric]
        noise = 1 + sign * swing if call.metric == "time" else 1
        return OLD[call.metric] * factors.get(call.metric, 1) * noise

    return Script(figure, on_opening)


def compared(script, seconds=1000, settings=None, meters=METRICS, **rule):
    """The verdict, and how often each meter was tried on the new side."""
    study = study_from_options(
        [{"function": "mine:f"}],
        [FAMILY],
        [20],
        is_paired=True,
        meters=["time", "memory"],
        values=2,
        **settings or {},
    )
    run, scheduler = scripted(study, script, sides=("old", "new"))
    measure_pair(scheduler, study.cells(), seconds, ChangeRule(Pair(run), **rule))
    rounds = {(each.meter, each.round) for each in run.attempts if each.side == "new"}
    tried = Counter(meter for meter, _ in rounds if meter in meters)
    return Pair(run).change(study.cells()[0]).verdict, tried


pytestmark = pytest.mark.usefixtures("without_valgrind")


@pytest.mark.parametrize(
    ("script", "verdict", "tried"),
    [
        ({}, "unchanged", {"time": 5, "memory": 1, "steps": 1}),
        ({"time": 1.2, "steps": 1.2}, "regressed", {"time": 5, "memory": 1, "steps": 1}),
        ({"time": 10, "steps": 10}, "regressed", {"time": 2, "memory": 1, "steps": 1}),
        ({"memory": 1.5}, "regressed", {"time": 5, "memory": 3, "steps": 1}),
        ({"steps": 2}, "inconclusive", {"time": 5, "memory": 1, "steps": 1, "instructions": 1}),
    ],
)
def test_it_stops_at_the_first_look_that_is_clear(script, verdict, tried):
    assert compared(changed(**script)) == (verdict, tried)


def test_noise_that_a_few_rounds_will_settle_starts_no_emulator():
    verdict, tried = compared(changed(swing=0.025))
    assert (verdict, tried["time"], tried["instructions"]) == ("unchanged", 8, 0)


def test_more_noise_calls_for_the_counts_and_steps_can_convict():
    verdict, tried = compared(changed(swing=0.3, time=1.3, steps=1.3))
    assert (verdict, tried["time"], tried["instructions"]) == ("regressed", 5, 1)


@pytest.mark.parametrize(("seconds", "rounds"), [(0, 2), (9, 4), (1e6, 59)])
def test_the_budget_or_the_last_round_ends_what_noise_keeps_open(seconds, rounds):
    verdict, tried = compared(changed(swing=0.4, takes=1), seconds)
    assert (verdict, tried["time"]) == ("inconclusive", rounds)


@pytest.mark.parametrize(
    ("call_seconds", "swing", "outcome"),
    [
        (0.001, 0.04, ("inconclusive", 2, 1)),
        (0.1, 0.04, ("unchanged", 12, 0)),
        (0.02, 0.4, ("inconclusive", 11, 1)),
        (100, 0.04, ("inconclusive", 2, 0)),
    ],
)
def test_a_slow_call_is_timed_for_as_long_as_its_count_would_take(
    monkeypatch, call_seconds, swing, outcome
):
    monkeypatch.setitem(OLD, "time", call_seconds)
    verdict, tried = compared(changed(swing=swing, takes=1), seconds=2)
    assert (verdict, tried["time"], tried["instructions"]) == outcome


@pytest.mark.parametrize(("call_seconds", "counts"), [(0.001, 1), (0.1, 0)])
def test_a_slow_call_whose_time_will_be_clear_at_a_later_look_is_not_counted(
    monkeypatch, call_seconds, counts
):
    monkeypatch.setitem(OLD, "time", call_seconds)
    verdict, tried = compared(changed(swing=0.06))
    assert (verdict, tried["instructions"]) == ("unchanged", counts)


def test_a_slow_call_that_time_will_never_decide_is_counted_at_the_first_look(monkeypatch):
    monkeypatch.setitem(OLD, "time", 0.1)
    verdict, tried = compared(changed(swing=0.3, time=1.3, steps=1.3))
    assert (verdict, tried["time"], tried["instructions"]) == ("regressed", 5, 1)


def test_a_studys_rounds_are_taken_whatever_the_budget_and_the_figures():
    _, tried = compared(changed(time=10, steps=10), seconds=0, settings={"rounds": 7})
    assert tried["time"] == 7


def test_a_history_stops_no_sooner_for_a_gross_change_and_takes_every_count():
    _, tried = compared(changed(time=10, steps=10), is_for_history=True)
    assert (tried["time"], tried["steps"], tried["instructions"]) == (5, 1, 1)


def test_bisect_measures_only_the_resource_that_regressed():
    assert compared(changed(memory=2), only={"space"}) == ("regressed", {"memory": 3})


def test_a_side_that_fails_ends_the_cell_at_once():
    def takes(call):
        if call.side == "new":
            raise CellFailure("crashed", "it broke")
        return 0.01

    assert compared(Script(takes=takes)) == ("regressed", {"time": 1, "memory": 1, "steps": 1})


def in_phases(phase, old, new):
    """The verdict, and the rounds of start-up and kept memory. A side's figures come in turn."""
    figures = {"old": itertools.cycle(old), "new": itertools.cycle(new)}
    script = changed()
    setattr(script, phase, lambda call: next(figures[call.side]))
    verdict, tried = compared(script, meters=PHASE_METRICS)
    return verdict, tried[phase]


@pytest.mark.parametrize(
    ("old", "new", "outcome"),
    [
        ([0.001], [0.02], ("unchanged", 1)),
        ([0.001], [0.2, 0.21], ("regressed", 2)),
        ([0.2, 0.21], [0.001], ("improved", 2)),
        ([0.3, 0.31], [0.32, 0.31], ("unchanged", 2)),
        ([1.0], [1.06, 1.07], ("unchanged", 2)),
        ([0.2], [0.01, 0.6], ("inconclusive", 16)),
    ],
)
def test_a_start_up_is_sampled_until_it_is_clear_of_its_floor(old, new, outcome):
    assert in_phases("startup", old, new) == outcome


@pytest.mark.parametrize(
    ("old", "new", "outcome"),
    [
        ([0], [16], ("unchanged", 1)),
        ([300], [340], ("unchanged", 1)),
        ([0], [300], ("regressed", 2)),
        ([0], [300, 0], ("unchanged", 2)),
        ([300], [0], ("improved", 2)),
    ],
)
def test_kept_memory_is_followed_where_the_versions_differ(old, new, outcome):
    assert in_phases("kept", old, new) == outcome


@pytest.mark.parametrize("deadline", [0.5, 2.5, 4.5, 30])
def test_nothing_is_measured_after_the_deadline_and_what_is_missing_gives_no_pass(deadline):
    study = study_from_options([{"function": "mine:f"}], [FAMILY], [20, 40], is_paired=True)
    run, scheduler = scripted(study, changed(swing=0.4, takes=1), sides=("old", "new"))
    scheduler.budget.deadline = deadline
    measure_pair(scheduler, study.cells(), 1000, ChangeRule(Pair(run)))
    assert scheduler.budget.now() <= deadline + 2  # a scripted worker cannot be cut short
    changes = Pair(run).comparison().changes
    assert all(change.verdict == "inconclusive" and change.reasons for change in changes)

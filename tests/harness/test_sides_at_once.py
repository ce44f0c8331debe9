import threading
from types import SimpleNamespace

import pytest

from chordalbench.harness.schedule import sides_at_once
from chordalbench.harness.schedule.sides_at_once import on_each_side
from chordalbench.harness.worker.budget import Budget


def sides(may_run_beside_others):
    return [
        SimpleNamespace(name=name, may_run_beside_others=may_run_beside_others)
        for name in ("old", "new")
    ]


@pytest.fixture(autouse=True)
def two_cpus(monkeypatch):
    monkeypatch.setattr(sides_at_once, "usable_cpus", lambda: 2)


def test_both_sides_of_a_benchmark_are_counted_at_the_same_time():
    meeting = threading.Barrier(2, timeout=60)
    places = []
    on_each_side(sides(True), lambda each: places.append(meeting.wait()), Budget())
    assert sorted(places) == [0, 1]


@pytest.mark.parametrize(("may_share", "cpus"), [(False, 2), (True, 1)])
def test_any_other_measurement_is_taken_in_turn(monkeypatch, may_share, cpus):
    monkeypatch.setattr(sides_at_once, "usable_cpus", lambda: cpus)
    threads = []
    on_each_side(sides(may_share), lambda each: threads.append(threading.get_ident()), Budget())
    assert threads == [threading.get_ident()] * 2


def test_an_interruption_on_one_side_ends_the_wait_of_the_other():
    budget = Budget()

    def step(each):
        if each.name == "new":
            raise KeyboardInterrupt
        while budget.left > 0:  # as a worker's parent waits
            threading.Event().wait(0.01)

    with pytest.raises(KeyboardInterrupt):
        on_each_side(sides(True), step, budget)
    assert budget.left > 0

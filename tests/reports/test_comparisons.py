import random

import pytest
from synthetic import results_from

from chordalbench.harness.meters import QUALITY
from chordalbench.reports.changes.change_points import Point, find_change_points, find_open_points
from chordalbench.reports.changes.comparisons import Comparison
from chordalbench.reports.changes.growth import mark_growth
from chordalbench.reports.changes.rule import LOOKS, compare_cell
from chordalbench.reports.results import Result
from chordalbench.reports.views.comparison import comparison_table


def side(time=1.0, memory=1e5, noise=0.01, seed=0, rounds=8):
    return results_from(
        [100], noise=noise, seed=seed, rounds=rounds, time=lambda n: time, memory=lambda n: memory
    )[0]


@pytest.mark.parametrize(
    ("new", "verdict"),
    [
        ({}, "unchanged"),
        ({"time": 1.1}, "regressed"),
        ({"time": 0.9}, "improved"),
        ({"time": 1.05}, "inconclusive"),
        ({"noise": 0.2}, "inconclusive"),
        ({"memory": 1.1e5}, "regressed"),
        ({"time": 0.5, "memory": 2e5}, "regressed"),
    ],
)
def test_verdicts(new, verdict):
    assert compare_cell("cell", side(), side(seed=1, **new), 0.05, 1).verdict == verdict


def test_looking_again_and_again_does_not_raise_false_alarms():
    def ever_regresses(seed):
        pairs = (
            (
                side(noise=0.05, seed=seed, rounds=k),
                side(1.05, noise=0.05, seed=-seed - 1000, rounds=k),
            )
            for k in LOOKS
        )
        return any(compare_cell("cell", *pair, 0.05, 1).verdict == "regressed" for pair in pairs)

    assert sum(map(ever_regresses, range(100))) <= 5  # a change exactly at the threshold


def test_more_cells_widen_the_interval():
    few, many = (compare_cell("cell", side(), side(seed=1), 0.05, cells).time for cells in (1, 100))
    assert many.high - many.low > 1.5 * (few.high - few.low)


def test_separate_runs_allow_for_drift_and_for_other_graphs():
    verdicts = [
        compare_cell("cell", side(), side(time, seed=1), 0.05, 1, False).verdict
        for time in (1, 1.15, 1.5)
    ]
    assert verdicts == ["unchanged", "inconclusive", "regressed"]
    other = compare_cell("cell", side(), results_from([200], time=lambda n: 9)[0], 0.05, 1, False)
    assert (other.verdict, other.time) == ("inconclusive", None)
    assert [
        compare_cell("cell", *pair, 0.05, 1).verdict for pair in ((None, side()), (side(), None))
    ] == ["new", "removed"]


@pytest.mark.parametrize(
    ("steps", "is_worse"), [(lambda n: n * n / 50, True), (lambda n: 3 * n, False)]
)
def test_a_worse_growth_class_is_not_a_constant_factor(steps, is_worse):
    sizes = [100, 400, 1600]
    pairs = zip(
        results_from(sizes, steps=lambda n: n), results_from(sizes, steps=steps), strict=True
    )
    changes = [compare_cell("cell", *pair, 0.05, 3) for pair in pairs]
    mark_growth(changes, 0.05)
    assert bool(changes[-1].growth) == is_worse


def test_change_points_show_steps_and_slow_drift():
    times = [1, 1, 1.3, 1.3, 1.32, 1.34, 1.36, 1.39, 1.39]
    points = [
        Point(str(i), side(time, 2e5 if i == 8 else 1e5, 0.003, i), side(noise=0.003, seed=99 + i))
        for i, time in enumerate(times)
    ]
    found = [
        (each.commit, each.what, each.kind) for each in find_change_points(points, 0.05, 0.005)
    ]
    assert found == [("2", "time", "step"), ("7", "time", "drift"), ("8", "memory", "step")]


def counted(time, noise, seed, rounds=5, **counts):
    costs = {meter: (lambda n, count=count: count) for meter, count in counts.items()}
    return results_from([100], noise=noise, seed=seed, rounds=rounds, time=lambda n: time, **costs)[
        0
    ]


@pytest.mark.parametrize(
    ("time", "noise", "counts", "verdict", "by"),
    [
        (1.03, 0.02, {"instructions": 1.03e6}, "regressed", "instructions"),
        (1.0, 0.02, {"instructions": 1e6}, "unchanged", "instructions"),
        (1.0, 0.001, {"instructions": 1.1e6}, "unchanged", "time"),
        (1.5, 0.3, {"instructions": 1e6}, "inconclusive", None),  # it may wait, or miss caches
        (1.0, 0.02, {"steps": 1e6}, "inconclusive", None),  # lines miss native work
        (1.1, 0.1, {"steps": 1.1e6}, "regressed", "steps"),
    ],
)
def test_counts_settle_what_noise_leaves_open(time, noise, counts, verdict, by):
    old = counted(1.0, noise, 0, **dict.fromkeys(counts, 1e6))
    answer = compare_cell("cell", old, counted(time, noise, 1, **counts), 0.02, 1).as_json()
    assert (answer["verdict"], answer["speed_decided_by"]) == (verdict, by)


def test_a_huge_change_needs_two_rounds_and_shows_no_empty_interval():
    change = compare_cell(
        "cell", side(48, noise=0.3, rounds=2), side(noise=0.3, seed=1, rounds=2), 0.05, 1
    )
    assert (change.verdict, change.as_json()["time_ratio"]["high"]) == ("improved", None)


def test_meters_that_contradict_each_other_give_no_pass():
    change = compare_cell(
        "cell", counted(1, 0.001, 0, steps=505), counted(1, 0.001, 1, steps=251004), 0.05, 1
    )
    assert change.verdict == "inconclusive" and "contradict" in change.reasons[0]


def test_counts_of_different_kinds_are_not_compared():
    (old,), (new,) = (results_from([100], steps=lambda n, k=k: k) for k in (100, 900))
    old.samples[0] = old.samples[0].model_copy(update={"method": "lines, with the JIT off"})
    change = compare_cell("cell", Result(old.cell, old.samples), new, 0.05, 1)
    assert change.verdict == "inconclusive" and "counted in different ways" in change.reasons[0]
    assert "900" not in comparison_table(Comparison("old", "new", 0.05, [change])).markdown()


def test_the_deciding_reason_comes_first():
    change = compare_cell("cell", side(), side(memory=2e5, noise=0.2, seed=1), 0.05, 1)
    assert change.reasons[0] == "more memory" and "noise hides" in change.reasons[1]


def test_history_leaves_a_noisy_slowdown_open():
    points = [
        Point(
            str(i), side(time, noise=0.4, seed=i, rounds=4), side(noise=0.4, seed=9 + i, rounds=4)
        )
        for i, time in enumerate([1, 1.5])
    ]
    assert not find_change_points(points, 0.05, 0.025)
    assert "noise hides" in find_open_points(points, 0.05, 0.025)["1"]


def test_quality_must_differ_by_more_than_a_subjects_own_scatter():
    fill, rng = QUALITY.figures[0], random.Random(2)

    def verdicts(mean):
        draws = ([[rng.gauss(m, 100) for _ in range(8)] for m in (1000, mean)] for _ in range(200))
        return [fill.compare(old, new, 0.05) for old, new in draws].count("regressed")

    assert verdicts(1000) <= 1 and verdicts(1500) == 200
    assert [fill.compare([100], [new], 0.05) for new in (104, 106)] == ["unchanged", "regressed"]

import pytest
from synthetic import results_from

from chordalbench.reports.changes.change_points import Point, find_change_points
from chordalbench.reports.changes.growth import mark_growth
from chordalbench.reports.changes.rule import LOOKS, compare_cell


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

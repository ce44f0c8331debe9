import random

import pytest
from synthetic import results_from

from chordalbench.harness.metrics import QUALITY
from chordalbench.reports.changes.change_points import Point, find_change_points, find_open_points
from chordalbench.reports.changes.comparisons import Comparison
from chordalbench.reports.changes.growth import mark_growth
from chordalbench.reports.changes.pairs import profilers_for
from chordalbench.reports.changes.rule import compare_cell
from chordalbench.reports.changes.speed import LOOKS, settles_in_time
from chordalbench.reports.results import Result
from chordalbench.reports.views.comparison import comparison_markdown, comparison_table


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
        (1.0, 0.001, {"instructions": 1.01e6}, "unchanged", "time"),
        (1.0, 0.012, {"instructions": 1.04e6}, "inconclusive", None),  # the heap may differ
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


@pytest.mark.parametrize(
    ("time", "noise", "counts", "verdict"),
    [
        (1, 0.001, {"steps": (505, 251_004)}, "inconclusive"),
        (1, 0.001, {"steps": (1000, 1100)}, "inconclusive"),
        (1, 0.001, {"instructions": (7.6e6, 98e6)}, "inconclusive"),
        (1, 0.001, {"instructions": (1e6, 1.1e6)}, "inconclusive"),
        (1, 0.001, {"instructions": (98e6, 7.6e6)}, "inconclusive"),
        (0.5, 0.001, {"instructions": (1e6, 2e6)}, "inconclusive"),
        (None, 0, {"instructions": (1e6, 1e6), "steps": (500, 500_000)}, "inconclusive"),
        (1, 0.05, {"instructions": (1e6, 1e6), "steps": (500, 500_000)}, "inconclusive"),
        (1, 0.001, {"instructions": (1e6, 0.9e6)}, "unchanged"),
        (1, 0.001, {"instructions": (1e6, 1e6), "steps": (10_000, 13_000)}, "unchanged"),
        (0.01, 0.001, {"instructions": (1e8, 1e6), "steps": (3, 2000)}, "improved"),
    ],
)
def test_meters_that_contradict_each_other_give_no_pass(time, noise, counts, verdict):
    old, new = (
        counted(seconds, noise, index, **{meter: both[index] for meter, both in counts.items()})
        for index, seconds in enumerate((time and 1, time))
    )
    change = compare_cell("cell", old, new, 0.05, 1)
    assert change.verdict == verdict
    if verdict == "inconclusive":
        (reason,) = change.reasons
        assert "contradict" in reason and f"{list(counts)[-1]} " in reason


def test_counts_of_different_kinds_are_not_compared():
    (old,), (new,) = (results_from([100], steps=lambda n, k=k: k) for k in (100, 900))
    old.attempts[0] = old.attempts[0].model_copy(update={"method": "lines, with the JIT off"})
    change = compare_cell("cell", Result(old.cell, old.attempts), new, 0.05, 1)
    assert change.verdict == "inconclusive" and "counted in different ways" in change.reasons[0]
    assert "900" not in comparison_table(Comparison("old", "new", 0.05, [change])).markdown()


@pytest.mark.parametrize(
    ("new", "reasons"),
    [
        ({"memory": 2e5, "noise": 0.2}, ["more memory"]),
        ({"memory": 2e5, "time": 0.5}, ["more memory"]),
        ({"memory": 9e5, "time": 1.2}, ["more memory", "slower"]),
        ({"memory": 1.2e5, "time": 3}, ["slower", "more memory"]),
    ],
)
def test_a_verdict_gives_its_deciding_reason_first_and_none_against_it(new, reasons):
    change = compare_cell("cell", side(), side(seed=1, **new), 0.05, 1)
    assert change.reasons == reasons
    explained_by = [meter.resource for meter, _ in profilers_for(change, 0.05)]
    assert explained_by == ["time" if reason == "slower" else "space" for reason in reasons]


@pytest.mark.parametrize(("power", "most", "least"), [(1, 0, 0), (2, 100, 90)])
def test_noise_makes_no_worse_growth_class(power, most, least):
    def is_marked(seed):
        old, new = (
            results_from([200, 500, 1000], noise=noise, seed=seed + offset, rounds=5, time=cost)
            for offset, cost in ((0, lambda n: n), (500, lambda n: n**power))
        )
        changes = [compare_cell("", *both, 0.05, 1) for both in zip(old, new, strict=True)]
        mark_growth(changes, 0.05)
        return bool(changes[-1].growth)

    noise = 0.6 if power == 1 else 0.15
    assert least <= sum(map(is_marked, range(100))) <= most


def busy_points(times, instructions, seed):
    return [
        Point(
            str(index),
            counted(time, 0.08, 10 * seed + index, instructions=count),
            counted(1, 0.08, 10 * seed + 5 + index, instructions=instructions[0]),
        )
        for index, (time, count) in enumerate(zip(times, instructions, strict=True))
    ]


def test_history_names_each_figures_meter():
    (found,) = find_change_points(busy_points([1, 1.18], [1e6, 1.38e6], 1), 0.05, 0.001)
    assert (found.what, found.decided_by, found.is_worse) == ("time", "instructions", True)
    assert found.ratio == pytest.approx(1.18, abs=0.1) and found.ratios["instructions"] == 1.38


def test_equal_instructions_settle_a_commit_on_a_busy_cpu():
    trials = (busy_points([1, 1], [1e6, 1.0003e6], seed) for seed in range(100))
    assert sum(bool(find_open_points(points, 0.05, 0.005)) for points in trials) <= 10
    trials = (busy_points([1, 1.3], [1e6, 1e6], seed) for seed in range(100))
    passed = [
        not (find_open_points(points, 0.05, 0.005) or find_change_points(points, 0.05, 0.005))
        for points in trials
    ]
    assert sum(passed) <= 2


def test_history_leaves_a_noisy_slowdown_open():
    points = [
        Point(
            str(i), side(time, noise=0.4, seed=i, rounds=4), side(noise=0.4, seed=9 + i, rounds=4)
        )
        for i, time in enumerate([1, 1.5])
    ]
    assert not find_change_points(points, 0.05, 0.025)
    assert "vary too much" in find_open_points(points, 0.05, 0.025)["1"]


def test_quality_must_differ_by_more_than_a_subjects_own_scatter():
    fill, rng = QUALITY.figures[0], random.Random(2)

    def verdicts(mean):
        draws = ([[rng.gauss(m, 100) for _ in range(8)] for m in (1000, mean)] for _ in range(200))
        return [fill.compare(old, new, 0.05) for old, new in draws].count("regressed")

    assert verdicts(1000) <= 1 and verdicts(1500) == 200
    assert [fill.compare([100], [new], 0.05) for new in (104, 106)] == ["unchanged", "regressed"]


@pytest.mark.parametrize(
    ("level", "scatter", "settles"), [(0, 0.01, True), (0, 0.04, False), (0.05, 0.01, False)]
)
def test_time_is_given_more_rounds_only_where_they_would_settle_it(level, scatter, settles):
    logs = [level + scatter * each for each in (-1, 1, 0, -1, 1)]
    assert settles_in_time(logs, 0.05, 50, may_wait=False) == settles


def test_a_leak_in_linear_code_is_explained_by_memory_alone():
    old, new = (
        results_from([200, 500, 1000], noise=0.3, seed=seed, time=lambda n: n, memory=memory)
        for seed, memory in enumerate([lambda n: 2000, lambda n: 240 * n])
    )
    changes = [compare_cell("", *both, 0.05, 1) for both in zip(old, new, strict=True)]
    mark_growth(changes, 0.05)
    assert changes[-1].reasons == [
        "more memory",
        "memory grows as (n+m)^1.00, and did not grow before",
    ]


def test_a_summary_of_many_cells_has_those_that_differ_and_the_worst_first():
    times = {"faster": 0.5, "slower": 1.5, "slowest": 3} | {f"same{k}": 1 for k in range(30)}
    changes = [compare_cell(name, side(), side(times[name], seed=1), 0.05, 1) for name in times]
    text = comparison_markdown(Comparison("old", "new", 0.05, changes))
    names = [line.split()[1] for line in text.splitlines() if line.startswith("| ")]
    assert names[2:] == ["slowest", "slower", "faster"] and "30 that are left out" in text

"""The judge on curves of known growth: measured ones, and formulas with scatter."""

from collections import Counter
from math import log2

import pytest
from recorded import lines, replay
from synthetic import results_from

from chordalbench.harness.model.sizes import RISING_SIZES
from chordalbench.reports.complexity.verdicts import judge_all

SIZES = [n for n in RISING_SIZES if n <= 32768]
BOUNDED = [
    (lambda n: 50 * n + 30, "n"),
    (lambda n: 3000 + 20 * n, "n"),
    (lambda n: 50 * n - 90 * n**0.5, "n"),
    (lambda n: 90 * n - 90 * n / log2(n), "n"),
    (lambda n: 10 * n * (log2(n) - 1), "n log n"),
    (lambda n: 50 * n, "n^2"),
]
UNBOUNDED = [
    (lambda n: 10 * n * log2(n), "n"),
    (lambda n: 10 * n * max(log2(n / 12), 0.1), "n"),
    (lambda n: n * log2(n) ** 2, "n log n"),
    (lambda n: 10 * n**1.1, "n"),
    (lambda n: 10 * n + n * n / 1000, "n"),
    (lambda n: 100 * n + n * n / 100, "n log n"),
]


def recorded_outcomes(name):
    """By function and truth, those that the replay does not give."""
    outcomes = {
        (line["function"], truth): replay(line, line[truth]).outcome
        for line in lines(name)
        for truth in ("holds", "violated")
        if truth in line
    }
    return {key: found for key, found in outcomes.items() if found != key[1]}, len(outcomes)


@pytest.mark.parametrize("name", ["known", "seen", "scored"])
def test_recorded_curves_get_no_wrong_verdict_and_few_open_ones(name):
    misses, claims = recorded_outcomes(name)
    assert set(misses.values()) <= {"inconclusive"}, misses
    assert len(misses) <= 0.05 * claims and claims >= 58, misses


def verdict_on(cost, claim, scatter, seed):
    return judge_all(results_from(SIZES, claim, scatter=scatter, seed=seed, steps=cost))[0]


@pytest.mark.parametrize(("scatter", "most_open"), [(0, 0), (0.01, 0.1), (0.05, 0.3)])
def test_formulas_get_no_wrong_verdict_however_they_scatter(scatter, most_open):
    tally = Counter()
    for truth, cases in (("holds", BOUNDED), ("violated", UNBOUNDED)):
        for cost, claim in cases:
            for seed in range(16 if scatter else 1):
                outcome = verdict_on(cost, claim, scatter, seed).outcome
                tally[{truth: "right", "inconclusive": "open"}.get(outcome, "wrong")] += 1
    assert not tally["wrong"] and tally["open"] <= most_open * tally.total(), tally


@pytest.mark.parametrize(("scatter", "most"), [(0, 0.02), (0.002, 0.2), (0.01, 0.8)])
def test_a_logarithm_of_the_stated_share_is_detected_19_times_in_20(scatter, most):
    """The share is stated on one run, and tried on another with scatter of its own."""
    shares, detected = [], 0
    for seed in range(60 if scatter else 1):
        if share := verdict_on(lambda n: 50 * n, "n", scatter, seed).detectable_share:

            def cost(n, share=share):
                return 50 * n * (1 - share + share * log2(n) / log2(SIZES[-1]))

            shares.append(share)
            detected += verdict_on(cost, "n", scatter, 1000 + seed).outcome == "violated"
    assert detected >= 0.95 * len(shares) > 0
    assert sorted(shares)[len(shares) // 2] <= most

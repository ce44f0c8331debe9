import math

import numpy as np
import pytest
from scipy.stats import permutation_test

from chordalbench.reports.stats.paired_test import mean_difference


def p_value(differences):
    return permutation_test(
        (differences,), np.mean, permutation_type="samples", n_resamples=math.inf
    ).pvalue


@pytest.mark.parametrize("seed", range(6))
def test_the_interval_holds_the_shifts_that_scipys_sign_flip_test_accepts(seed):
    differences = np.random.default_rng(seed).exponential(size=7 + seed) - 0.5
    interval = mean_difference(differences, 0.05)
    assert interval.value == pytest.approx(differences.mean())
    for end, outwards in ((interval.low, -1e-6), (interval.high, 1e-6)):
        assert p_value(differences - end - outwards) <= 0.05 < p_value(differences - end + outwards)


@pytest.mark.parametrize("ties", [0, 8, 40])
def test_five_wins_prove_nothing_and_six_do(ties):
    assert mean_difference([3, 1, 4, 1, 5] + [0] * ties, 0.05).low <= 0
    assert mean_difference([3, 1, 4, 1, 5, 9] + [0] * ties, 0.05).low > 0


def test_equal_solvers_are_seldom_told_apart_though_their_scores_are_far_from_normal():
    random = np.random.default_rng(1)
    alarms = 0
    for _ in range(200):
        first, second = random.choice([0, 95, 100], (2, 20), p=[0.1, 0.2, 0.7])
        interval = mean_difference(first - second, 0.05)
        alarms += interval.low > 0 or interval.high < 0
    assert alarms <= 15

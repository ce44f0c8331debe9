import numpy as np
import pytest
from scipy import stats
from synthetic import results_from

from chordalbench.experiments.planning.studies import load_study
from chordalbench.harness.model.presentation import Fit
from chordalbench.reports.stats import intervals
from chordalbench.reports.stats.fits import fit_series
from chordalbench.reports.stats.polynomials import benchmark_coefficient, fit_polynomials, supported

X = np.arange(100.0, 1001, 100)


@pytest.mark.parametrize(("model", "degree"), [("linear", 1), ("quadratic", 2), ("cubic", 3)])
def test_the_true_model_is_usually_the_supported_one(model, degree):
    noise = np.random.default_rng(1).normal(1, 0.03, (40, 10))
    picks = [supported(fit_polynomials(X, (3 + (X / 50) ** degree) * each)).model for each in noise]
    assert picks.count(model) >= 36


def test_coefficients_and_errors_agree_with_numpy():
    y = (5 + X**2) * np.random.default_rng(2).normal(1, 0.05, 10)
    expected, covariance = np.polyfit(X, y, 2, w=1 / y, cov=True)
    fit = fit_polynomials(X, y)["quadratic"]
    assert fit.coefficients == pytest.approx(expected[::-1])
    assert fit.errors == pytest.approx(np.sqrt(np.diag(covariance))[::-1])
    misses = [
        1
        - np.polyval(np.polyfit(np.delete(X, i), np.delete(y, i), 2, w=1 / np.delete(y, i)), X[i])
        / y[i]
        for i in range(1, 10)
    ]
    assert fit.held_out == pytest.approx(np.sqrt(np.mean(np.square(misses))))


def test_the_slides_times_give_the_slides_coefficients():
    rows = load_study("bonelli").experiments[0].published
    for part, printed in ((rows[:10], (3030.58, 0.17)), (rows[10:], (1056.85, 0.15))):
        found = benchmark_coefficient(
            [row.size for row in part], [row.mean_ms * 1e6 for row in part]
        )
        assert found == pytest.approx(printed, rel=0.002, abs=0.006)


def test_intervals_agree_with_scipy():
    a, b = np.random.default_rng(3).normal(0, [[1], [3]], (2, 10))
    for ours, theirs in (
        (intervals.mean(a), stats.ttest_1samp(a, 0)),
        (intervals.difference(a, b), stats.ttest_ind(b, a, equal_var=False)),
    ):
        assert (ours.low, ours.high) == pytest.approx(tuple(theirs.confidence_interval()))
    line = stats.linregress(X, a)
    assert intervals.slope(X, a).high == pytest.approx(
        line.slope + stats.t.ppf(0.975, 8) * line.stderr
    )


def test_noise_cannot_flip_a_model_that_steps_choose():
    sizes, models = list(range(100, 1001, 100)), set()
    for seed in range(20):
        results = results_from(
            sizes,
            noise=0.3,
            seed=seed,
            function="mcs",
            time=lambda n: n**2.4,
            steps=lambda n: n**3 + 90 * n * n,
        )
        models.add(fit_series(Fit(subject="mcs", x="n"), results)[0].supported)
    assert models == {"cubic"}


@pytest.mark.parametrize(
    ("cost", "model"),
    [
        (lambda n: 10 * n + 900 * n**0.5, "linear"),  # a cubic follows the bend better
        (lambda n: 900 * n**0.5, "less than linear"),
        (lambda n: 10**8 + n, "linear"),
        (lambda n: n**1.5, "quadratic"),
    ],
)
def test_a_downward_bend_is_no_higher_degree(cost, model):
    results = results_from([5000 * step**2 for step in range(1, 11)], memory=cost)
    fit = Fit(subject="mine:function", meter="memory", x="n")
    assert fit_series(fit, results)[0].supported.replace("cubic", "quadratic") == model

from math import log2

import pytest
from synthetic import results_from

from chordalbench.harness.model.plan import RISING_SIZES
from chordalbench.reports.complexity.verdicts import judge_all

SIZES = RISING_SIZES[:28]


def linear_time(n):
    return 1e-6 + 1e-8 * n


def judge(claim="n", sizes=SIZES, **costs):
    return judge_all(results_from(sizes, claim, noise=0.05, **costs))[-1]


@pytest.mark.parametrize(
    ("steps", "claim", "wording"),
    [
        (lambda n: 5 * n + 3, "n", "holds"),
        (lambda n: 10**6 + n, "n", "holds"),
        (lambda n: 5 * n - 9 * n**0.5, "n", "holds"),
        (lambda n: 5 * n, "n^2", "holds, not tight"),
        (lambda n: n * log2(n), "n log n", "holds"),
        (lambda n: n * log2(n) + 5 * n, "n", "violated"),
        (lambda n: 10**7 + n * log2(n), "n", "violated"),
        (lambda n: n + n * n / 10**5, "n", "violated"),
    ],
)
def test_steps_settle_small_gaps(steps, claim, wording):
    assert judge(claim, steps=steps, time=linear_time).wording == wording


def test_caches_do_not_convict_a_linear_algorithm():
    verdict = judge(sizes=RISING_SIZES[:32], steps=lambda n: 30 * n, time=lambda n: 1e-8 * n**1.27)
    assert (verdict.outcome, verdict.basis) == ("holds", "steps and time")


def test_work_hidden_from_the_count_is_caught():
    verdict = judge(steps=lambda n: 3 * n, time=lambda n: 1e-7 * n + 1e-10 * n * n)
    assert (verdict.outcome, verdict.evidence[0].best_bound) == ("violated", "n^2")
    assert verdict.evidence[0].exponent.low < 2 < verdict.evidence[0].exponent.high + 0.1


def test_native_code_is_judged_on_time_alone():
    assert (
        judge(steps=lambda n: 4, time=linear_time).basis
        == "time alone, as the work is in native code"
    )
    assert judge(steps=lambda n: 4).outcome == "inconclusive"


def test_memory_decides_space_and_can_convict_time():
    assert judge(space="n", memory=lambda n: 64 * 4 ** (log2(n) // 2)).outcome == "holds"
    assert judge(space="n", memory=lambda n: n * n).outcome == "violated"
    assert judge(space="1", memory=lambda n: 8 * n).outcome == "violated"
    assert judge(steps=lambda n: n, time=linear_time, memory=lambda n: n * n).basis == "memory"


def test_too_few_sizes_are_inconclusive_and_say_what_would_help():
    verdict = judge(sizes=[100, 200, 400], steps=lambda n: n * n, time=linear_time)
    assert verdict.outcome == "inconclusive" and "would settle it" in verdict.reason

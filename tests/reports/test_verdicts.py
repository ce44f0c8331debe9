from math import log2

import pytest
from synthetic import results_from

from chordalbench.harness.model.machine import this_machine
from chordalbench.harness.model.plan import RISING_SIZES
from chordalbench.reports.complexity.verdicts import judge_all
from chordalbench.reports.results import Result

SIZES = RISING_SIZES[:28]
MACHINES = {"here": this_machine().model_copy(update={"cache_penalty": 1000})}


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
        (lambda n: n * log2(n) - 2 * n, "n log n", "holds"),
        (lambda n: n * log2(n / 12), "n log n", "holds"),
        (lambda n: 9 * n - 9 * n / log2(n), "n", "holds"),
        (lambda n: n * log2(n) + 5 * n, "n", "violated"),
        (lambda n: n * log2(n / 12), "n", "violated"),
        (lambda n: n * log2(n) ** 2, "n log n", "violated"),
        (lambda n: n * log2(n) ** 2 + 40 * n * log2(n), "n log n", "violated"),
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


def test_small_inputs_earn_no_pass():
    verdict = judge("n log n", SIZES[:8], steps=lambda n: 9 * n, time=linear_time)
    assert verdict.outcome == "inconclusive" and "too small" in verdict.reason


def test_a_wide_interval_of_time_earns_no_pass():
    results = results_from(SIZES, noise=0.9, rounds=1, steps=lambda n: 4, time=linear_time)
    assert judge_all(results)[0].outcome == "inconclusive"


@pytest.mark.parametrize(
    ("instructions", "outcome"),
    [
        (lambda n: 9000 + 300 * n, "holds"),
        (lambda n: 300 * n + 60 * max(n - 256, 0), "holds"),  # integers past 256 are allocated
        (lambda n: 9000 + 300 * n + 5 * n * log2(n), "violated"),
        (lambda n: 14000 * n + 0.2 * n * n, "violated"),
    ],
)
def test_instructions_see_what_lines_do_not(instructions, outcome):
    verdict = judge(
        sizes=SIZES[:21], steps=lambda n: 3 * n, time=linear_time, instructions=instructions
    )
    assert (verdict.outcome, verdict.evidence[0].curve.meter.name) == (outcome, "instructions")


def test_a_pass_says_what_it_could_have_seen():
    answer = judge(steps=lambda n: 3 * n, time=linear_time).as_json()
    assert answer["largest"]["n"] == SIZES[-1]
    assert "would not show in native code" in answer["smallest_excess"] in answer["reason"]


@pytest.mark.parametrize(("power", "bound"), [(1.93, "n^2"), (1.55, "n^1.5"), (2.9, "n^3")])
def test_the_best_bound_agrees_with_the_exponent(power, bound):
    assert judge(steps=lambda n: 4, time=lambda n: 1e-9 * n**power).evidence[0].best_bound == bound


def test_more_steps_than_the_time_can_hold_earn_no_pass():
    verdict = judge("n^2", steps=lambda n: n * n, time=lambda n: 1e-7)
    assert verdict.outcome == "inconclusive" and "saw other work" in verdict.reason


def test_the_best_bound_comes_from_the_meter_that_saw_furthest():
    results = results_from(
        SIZES[:17], time=lambda n: 1e-9 * n * n, instructions=lambda n: n * (n + 120)
    )
    for result in results[11:]:
        result.samples[:] = [sample for sample in result.samples if sample.meter == "time"]
    answer = judge_all([Result(r.cell, r.samples) for r in results], MACHINES)[0].as_json()
    assert (answer["reason"][:12], answer["best_bound"]) == ("instructions", "n^2")


def test_a_loose_claim_does_not_hide_an_emerging_power():
    costs = {"time": linear_time, "instructions": lambda n: 10_000 * n + 0.4 * n * n}
    assert judge("n log n", SIZES[:17], **costs).outcome == "inconclusive"
    assert judge("n log n", SIZES[:27], **costs).outcome == "violated"

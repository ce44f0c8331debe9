import random
from math import log2

import pytest
from synthetic import results_from

from chordalbench.harness.model.ladder import RISING_SIZES
from chordalbench.harness.model.machine import this_machine
from chordalbench.reports.complexity.curve import OVERHEAD
from chordalbench.reports.complexity.verdicts import judge_all
from chordalbench.reports.results import Result

RISING_SIZES = RISING_SIZES[5:]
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


def outcomes_as_sizes_rise(claim, **costs):
    """A budget may end at any size."""
    return [judge(claim, SIZES[:end], **costs).outcome for end in range(15, 26, 2)]


@pytest.mark.parametrize(
    ("part", "claim", "bound"),
    [
        (lambda n: 15 * n * log2(n), "n", "n log n"),
        (lambda n: 20 * n + 0.4 * n * n, "n log n", "n^2"),
        (lambda n: 20 * n + 0.4 * n * n, "n^1.5", "n^2"),
    ],
)
def test_a_small_routine_that_outgrows_the_claim_is_named_and_never_passes(part, claim, bound):
    costs = {"time": linear_time, "instructions": lambda n: {"bulk": 25_000 * n, "part": part(n)}}
    assert "holds" not in outcomes_as_sizes_rise(claim, **costs)
    answer = judge(claim, SIZES[:21], **costs).as_json()
    assert (answer["verdict"], answer["best_bound"]) == ("violated", bound)
    assert answer["reason"].startswith("instructions in part: ")
    assert answer["meters"]["instructions"]["routine"] == "part"


@pytest.mark.parametrize(
    ("name", "part", "claim"),
    [
        (OVERHEAD, lambda n: 60 * n * log2(n), "n"),
        ("long_to_decimal_string_internal", lambda n: n * log2(n) / 3, "n"),
        ("first called on large inputs", lambda n: 200 * max(n - 600, 0), "n"),
        ("merges above a cut-off", lambda n: 40 * n * max(log2(n / 64), 0), "n log n"),
        ("takes over within the claim", lambda n: 0.1 * n * n, "n^2"),
    ],
)
def test_a_routine_that_grows_for_a_while_never_convicts(name, part, claim):
    costs = {"time": linear_time, "instructions": lambda n: {"bulk": 900 * n, name: part(n)}}
    outcomes = outcomes_as_sizes_rise(claim, **costs)
    assert "violated" not in outcomes and outcomes[-1] == "holds"


def scattered(seed, n):
    return n * random.Random(f"{seed} {n}").lognormvariate(0, 0.35)


def test_counts_that_scatter_do_not_convict_on_small_inputs():
    for seed in range(60):
        for end in (7, 8, 9, 10):
            verdict = judge(sizes=SIZES[:end], steps=lambda n, seed=seed: 50 * scattered(seed, n))
            assert verdict.outcome == "inconclusive"


def test_instructions_that_scatter_with_the_steps_are_weighed_by_the_step():
    def outcome(dearness):
        costs = {"steps": lambda n: 9 * n * (1.3 if n == 4096 else 1), "time": linear_time}
        results = results_from(
            SIZES, **costs, instructions=lambda n: dearness(n) * costs["steps"](n)
        )
        for result in results[17:]:
            result.samples[:] = [each for each in result.samples if each.meter != "instructions"]
        return judge_all([Result(r.cell, r.samples) for r in results])[0]

    assert outcome(lambda n: 150).reason == "instructions: steps hold, and none grows dearer"
    assert outcome(lambda n: 150 + 20 * log2(n)).outcome != "holds"


@pytest.mark.parametrize(("power", "outcome"), [(0.45, "holds"), (0.9, "inconclusive")])
def test_time_beyond_the_count_keeps_a_claim_open_only_if_it_hints_at_a_power(power, outcome):
    costs = {
        "time": lambda n: 1e-8 * n * max(n / 2000, 1) ** power,
        "instructions": lambda n: 90 * n,
    }
    results = results_from(SIZES[:25], noise=0.3, rounds=1, **costs)
    for result in results[17:]:
        result.samples[:] = [each for each in result.samples if each.meter == "time"]
    verdict = judge_all([Result(r.cell, r.samples) for r in results], MACHINES)[0]
    assert (verdict.outcome, verdict.evidence[-1].outcome) == (outcome, "inconclusive")


def test_a_steady_count_gives_the_best_bound_where_caches_steepen_time():
    costs = {"time": lambda n: 1e-12 * n**2.8, "instructions": lambda n: 9 * n * n}
    assert judge(sizes=SIZES[:17], **costs).as_json()["best_bound"] == "n^2"


def test_dearer_integers_do_not_keep_a_quadratic_claim_open():
    def instructions(n):
        return {"loop": 200 * n * n, "PyLong_FromLong": 20 * n * n + 20 * max(n - 256, 0) ** 2}

    costs = {"steps": lambda n: n * n, "time": lambda n: 1e-8 * n * n}
    assert judge("n^2", SIZES[:13], **costs, instructions=instructions).outcome == "holds"


def test_the_best_bound_is_the_routine_s_while_the_sum_still_bends():
    verdict = judge(sizes=SIZES[:15], instructions=lambda n: {"bulk": 150 * n, "part": n * n})
    assert (verdict.evidence[0].curve.routine, verdict.evidence[0].best_bound) == ("part", "n^2")

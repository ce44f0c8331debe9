"""Each rule of the judge, and each of its numbers from both sides."""

from dataclasses import replace
from math import log2

import pytest
from recorded import MACHINE
from synthetic import INTEGERS, results_from

from chordalbench.harness.metrics import INSTRUCTIONS, MEMORY, STEPS, TIME
from chordalbench.harness.model.attempt import Attempt
from chordalbench.harness.model.sizes import ALL_SIZES, RISING_SIZES
from chordalbench.reports.complexity.rules import RULES
from chordalbench.reports.complexity.stopping import could_change
from chordalbench.reports.complexity.verdicts import judge_all
from chordalbench.reports.results import Result


def up_to(n, sizes=RISING_SIZES):
    return [size for size in sizes if size <= n]


def doublings(n):
    return up_to(n, [2**power for power in range(2, 21)])


SIZES = up_to(185_364)


def linear_time(n):
    return 1e-6 + 1e-8 * n


def until(n, cost):
    return lambda size: cost(size) if size <= n else None


def judge(claim="n", sizes=SIZES, noise=0.02, change=lambda results: results, **costs):
    results = change(results_from(sizes, claim, noise=noise, **costs))
    return judge_all(results, {"here": MACHINE})[-1]


def with_sample(**fields):
    """Adds a sample without figures to the largest input."""

    def change(results):
        attempt = Attempt(cell=results[-1].cell.id, round=0, host="here", **fields)
        return [*results[:-1], Result(results[-1].cell, [*results[-1].attempts, attempt])]

    return change


def unseen(results):
    return [
        Result(r.cell, [s.model_copy(update={"unseen": "children"}) for s in r.attempts])
        for r in results
    ]


def unrelated(results):
    return [
        Result(replace(r.cell, graph=r.cell.graph.model_copy(update={"family": None})), r.attempts)
        for r in results
    ]


LINES, QUADRATIC_TIME = {"steps": lambda n: 3 * n}, {"time": lambda n: 1e-7 * n + 1e-10 * n * n}
RULE_CASES = {
    "no-series": LINES | {"change": unrelated},
    "count-outgrows": {"steps": lambda n: n * log2(n)},
    "memory-outgrows": LINES | {"memory": lambda n: n * n},
    "meters-disagree": QUADRATIC_TIME | {"instructions": lambda n: 90 * n},
    "time-outgrows": LINES | QUADRATIC_TIME,
    "subject-failed": LINES | {"change": with_sample(meter="steps", status="crashed")},
    "work-unseen": LINES | {"change": unseen},
    "count-rising": {"steps": lambda n: 3 * n * (2 if n == SIZES[-1] else 1)},
    "time-rising": {
        "time": lambda n: 1e-8 * n * max(n / 20_000, 1),
        "instructions": until(32768, lambda n: 90 * n),
    },
    "count-within": {"time": linear_time, "instructions": lambda n: 90 * n},
    "lines-within": LINES | {"time": linear_time},
    "time-level": {"steps": lambda n: 4, "time": linear_time},
    "too-little-evidence": {"steps": lambda n: 4},
}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.name)
def test_each_rule_decides_its_case_and_is_named(rule):
    answer = judge(**RULE_CASES[rule.name]).as_json()
    assert (answer["rule"], answer["verdict"]) == (rule.name, rule.outcome)
    assert answer["reason"]


@pytest.mark.parametrize(
    ("steps", "claim", "wording"),
    [
        (lambda n: 5 * n + 3, "n", "holds"),
        (lambda n: 10**6 + n, "n", "holds"),
        (lambda n: 5 * n - 9 * n**0.5, "n", "holds"),
        (lambda n: 5 * n, "n^2", "holds, not tight"),
        (lambda n: n * log2(n), "n log n", "holds"),
        (lambda n: n * log2(n) - 2 * n, "n log n", "holds"),
        (lambda n: n * max(log2(n / 12), 0), "n log n", "holds"),
        (lambda n: 9 * n - 9 * n / log2(n), "n", "holds"),
        (lambda n: n * log2(n) + 5 * n, "n", "violated"),
        (lambda n: n * max(log2(n / 12), 0), "n", "violated"),
        (lambda n: n * log2(n) ** 2, "n log n", "violated"),
        (lambda n: n * log2(n) ** 2 + 40 * n * log2(n), "n log n", "violated"),
        (lambda n: 10**7 + n * log2(n), "n", "violated"),
        (lambda n: n + n * n / 10**5, "n", "violated"),
        (lambda n: 40 * log2(n), "1", "violated"),
        (lambda n: 40 * log2(n), "log n", "holds"),
    ],
)
def test_steps_settle_small_gaps(steps, claim, wording):
    assert judge(claim, steps=steps, time=lambda n: 1e-8 * steps(n) + 1e-7).wording == wording


@pytest.mark.parametrize(("share", "outcome"), [(0.006, "holds"), (0.012, "violated")])
def test_the_least_logarithm_that_an_exact_count_shows(share, outcome):
    verdict = judge(steps=lambda n: 1e4 * n * (1 - share + share * log2(n) / 17.5))
    assert verdict.outcome == outcome


@pytest.mark.parametrize(("fading", "outcome"), [(0.5, "violated"), (2, "holds")])
def test_a_rise_violates_only_if_its_sum_has_no_bound(fading, outcome):
    """Its gains fall as 1/log(n) to that power."""
    verdict = judge(steps=lambda n: 100 * n * (9 + log2(n) ** (1 - fading) / (1 - fading)))
    assert verdict.outcome == outcome


@pytest.mark.parametrize(
    "cost", [lambda n: 2**n, lambda n: 1.3**n + 5000, lambda n: (n / 2.72) ** n]
)
def test_an_exponential_is_caught_on_small_inputs(cost):
    sizes = [n for n in ALL_SIZES if n < 99 and cost(n) < 9e6]
    verdict = judge("n^3", sizes, steps=cost)
    assert (verdict.outcome, verdict.deciding.best_bound) == ("violated", "exponential")
    assert "exponentially in n" in verdict.reason and "budget" not in verdict.reason


def test_caches_do_not_violate_a_linear_algorithm():
    verdict = judge(sizes=RISING_SIZES, steps=lambda n: 30 * n, time=lambda n: 1e-8 * n**1.27)
    assert (verdict.outcome, verdict.basis) == ("holds", "steps and time")


@pytest.mark.parametrize(("rise", "rule"), [(15, "time-rising"), (35, "time-outgrows")])
def test_time_violates_only_beyond_twice_what_caches_can_cost(rise, rule):
    verdict = judge(**LINES, time=lambda n: 1e-8 * n * max(rise * n / SIZES[-1], 1))
    assert verdict.rule.name == rule


@pytest.mark.parametrize(("power", "outcome"), [(0.4, "holds"), (0.8, "inconclusive")])
@pytest.mark.parametrize(("counted", "is_covered"), [(46341, False), (65536, True)])
def test_time_beyond_the_count_keeps_a_claim_open_if_it_is_steep(
    power, outcome, counted, is_covered
):
    verdict = judge(
        time=lambda n: 1e-8 * n * max(n / 10_000, 1) ** power,
        instructions=until(counted, lambda n: 90 * n),
    )
    assert verdict.outcome == ("holds" if is_covered else outcome)


@pytest.mark.parametrize(("factor", "rule"), [(4, "lines-within"), (9, "time-level")])
def test_lines_pass_a_claim_only_where_they_explain_the_time(factor, rule):
    assert judge(**LINES, time=lambda n: factor * 3 * n * MACHINE.line_seconds).rule.name == rule


@pytest.mark.parametrize(("seconds", "outcome"), [(1.5e-12, "inconclusive"), (3e-12, "holds")])
def test_more_steps_than_the_time_can_hold_earn_no_pass(seconds, outcome):
    assert judge("n^2", steps=lambda n: n * n, time=lambda n: seconds * n * n).outcome == outcome


def test_time_alone_does_not_pass_a_logarithm():
    verdict = judge(steps=lambda n: 4, time=lambda n: 1e-8 * n * log2(n))
    assert verdict.outcome == "inconclusive" and "instructions meter" in verdict.reason


def test_figures_that_would_hide_the_next_power_earn_no_pass():
    for seed in range(20):
        verdict = judge(sizes=SIZES[-7:], scatter=0.9, seed=seed, instructions=lambda n: 90 * n)
        assert verdict.outcome == "inconclusive"


def test_memory_decides_space():
    table = {"space": "n", "memory": lambda n: 64 * 4 ** (log2(n) // 2)}  # it grows in jumps
    assert {judge(sizes=doublings(2**end), **table).outcome for end in (13, 14, 15)} <= {
        "holds",
        "inconclusive",
    }
    assert judge(sizes=doublings(2**15), **table).outcome == "holds"
    assert judge(space="n", memory=lambda n: n * n).outcome == "violated"
    assert judge(space="1", memory=lambda n: 8 * n).outcome == "violated"
    assert judge(space="1", memory=lambda n: 640).outcome == "holds"


@pytest.mark.parametrize(
    ("meter", "cost", "claim", "too_small", "enough"),
    [
        ("steps", lambda n: 3 * n, "n", 11585, 16384),  # the input is large
        ("instructions", lambda n: 90 * n, "n", 2896, 4096),
        ("memory", lambda n: 8 * n, "n", 2896, 4096),
        ("time", lambda n: 1e-8 * n, "n", 11585, 16384),
        ("steps", lambda n: n * n, "n^2", 512, 724),  # the cost is large, and the claim steep
        ("instructions", lambda n: 50 * n * n, "n^2", 362, 512),
        ("memory", lambda n: 5 * n * n, "n^2", 181, 256),
        ("time", lambda n: 5e-8 * n * n, "n^2", 512, 724),
        ("instructions", lambda n: 1e5 * n, "n", 724, 1024),  # the cost is far larger
        ("steps", lambda n: n**4, "n^4", 91, 128),  # but the input is never tiny
    ],
)
def test_small_inputs_earn_no_pass(meter, cost, claim, too_small, enough):
    def finding(n):
        options = {meter: cost, "space": claim if meter == "memory" else None}
        return judge(claim, up_to(n), noise=0.001, **options).deciding.finding

    assert (finding(too_small), finding(enough)) == ("too small", "within")


@pytest.mark.parametrize(("count", "finding"), [(4, "too few"), (5, "outgrows")])
def test_it_takes_five_inputs(count, finding):
    assert judge(sizes=doublings(2**20)[-count:], steps=lambda n: n * n).deciding.finding == finding


@pytest.mark.parametrize(
    ("cause", "advice"),
    [("budget", "a larger budget"), ("limit", "no larger input"), ("enough", "another family")],
)
def test_a_larger_budget_is_advised_only_where_the_budget_ended_the_series(cause, advice):
    ended = with_sample(meter="instructions", status="skipped", cause=cause, detail="a message")
    verdict = judge(sizes=up_to(128), instructions=until(91, lambda n: 90 * n), change=ended)
    assert advice in verdict.reason and ("budget" in verdict.reason) == (cause == "budget")


def test_a_failure_under_valgrind_at_any_size_is_named():
    ended = with_sample(meter="instructions", status="skipped", cause="meter", detail="SIGILL")
    costs = {"time": lambda n: 1e-8 * n * log2(n), "instructions": until(256, lambda n: 90 * n)}
    verdict = judge(steps=lambda n: 4, change=ended, **costs)
    assert "Valgrind cannot run it" in verdict.reason and "budget" not in verdict.reason


def test_a_pass_says_what_it_could_have_seen():
    exact, scattered, timed = (
        judge(**costs).as_json()
        for costs in (
            LINES | {"time": linear_time},
            LINES | {"scatter": 0.01},
            RULE_CASES["time-level"],
        )
    )
    assert exact["largest"]["n"] == SIZES[-1]
    assert "in lines of Python" in exact["smallest_excess"] in exact["reason"]
    assert exact["detectable_share"] < 0.05 < scattered["detectable_share"]
    assert timed["detectable_share"] is None


@pytest.mark.parametrize(
    ("cost", "bound"),
    [
        (lambda n: n**1.97, "n^2"),
        (lambda n: n**1.52, "n^1.5"),
        (lambda n: n**2.9, "n^3"),
        (lambda n: n**4.2, "n^4"),
        (lambda n: n * log2(n), "n log n"),
        (lambda n: n + n * n / 10**5, "n^2"),
    ],
)
def test_the_best_bound_is_that_of_the_steepest_term(cost, bound):
    assert judge(steps=cost).deciding.best_bound == bound


def outcomes_as_sizes_rise(claim, **costs):
    """A budget may end at any size."""
    return [judge(claim, doublings(2**power), **costs).outcome for power in range(11, 18)]


@pytest.mark.parametrize("claim", ["n log n", "n^1.5"])
def test_a_loose_claim_does_not_hide_an_emerging_power(claim):
    outcomes = outcomes_as_sizes_rise(claim, instructions=lambda n: 10_000 * n + 0.4 * n * n)
    assert "holds" not in outcomes[1:]  # from a seventh of the cost on


@pytest.mark.parametrize("name", ["part", "alloc::btree::insert"])
@pytest.mark.parametrize(
    ("part", "claim", "bound"),
    [
        (lambda n: 35 * n * log2(n), "n", "n log n"),
        (lambda n: 20 * n + 0.4 * n * n, "n log n", "n^2"),
        (lambda n: 20 * n + 0.4 * n * n, "n^1.5", "n^2"),
    ],
)
def test_a_small_routine_that_outgrows_the_claim_is_named_and_never_passes(
    name, part, claim, bound
):
    costs = {"instructions": lambda n: {"bulk": 25_000 * n, name: part(n)}}
    assert "holds" not in outcomes_as_sizes_rise(claim, **costs)
    answer = judge(claim, doublings(16384), **costs).as_json()
    assert (answer["verdict"], answer["best_bound"]) == ("violated", bound)
    assert answer["reason"].startswith(f"the count of instructions in {name} grows")
    assert answer["meters"]["instructions"]["routine"] == name


@pytest.mark.parametrize(
    ("name", "part", "claim"),
    [
        (INTEGERS, lambda n: 20 * n * log2(n), "n"),
        ("first called on large inputs", lambda n: 200 * max(n - 600, 0), "n"),
        ("taken ever more often", lambda n: 20 * n * min(n / 8000, 1), "n"),
        ("merges above a cut-off", lambda n: 40 * n * max(log2(n / 64), 0), "n log n"),
        ("takes over within the claim", lambda n: 0.1 * n * n, "n^2"),
    ],
)
def test_a_routine_that_grows_for_a_while_never_violates(name, part, claim):
    outcomes = outcomes_as_sizes_rise(
        claim, instructions=lambda n: {"bulk": 900 * n, name: part(n)}
    )
    assert "violated" not in outcomes and outcomes[-1] == "holds"


@pytest.mark.parametrize("part", [lambda n: n * n / 9, lambda n: 900 * n * log2(n)])
def test_what_is_set_aside_for_the_interpreter_is_judged_too(part):
    costs = {"instructions": lambda n: {"bulk": 900 * n, INTEGERS: part(n)}}
    assert judge(sizes=doublings(2**17), **costs).outcome == "violated"


def test_the_stop_rule_asks_only_for_what_could_change_the_verdict():
    def wanted(n, **costs):
        verdict = judge(sizes=up_to(n), memory=lambda n: n, **costs)
        return {meter for meter in verdict.case.by_metric if could_change(verdict, meter)}

    counted = LINES | {"time": linear_time, "instructions": lambda n: 900 * n}
    assert wanted(256, **counted) == {STEPS, TIME, INSTRUCTIONS}
    assert wanted(16384, **counted) == set()
    assert wanted(256, **LINES, time=linear_time) == {STEPS, TIME, MEMORY}
    assert wanted(16384, **counted | {"steps": lambda n: n * n}) == set()
    hidden = counted | QUADRATIC_TIME | {"instructions": until(64, lambda n: n * n)}
    assert wanted(65536, **hidden) == {INSTRUCTIONS}


@pytest.mark.parametrize(
    ("each", "n", "goes_on"),
    [(400, 4096, True), (900, 4096, False), (9, 11585, True), (9, 16384, False)],
)
def test_a_cheap_count_goes_further(each, n, goes_on):
    verdict = judge(sizes=up_to(n), instructions=lambda n: each * n)
    assert (verdict.outcome, could_change(verdict, INSTRUCTIONS)) == ("holds", goes_on)


@pytest.mark.parametrize(("seconds", "goes_on"), [(0.04, True), (0.06, False)])
def test_a_meter_that_cannot_decide_stops_at_long_calls(seconds, goes_on):
    def slow(results):
        return [
            Result(r.cell, [s.model_copy(update={"seconds": seconds}) for s in r.attempts])
            for r in results
        ]

    verdict = judge(sizes=up_to(1024), steps=lambda n: 4, instructions=lambda n: n, change=slow)
    assert could_change(verdict, STEPS) == goes_on


def test_a_power_on_small_inputs_violates_only_until_it_levels_off():
    early, late = (judge(sizes=up_to(n), steps=lambda n: n * min(n, 200)) for n in (181, 32768))
    assert (early.outcome, could_change(early, STEPS), late.outcome) == ("violated", True, "holds")


@pytest.mark.parametrize(("n", "outcome"), [(256, "inconclusive"), (512, "holds")])
def test_a_slow_subject_passes_on_what_the_budget_allows(n, outcome):
    ended = with_sample(meter="instructions", status="skipped", cause="budget")
    costs = {"instructions": until(n, lambda n: 50_000 * n)}
    assert judge(sizes=doublings(2 * n), change=ended, **costs).outcome == outcome
    assert judge(sizes=doublings(n), **costs).outcome == "inconclusive"


@pytest.mark.parametrize(("factor", "outcome"), [(1.5, "inconclusive"), (3, "violated")])
def test_a_branch_that_is_taken_ever_more_often_does_not_violate_on_small_inputs(factor, outcome):
    def instructions(n):
        return 200 * n * n * (1 + (factor - 1) * log2(n / 4) / 7)

    assert judge("n^2", doublings(512), instructions=instructions).outcome == outcome


@pytest.mark.parametrize(("power", "is_caught"), [(1.2, False), (1.35, True)])
def test_a_routine_that_is_set_aside_violates_by_a_clear_power(power, is_caught):
    def instructions(n):
        return {"bulk": 900 * n, INTEGERS: 4 * n**power}

    outcome = judge(sizes=doublings(2**16), instructions=instructions).outcome
    assert (outcome == "violated") == is_caught


@pytest.mark.parametrize(("part", "outcome"), [(0.35, "inconclusive"), (0.7, "violated")])
def test_a_small_part_of_the_integers_rise_violates_no_other_routine(part, outcome):
    def instructions(n):
        return {"bulk": n * (900 + 10 * part * log2(n)), INTEGERS: n * (50 + 10 * log2(n))}

    assert judge(sizes=doublings(2**16), instructions=instructions).outcome == outcome


@pytest.mark.parametrize(("powers_up", "outcome"), [(3, "inconclusive"), (4, "holds")])
def test_a_steeper_term_under_a_loose_claim_is_told_from_a_jump(powers_up, outcome):
    def steps(n):
        return 50 * n * (1 + 0.3 * (n / 2**16) ** powers_up)

    assert judge("n^2", doublings(2**16), steps=steps).outcome == outcome


@pytest.mark.parametrize(("bend", "is_seen"), [(2**12, False), (2**13, True)])
def test_the_exponent_is_of_the_last_sixteenfold_range(bend, is_seen):
    exponent = judge(sizes=up_to(2**16), steps=lambda n: 1e4 * n * max(n / bend, 1)).exponent
    assert (exponent.value < 1.9) == is_seen and exponent.value > 1.5

"""A culprit is true, or absent with a reason."""

import pytest
from recorded import MACHINE
from synthetic import results_from

from chordalbench.harness.metrics import INSTRUCTIONS, STEPS, TIME
from chordalbench.harness.model.attempt import Attempt
from chordalbench.harness.model.readings import Line
from chordalbench.reports.complexity.culprit import profiles_needed
from chordalbench.reports.complexity.verdicts import judge_all
from chordalbench.reports.results import Result

SIZES = [2**power for power in range(2, 15)]


def verdict_with(meter, lines, status="ok", **costs):
    """`lines` gives each line's cost as a function of n. They are profiled at 128 and at 1024."""
    results = results_from(SIZES, **costs)
    for index, result in enumerate(results):
        if result.n in (128, 1024):
            listed = [
                Line(file="f.py", line=number, function="f", cost=cost(result.n))
                for number, cost in enumerate(lines, 1)
            ]
            fields = {"cell": result.cell.id, "round": 0, "host": "here", "status": status}
            profile = Attempt(meter=meter, lines=listed, **fields)
            results[index] = Result(result.cell, [*result.attempts, profile])
    return judge_all(results, {"here": MACHINE})[0]


def test_the_culprit_is_the_line_that_outgrows_the_claim_and_not_the_costliest():
    lines = [lambda n: 900 * n, lambda n: n * n / 9]
    culprit = verdict_with("steps", lines, steps=lambda n: 900 * n + n * n / 9).culprit
    assert (culprit.line.line, culprit.exponent) == (2, 2)


@pytest.mark.parametrize(("share", "is_named"), [(0, False), (0.02, False), (0.04, True)])
def test_a_line_that_does_not_explain_the_excess_is_not_named(share, is_named):
    verdict = verdict_with("steps", [lambda n: 64 + share * n * n], steps=lambda n: n * n)
    assert bool(verdict.culprit) == is_named != bool(verdict.no_culprit)


@pytest.mark.parametrize(("power", "is_named"), [(1.2, False), (1.5, True)])
def test_a_minor_lines_time_must_outgrow_the_claim_by_more_than_caches_do(power, is_named):
    lines = [lambda n: 2e-6 * n, lambda n: 1e-3 * (n / 1024) ** power]
    assert bool(verdict_with("time", lines, time=lambda n: 1e-9 * n * n).culprit) == is_named


@pytest.mark.parametrize(("status", "why"), [("ok", "compiled code"), ("skipped", "time allowed")])
def test_without_lines_it_says_why(status, why):
    assert why in verdict_with("steps", [], status, steps=lambda n: n * n).no_culprit


@pytest.mark.parametrize(
    ("costs", "profiles"),
    [
        ({"steps": lambda n: n * n / 1.5}, [(8, STEPS), (64, STEPS), (512, STEPS)]),
        ({"time": lambda n: 2e-8 * n * n}, [(64, TIME), (512, TIME), (4096, TIME)]),
        (
            {"steps": lambda n: 8 * n, "instructions": lambda n: {"part": n * n}},
            [(1024, INSTRUCTIONS)],
        ),
        (
            {"steps": lambda n: 4, "instructions": lambda n: {"part": 1.7 * n * n}},
            [(4096, INSTRUCTIONS)],
        ),
    ],
)
def test_profiles_are_taken_on_inputs_that_a_tracer_can_afford(costs, profiles):
    verdict = judge_all(results_from(SIZES, **costs), {"here": MACHINE})[0]
    needed = profiles_needed(verdict.results, verdict.deciding)
    assert [(result.n, meter) for result, meter in needed][-len(profiles) :] == profiles

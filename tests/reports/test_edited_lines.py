"""A comparison's culprit is an edited line, wherever the profiles allow that."""

import pytest
from synthetic import results_from

from chordalbench.harness.metrics import KEPT, STARTUP, STEPS, TIME
from chordalbench.harness.model.attempt import Attempt
from chordalbench.harness.model.readings import Line
from chordalbench.reports.changes.comparisons import Change
from chordalbench.reports.changes.costlier_line import find_costlier_line
from chordalbench.reports.changes.kept import find_kept_culprit
from chordalbench.reports.changes.pairs import edited_first
from chordalbench.reports.changes.startup import find_startup_culprit
from chordalbench.reports.complexity.culprit import Culprit
from chordalbench.reports.results import Result
from chordalbench.reports.stats.intervals import Interval


def line(number, source, cost, function="work", **fields):
    """A source in capitals is an edited one."""
    fields = {"runs": 1, "inclusive": cost, "is_edited": source.isupper()} | fields
    return Line(file="f.py", line=number, function=function, source=source, cost=cost, **fields)


def change_of(metric, before, after, slowdown=1.5):
    cell = results_from([100], time=lambda n: 1)[0].cell
    fields = {"cell": cell.id, "meter": metric.name, "round": 0, "host": "here", "status": "ok"}
    old, new = (
        Result(cell, [Attempt(values=[figure], **fields), Attempt(lines=lines, **fields)])
        for figure, lines in ((1, before), (slowdown, after))
    )
    return Change("cell", old, new, intervals={TIME: Interval(*[slowdown] * 3)})


def test_a_gain_that_the_tracer_drowns_is_put_on_the_edited_line_with_a_doubt():
    before = [line(1, "LOOP", 4, noise=40), line(2, "body", 3, noise=30), line(3, "end", 0.2)]
    after = [line(1, "SORTED", 4, noise=40), line(2, "body", 3, noise=30), line(3, "end", 0.5)]
    culprit = find_costlier_line(change_of(TIME, before, after), TIME, 0.05)
    assert culprit.line.source == "SORTED" and "too noisy to be sure" in culprit.finding


def test_a_cheap_edit_does_not_take_the_blame_from_the_loop_that_it_prolongs():
    before = [line(1, "FEW", 1), line(2, "loop", 100)]
    after = [line(1, "MANY", 1), line(2, "loop", 900)]
    culprit = find_costlier_line(change_of(STEPS, before, after), STEPS, 0.05)
    assert (culprit.line.source, culprit.finding) == ("loop", "9 times the steps")


@pytest.mark.parametrize("speed", [0.6, 1, 1.8])
def test_the_speed_of_the_profiling_process_does_not_move_the_blame_to_the_caller(speed):
    def profile(source, cost, unit):
        helper = line(1, source, cost * unit, "helper", caller=("f.py", 5))
        return [helper, line(5, "call", unit, inclusive=(cost + 1) * unit)]

    change = change_of(TIME, profile("OLD", 9, 1), profile("NEW", 14, speed))
    assert find_costlier_line(change, TIME, 0.05).line.source == "NEW"


def test_an_edit_that_bypasses_a_cache_is_blamed_and_not_the_code_behind_the_cache():
    after = [line(1, "work", 900, "factors", caller=("f.py", 5)), line(5, "PAST", 9, inclusive=909)]
    change = change_of(STEPS, [line(5, "CACHED", 9)], after)
    assert find_costlier_line(change, STEPS, 0.05).line.source == "PAST"


def test_a_new_loop_at_start_up_is_blamed_and_not_the_helper_that_it_calls():
    after = [line(9, "DECORATED", 0.5), line(5, "LOOP", 0.45), line(1, "helper", 0.4)]
    assert find_startup_culprit(change_of(STARTUP, [], after)).line.source == "LOOP"


@pytest.mark.parametrize(("kept", "blamed"), [(2400, "APPEND"), (8, "helper")])
def test_a_new_container_is_blamed_for_what_it_keeps_of_a_helper(kept, blamed):
    after = [line(1, "helper", 7200), line(5, "APPEND", kept)]
    assert find_kept_culprit(change_of(KEPT, [], after)).line.source == blamed


def test_a_gain_that_only_the_scaling_makes_does_not_outweigh_an_edit():
    before = [line(1, "traced", 20, "smooth", noise=2), line(5, "OLD", 1, noise=0.2)]
    after = [line(1, "traced", 20, "smooth", noise=2), line(5, "NEW", 2.5, noise=0.2)]
    change = change_of(TIME, before, after, slowdown=1.9)
    assert find_costlier_line(change, TIME, 0.05).line.source == "NEW"


def test_an_edited_culprit_leads_its_own_phase_only():
    found = [("allocates", "first"), ("CALLS", "first"), ("KEEPS", "kept")]
    culprits = [Culprit(line(1, source, 1), TIME, "", phase=phase) for source, phase in found]
    assert [e.line.source for e in edited_first(culprits)] == ["CALLS", "allocates", "KEEPS"]
    assert edited_first(culprits[::2]) == culprits[::2]

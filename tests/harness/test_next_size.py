import math

import pytest

from chordalbench.experiments.planning.options import study_from_options
from chordalbench.harness.metrics import INSTRUCTIONS, STEPS
from chordalbench.harness.model.attempt import Attempt
from chordalbench.harness.plan.next_size import next_size


def climb(cost, meter=STEPS, last=1e7, seconds=lambda n: 0, sizes=()):
    """The sizes that the meter takes, until the cost or the seconds are large. None refuses."""
    study = study_from_options([{"function": "mine:f"}], ["path"], sizes, budget=9)
    attempts, taken = {}, []
    while cell := next_size(study.cells(), meter, lambda cell: attempts.get(cell.id, [])):
        taken.append(n := cell.graph.n)
        fields = {"status": "ok", "values": [cost(n)], "seconds": seconds(n)} if cost(n) else {}
        fields = fields or {"status": "skipped", "cause": "small"}
        attempts[cell.id] = [Attempt(cell=cell.id, meter=meter.name, round=0, host="", **fields)]
        if (cost(n) or 0) > last or seconds(n) > 0.1:
            break
    return taken


def test_a_polynomial_takes_the_usual_steps():
    assert climb(lambda n: n**4) == [4, 8, 10, 12, 16, 23, 32, 45, 64]
    assert climb(lambda n: n**4, INSTRUCTIONS) == [4, 8, 16, 32, 64]
    assert climb(lambda n: 2**n, sizes=[5, 10, 20]) == [5, 10, 20]


@pytest.mark.parametrize(
    "cost", [math.factorial, lambda n: 2**n, lambda n: 2 ** (n / 3), lambda n: n**6]
)
def test_an_exploding_cost_takes_small_steps(cost):
    taken = climb(cost)
    assert cost(max(taken)) < 1e8 and len([n for n in taken if n >= max(taken) / 3]) >= 7


def test_an_explosion_in_native_code_is_seen_in_the_time_of_the_call():
    assert max(climb(lambda n: 4, seconds=lambda n: 1e-8 * 2**n)) <= 26


def test_a_refused_small_input_is_not_followed_by_its_neighbour():
    assert climb(lambda n: n if n >= 16 else None, last=30) == [4, 10, 16, 23, 32]

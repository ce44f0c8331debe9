"""Claims on what an exact solver proves."""

import csv
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

SOLVER = """
from typing import NamedTuple

class Answer(NamedTuple):
    order: list
    lower_bound: int

def solve(graph):
    return Answer(list(range(graph.n)), BOUNDS[graph.n])
"""


def table(name):
    with Path(f"out/tables/{name}.csv").open() as file:
        return list(csv.DictReader(file))


@pytest.fixture
def contest(cli, write):
    """Runs a contest on cliques of 3 and 5 vertices, and returns its verdicts."""

    def contest(subject, tests, goal="width"):
        for n in (3, 5):
            edges = [f"{v + 1} {w + 1}\n" for v in range(n) for w in range(v)]
            write(f"k{n}.gr", f"p tw {n} {len(edges)}\n{''.join(edges)}")
        claims = [f'{{ claim = "It holds.", subject = "s", {test} }}' for test in tests]
        lines = [f'goal = "{goal}"', "exact = true", "rounds = 1", 'meters = ["time"]']
        lines.append(f'subjects = [{{ name = "s", {subject} }}]')
        lines.append('graphs = [{ files = ["k3.gr", "k5.gr"] }]')
        lines.append(f"claims = [{', '.join(claims)}]")
        cli("run", write("c.toml", "\n".join(lines)), "--out", "out")
        return [row["verdict"] for row in table("claims")]

    return contest


def test_a_functions_bounds_are_held_against_the_best_values(contest, write):
    write("mine.py", SOLVER + "BOUNDS = {3: 2, 5: 1}")
    tests = ["solved = 0.5", "solved = 0.51", "bound_ratio = 0.49", "bound_ratio = 0.51"]
    verdicts = contest('function = "mine.py:solve", check = "order"', tests)
    assert verdicts == ["reproduced", "refuted", "reproduced", "refuted"]
    assert [run["Lower bound"] for run in table("c-runs")] == ["2", "1"]
    assert table("c-exact")[0]["Bound over best"] == "0.500"


def test_a_bound_above_a_valid_answer_is_wrong(contest, write):
    write("mine.py", SOLVER + "BOUNDS = {3: 2, 5: 5}")
    tests = ["solved = 0.1", "bound_ratio = 0.1"]
    assert contest('function = "mine.py:solve", check = "order"', tests) == ["refuted"] * 2
    wrong = table("c-runs")[1]
    assert wrong["Status"] == "wrong"
    assert wrong["Detail"] == "it claims that width 5 is a lower bound, but 4 is possible"


def test_a_run_that_fails_solves_nothing_and_gives_no_bound(contest, script):
    script("mine", "read p tw n m; [ $n = 3 ] || exit 1; seq $n")
    tests = ["solved = 0.5", "solved = 0.6", "bound_ratio = 0.1"]
    verdicts = contest('command = "./mine", writes = "order"', tests)
    assert verdicts == ["reproduced", "refuted", "undecided"]


def test_our_bound_on_the_height_becomes_one_on_the_depth(contest):
    assert contest('function = "optimize"', ["bound_ratio = 1"], "depth") == ["reproduced"]
    assert [run["Lower bound"] for run in table("c-runs")] == ["3", "5"]

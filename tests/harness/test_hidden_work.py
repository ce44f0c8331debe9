"""Work that a call leaves to an iterator, or that waits on a busy CPU, still counts."""

import dataclasses
import itertools
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from chordalbench.experiments import validate
from chordalbench.harness.calls.lazy_parts import EndlessIterator, drain
from chordalbench.harness.calls.stopwatch import Stopwatch
from chordalbench.harness.programs import process


@dataclasses.dataclass
class Holder:
    content: object


@pytest.mark.parametrize(
    ("wrap", "depth"),
    [
        (lambda lazy: (1, lazy), 1),
        (lambda lazy: {"a": [0, Holder(lazy)]}, 3),
        (lambda lazy: [iter([lazy])], 2),
    ],
)
def test_an_iterator_is_drained_wherever_it_lies(wrap, depth):
    lazy = iter(range(5))
    assert drain(wrap(lazy), depth - 1) < depth and next(lazy) == 0
    assert drain(wrap(lazy)) == depth and not list(lazy)


def test_what_hides_no_work_is_left_alone(write):
    looped = []
    looped.append(looped)
    with write("file", "line\n").open() as file:
        assert drain([file, itertools.count(), looped, "text", range(9)]) == 0
        assert file.read() == "line\n"
    with pytest.raises(EndlessIterator):
        drain([iter(int, 1)])


def test_a_quadratic_generator_inside_a_tuple_violates_a_linear_claim(write, without_valgrind):
    write("mine.py", "def f(g):\n    return g.n, ([i for i in range(k)] for k in range(g.n))\n")
    outcome = validate("mine.py:f", "path", "n")
    assert outcome.verdict == "violated" and outcome.as_json()["culprit"]["line"] == 2


@pytest.mark.slow
def test_an_endless_iterator_earns_no_pass(write, without_valgrind):
    write("mine.py", "def f(g):\n    return g.n, iter(int, 1)\n")
    outcome = validate("mine.py:f", "path", "n", budget=3)
    assert outcome.verdict == "inconclusive" and "endless iterator" in repr(outcome)


@pytest.fixture
def busy_cpu():
    if not Path("/proc/thread-self/schedstat").exists():
        pytest.skip("needs Linux's figures of the run queue")
    cpus = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cpus)})
    spinners = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(3)]
    yield
    for spinner in spinners:
        spinner.kill()
        spinner.wait()
    os.sched_setaffinity(0, cpus)


SLEEPS_ONCE = """
import time
time.sleep(0.2)
while time.process_time() < {}:
    pass
"""


def test_a_sleep_counts_and_the_wait_for_a_busy_cpu_does_not(busy_cpu):
    with Stopwatch() as watch:
        watch._has_child = lambda: False  # the spinners stand for other people's processes
        exec(SLEEPS_ONCE.format(time.process_time() + 0.1))
    assert watch.has_waited and 0.29 < watch.seconds < watch.wall - 0.1


def test_the_same_goes_for_a_program(busy_cpu, tmp_path):
    script = f"""
from pathlib import Path
from {process.__name__} import Launch, run
out = Path("out")
words = [{sys.executable!r}, "-S", "-c", {SLEEPS_ONCE.format(0.1)!r}]
ending = run(Launch(words, ".", {{}}, Path("/dev/null"), out, out, out, 600, 1000))
assert ending.waits and 0.29 < ending.seconds < ending.wall - 0.1, ending
"""
    subprocess.run([sys.executable, "-c", script], check=True)

"""Functions that take no input, and tests that another runner is meant to call."""

import json

import pytest

from chordalbench.experiments import load, run

SOURCE = """
    def time_x():
        held = bytes({})

    def prepare():
        return 7

    def prepared(turns):
        for _ in range(turns):
            pass

    def test_x(benchmark):
        benchmark(time_x)
"""


@pytest.mark.parametrize("graphs", ["", 'graphs = [{ family = "path", sizes = [5, 10] }]'])
def test_a_study_measures_each_once(write, graphs):
    write("b.py", SOURCE.format(100_000))
    subjects = '["b.py:time_x", { function = "b.py:prepared", setup = "b.py:prepare" }]'
    study = f'subjects = {subjects}\nmeters = ["steps"]\n{graphs}'
    rows = load(run(write("study.toml", study)))
    assert rows["steps"].diff().tolist()[1:] == [14] and set(rows["graph"]) == {"no input"}


@pytest.mark.slow
def test_versions_are_compared_and_a_history_goes_on(cli, commit, without_valgrind):
    options = ["--subject", "b.py:time_x", "--json"]
    commit({"b.py": SOURCE.format(100_000)})
    cli("history", "HEAD", *options)
    commit({"b.py": SOURCE.format(300_000)})
    (cell,) = json.loads(cli("compare", "HEAD~", "HEAD", *options).stdout)["cells"]
    assert (cell["cell"], cell["meters"]["memory"]) == ("b.py:time_x", "regressed")
    answer = json.loads(cli("history", "HEAD", *options).stdout)
    assert len(answer["measured"]) == 1 and answer["verdict"] == "regressed"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["profile", "b.py:time_x"], 0, "bytes("),
        (["validate", "b.py:time_x", "--claim", "n"], 2, "takes no input"),
        (["run", "study.toml"], 2, "needs an input"),
        (["validate", "b.py:test_x", "--claim", "n"], 2, "pytest-benchmark's fixture"),
        (["compare", "HEAD", "--subject", "b.py:test_x"], 2, "pytest-benchmark's fixture"),
    ],
)
def test_each_command_says_it_once(cli, commit, arguments, status, message):
    commit({"b.py": SOURCE.format(100_000), "study.toml": 'subjects = ["b.py:prepared"]'})
    done = cli(*arguments)
    assert done.returncode == status and message in done.stdout + done.stderr
    assert done.stderr.count(message) <= 1

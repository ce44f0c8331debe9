"""A regression in each phase of a call's cost is found, named and blamed on its line."""

import json

import pytest

pytestmark = pytest.mark.usefixtures("without_valgrind")

LIBRARY = """
    import collections, time
    time.sleep({on_import})
    LOG = collections.deque(maxlen={remembered})
    TABLE = []

    def work(g):
        if not TABLE:
            time.sleep({once})
            TABLE.append(0)
        {lazily}
        LOG.append(bytes({logged}))
        return len(bytes(500_000 + g.n))

    def without_input():
        if not TABLE:
            TABLE.extend([i * i for i in range({table})])
        for _ in range({turns}):
            pass
"""
USUAL = {"on_import": 0, "once": 0, "lazily": "", "remembered": 0, "logged": 20_000}
USUAL |= {"table": 60_000, "turns": 1000}
WORK = ["--subject", "lib.py:work", "--size", 20, "--json"]


def version(**changed):
    return {"lib.py": LIBRARY.format(**USUAL | changed), "slow.py": "import time\ntime.sleep(0.3)"}


def compared(cli, commit, *options, **changed):
    commit(version())
    commit(version(**changed))
    (cell,) = json.loads(cli("compare", "HEAD~", "HEAD", *options).stdout)["cells"]
    return cell


def culprit_in(cell, phase):
    culprit = next(each for each in cell["culprits"] if each["phase"] == phase)
    return culprit["file"], culprit["line"]


@pytest.mark.parametrize(
    ("changed", "phase", "place"),
    [
        ({"on_import": 0.3}, "startup", ("lib.py", 3)),
        pytest.param({"once": 0.3}, "startup", ("lib.py", 9), marks=pytest.mark.slow),
        pytest.param({"lazily": "import slow"}, "startup", ("lib.py", 11), marks=pytest.mark.slow),
        ({"remembered": None}, "kept", ("lib.py", 12)),
    ],
)
def test_a_slow_start_and_a_leak_have_regressed(cli, commit, changed, phase, place):
    cell = compared(cli, commit, *WORK, **changed)
    assert (cell["verdict"], cell["phase"], culprit_in(cell, phase)) == ("regressed", phase, place)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changed", "phase", "lines"),
    [({"turns": 30_000}, "repeat", (18, 19)), ({"table": 900_000}, "first", (17,))],
)
def test_one_off_work_and_the_work_of_every_call_are_told_apart(cli, commit, changed, phase, lines):
    cell = compared(cli, commit, "--subject", "lib.py:without_input", "--json", **changed)
    assert (cell["verdict"], cell["phase"]) == ("regressed", phase)
    assert culprit_in(cell, phase)[1] in lines
    assert cell["phases"]["startup"]["verdict"] != "regressed"


@pytest.mark.slow
def test_a_bounded_cache_is_no_leak(cli, commit):
    kept = compared(cli, commit, *WORK, remembered=1200)["phases"]["kept"]
    assert kept["verdict"] == "unchanged" and kept["new"]["kept_bytes"] <= 24


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changed", "phase"), [({"on_import": 0.4}, "startup"), ({"remembered": None}, "kept")]
)
def test_history_and_bisect_follow_a_phase(cli, commit, changed, phase):
    commits = [commit(version()), commit(version(turns=9)), commit(version(**changed))]
    points = json.loads(cli("history", "HEAD", *WORK).stdout)["change_points"]
    found = [(each["commit"], each["worse"]) for each in points if each["phase"] == phase]
    assert found == [(commits[2], True)]
    commit(version(**changed, turns=9))
    answer = json.loads(cli("bisect", commits[0], "HEAD", *WORK).stdout)
    assert answer["comparison"]["phase"] == phase and commits[2] in answer["suspects"]

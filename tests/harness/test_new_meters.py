"""A metric and its meter need two lines in existing files. Each role is added, and then used."""

import json
from pathlib import Path

import pytest

# Its figure is one that the subject states, so the tests know what must come out.
METRIC = """
from .metric import Metric

STATED = Metric(
    name="stated", unit="stated", label="stated", key="stated", column="stated",
    worse="more stated", better="less stated", resource={resource!r}, is_exact={is_exact},
)
"""
METER = """
from ..metrics import STATED
from ..model.readings import Reading
from .meter import Meter


class Stated(Meter):
    metric = STATED

    def take(self, call, settings):
        call.ready()()
        return Reading([call.input.function.figure])
"""
ROLES = {
    "timing": ("time", False),
    "count": ("time", True),
    "space": ("space", True),
    "figure": (None, True),
}
STUDY = """
subjects = ["mine.py:work"]
meters = {meters}
interleave = true
rounds = 2
graphs = [{{ family = "mine.py:make", sizes = [30] }}]
"""
MINE = "def make(n):\n    return n\n\n\ndef work(n):\n    work.figure = {}\n"


@pytest.fixture
def extended(package_copy, role):
    resource, is_exact = ROLES[role]
    package_copy.add(
        "harness/metrics/stated.py", METRIC.format(resource=resource, is_exact=is_exact)
    )
    package_copy.add("harness/meters/stated.py", METER)
    # It stands before the other metric of space, which must not displace it.
    package_copy.edit(
        "harness/metrics/__init__.py", "INSTRUCTIONS, MEMORY, Q", "INSTRUCTIONS, STATED, MEMORY, Q"
    )
    package_copy.edit(
        "harness/metrics/__init__.py", "from .metric", "from .stated import STATED\nfrom .metric"
    )
    package_copy.edit("harness/meters/__init__.py", "    Steps(),", "    Steps(),\n    Stated(),")
    package_copy.edit(
        "harness/meters/__init__.py", "from .steps", "from .stated import Stated\nfrom .steps"
    )
    return package_copy.run


@pytest.mark.parametrize(
    "role", ["timing", *(pytest.param(each, marks=pytest.mark.slow) for each in list(ROLES)[1:])]
)
def test_its_own_figures_are_stored_and_shown(extended, write):
    write("mine.py", MINE.format("1234"))
    write("mine.toml", STUDY.format(meters=["stated"]))
    done = extended("run", "mine.toml", "--out", "out")
    assert done.returncode == 0, done.stderr
    attempts = map(json.loads, Path("out/measurements.jsonl").read_text().splitlines())
    assert {value for attempt in attempts for value in attempt["values"]} == {1234}
    assert "stated" in Path("out/report.md").read_text()
    assert "1234" in Path("out/results.csv").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("role", ROLES)
def test_a_comparison_heeds_it(extended, commit, write):
    commit({"mine.py": MINE.format("1000"), "mine.toml": STUDY.format(meters=["time", "stated"])})
    write("mine.py", MINE.format("2000"))
    done = extended("compare", "HEAD", "--study", "mine.toml", "--json")
    (cell,) = json.loads(done.stdout)["cells"]
    assert done.returncode in (1, 3)  # a count that contradicts the time leaves it open
    assert any("stated" in reason for reason in cell["reasons"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("role", "bound"), [("timing", "--claim"), ("count", "--claim"), ("space", "--space")]
)
def test_the_judge_heeds_it(extended, write, bound):
    write("mine.py", MINE.format("n * n"))
    done = extended("validate", "mine.py:work", "--family", "mine.py:make", bound, "n", "--json")
    assert done.returncode in (1, 3), done.stdout + done.stderr
    (evidence,) = json.loads(done.stdout)["evidence"]
    assert evidence["meters"]["stated"]["verdict"] == "violated"


@pytest.mark.slow
@pytest.mark.parametrize("role", ["space"])
def test_each_meter_of_space_can_refute_a_claim_on_time(extended, write):
    write("mine.py", MINE.format("n * n"))
    write(
        "mine.toml",
        """
        subjects = [{ function = "mine.py:work", claim = "n" }]
        meters = ["steps", "stated", "memory"]
        graphs = [{ family = "mine.py:make", sizes = [50, 100, 200, 400, 800, 1600, 3200, 6400] }]
        """,
    )
    done = extended("run", "mine.toml")
    assert done.returncode == 1 and "violated (the stated grows as n^" in done.stdout

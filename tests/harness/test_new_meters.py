"""A meter is one file and one line: each role is added to a copy of the package, and used."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# Its figure is one that the subject states, so the tests know what must come out.
METER = """
from .meter import Meter


class Stated(Meter):
    name = unit = label = key = column = "stated"
    changes = ("more stated", "less stated")
    resource, is_exact = {resource!r}, {is_exact}

    def take(self, call, settings):
        call.ready()()
        return {{"values": [call.input.function.figure]}}


METER = Stated()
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
def extended(tmp_path_factory, role):
    """Runs a command of the copy."""
    package = tmp_path_factory.mktemp("copy") / "chordalbench"
    shutil.copytree(ROOT / "harness", package / "harness")
    for layer in ("algorithms", "datasets", "reports", "experiments", "cli"):
        (package / layer).symlink_to(ROOT / layer)
    (package / "__init__.py").touch()
    resource, is_exact = ROLES[role]
    meters = package / "harness" / "meters"
    (meters / "stated.py").write_text(METER.format(resource=resource, is_exact=is_exact))
    # Before the other meter of space, which must not displace it.
    registry = (meters / "__init__.py").read_text()
    line = 'STATED = _register("stated")\n'
    (meters / "__init__.py").write_text(registry.replace("MEMORY = ", line + "MEMORY = "))

    def run(*arguments):
        command = [sys.executable, "-m", "chordalbench.cli", *arguments]
        environment = os.environ | {"PYTHONPATH": str(package.parent)}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(
    "role", ["timing", *(pytest.param(each, marks=pytest.mark.slow) for each in list(ROLES)[1:])]
)
def test_its_own_figures_are_stored_and_shown(extended, write):
    write("mine.py", MINE.format("1234"))
    write("mine.toml", STUDY.format(meters=["stated"]))
    done = extended("run", "mine.toml", "--out", "out")
    assert done.returncode == 0, done.stderr
    samples = map(json.loads, Path("out/measurements.jsonl").read_text().splitlines())
    assert {value for sample in samples for value in sample["values"]} == {1234}
    assert "stated" in Path("out/report.md").read_text()
    assert "1234" in Path("out/results.csv").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("role", ROLES)
def test_a_comparison_heeds_it(extended, commit, write):
    commit({"mine.py": MINE.format("1000"), "mine.toml": STUDY.format(meters=["time", "stated"])})
    write("mine.py", MINE.format("2000"))
    done = extended("compare", "HEAD", "--study", "mine.toml", "--budget", "8", "--json")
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

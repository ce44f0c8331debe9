"""What the released versions stored opens whole, and is judged as it was then."""

import json
import shutil
from pathlib import Path

import pytest

from chordalbench.experiments import load
from chordalbench.harness.storage.run_folder import read_run

LOG = Path("run/measurements.jsonl")


def copy_of(format, name):
    return Path(shutil.copytree(Path(__file__).with_name(f"format-{format}") / name, "run"))


@pytest.mark.parametrize(
    ("format", "name", "findings"),
    [
        (2, "validate", ["lib.py, line 4"]),
        (2, "compare", ["lib.py, line 3"]),
        (2, "history", ["in one step"]),
        (3, "validate", ["n and k together", "lib.py, line 6"]),
        (3, "compare", ["(1 regressed)", "line 5, in work: bytes(300000) (3 times the memory)"]),
        (3, "history", ["time +152%, instructions +57% in one step", "memory +199% in one step"]),
        (3, "suite", ["(1 regressed, 2 unchanged)", "Culprit for kinds.peakmem_work: lib.py"]),
        (
            3,
            "contest",
            [
                "picky on square.gr: crashed",
                "Rank 1: min_degree_minimal matched the best width on 2 of 2",
                "Rank 2: up matched the best width on 1 of 2 instances, with a mean ratio of 1.732",
                "A program's figures include starting",
            ],
        ),
    ],
)
def test_a_folder_opens_whole_and_is_judged_again(cli, format, name, findings):
    folder = copy_of(format, name)
    stored = [LOG.read_bytes(), Path("run/manifest.json").read_bytes()]
    assert len(read_run(folder).samples) == LOG.read_text().count('"cell": ')
    done = cli("report", folder)
    assert done.returncode == 1
    assert [finding for finding in findings if finding not in done.stdout] == []
    assert "ok" in set(load(folder)["status"]) <= {"ok", "not measured", "crashed"}
    assert [LOG.read_bytes(), Path("run/manifest.json").read_bytes()] == stored


def test_a_run_of_format_1_opens_whole(cli):
    folder = copy_of(1, "run")
    assert len(read_run(folder).samples) == len(LOG.read_text().splitlines())
    assert cli("report", folder).returncode == 0
    assert Path("run/results.csv").read_text().count(",ok,") == 10
    cells = json.loads(cli("compare", folder, folder, "--json").stdout)["cells"]
    assert cells[0]["answer"] == "right"


def test_a_history_of_format_1_opens_whole(cli):
    folder = copy_of(1, "history")
    lines = (folder / "commits.jsonl").read_text().splitlines()
    second = json.loads(lines[1])["commit"][:10]
    (change,) = [line for line in cli("report", folder).stdout.splitlines() if "one step" in line]
    assert change.split()[0] == second and ": time +" in change

"""What the released versions stored opens whole, and is judged as it was then."""

import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from repositories import CELL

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
    assert len(read_run(folder).attempts) == LOG.read_text().count('"cell": ')
    done = cli("report", folder)
    assert done.returncode == 1
    assert [finding for finding in findings if finding not in done.stdout] == []
    assert "ok" in set(load(folder)["status"]) <= {"ok", "not measured", "crashed"}
    assert [LOG.read_bytes(), Path("run/manifest.json").read_bytes()] == stored


def test_stored_runs_of_two_formats_show_a_changed_answer_and_no_false_one(cli, write):
    """The stored digests are those that 1447a80 gave for 1 and for this graph."""
    source = (
        "import networkx as nx\ndef number(g): return {}\ndef graph(g): return nx.path_graph(3)"
    )
    write("s.toml", """
        subjects = ["lib.py:number", "lib.py:graph"]
        graphs = [{ family = "path", sizes = [5] }]
        meters = ["steps"]
    """)  # fmt: skip
    for folder, number in (("old", 1), ("same", 1), ("new", 2)):
        write("lib.py", source.format(number))
        cli("run", "s.toml", "--out", folder)
    records = list(map(json.loads, Path("old/measurements.jsonl").read_text().splitlines()))
    for record in records:
        del record["digest_since"]
        record["digest"] = (
            "a03279d346f550999209" if "number" in record["cell"] else "bf458b860c4434c47e2e"
        )
    write("old/measurements.jsonl", "".join(json.dumps(record) + "\n" for record in records))
    for folder, answer in (("same", "same"), ("new", "changed")):
        cells = json.loads(cli("compare", "old", folder, "--json").stdout)["cells"]
        assert [cell["answer"] for cell in cells] == [answer, "not comparable"]


@pytest.mark.slow
@pytest.mark.parametrize(("weight", "changes"), [(1, []), (2, ["changed"])])
def test_a_history_of_format_3_is_extended_under_its_own_key(
    cli, commit, without_valgrind, monkeypatch, weight, changes
):
    """Its graph was digested in another way, which must neither look like a change nor hide one."""
    source = """
        import networkx as nx

        def work(g):
            bytes({})
            return [g.n, g.m]

        def weighted(g):
            return nx.Graph([(0, 1, {{"weight": {}}})])
    """
    versions = [(100_000, 1), (300_000, 1), (300_000, weight)]
    commits = [commit({"lib.py": source.format(*version)}) for version in versions]
    folder = copy_of(3, "history")
    manifest = json.loads((folder / "manifest.json").read_text())
    for file in folder.iterdir():
        for stored, own in zip(manifest["commits"], commits, strict=False):
            file.write_text(file.read_text().replace(stored, own))
    before = LOG.read_bytes()
    machine = SimpleNamespace(cpu=manifest["machines"]["example"]["cpu"])
    monkeypatch.setattr("chordalbench.experiments.commands.history.this_machine", lambda: machine)
    subjects = ["--subject", "lib:work", "--subject", "lib:weighted"]
    answer = json.loads(cli("history", "HEAD", *subjects, *CELL, "--out", folder).stdout)
    assert answer["measured"] == commits[2:] and LOG.read_bytes().startswith(before)
    points = [point for point in answer["change_points"] if point["commit"] == commits[2]]
    assert [point["kind"] for point in points if point["what"] != "time"] == changes
    assert read_run(folder).manifest.format == 4


def test_a_run_of_format_1_opens_whole(cli):
    folder = copy_of(1, "run")
    assert len(read_run(folder).attempts) == len(LOG.read_text().splitlines())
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

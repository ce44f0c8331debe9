import json
import os
import runpy
import subprocess
from pathlib import Path

import pytest

CELL = ["--family", "path", "--size", 10, "--json"]
# Memory is the planted change wherever a verdict is asserted, as it does not depend on the load.
HOLDER = "def work(g):\n    return len(bytes({size})) * 0 + {answer}\n"
BACKEND = """
import pathlib, zipfile

def build_wheel(folder, *_, version="1", source=None, **__):
    name, info = f"tinylib-{version}-py3-none-any.whl", f"tinylib-{version}.dist-info"
    with zipfile.ZipFile(f"{folder}/{name}", "w") as wheel:
        wheel.writestr("tinylib.py", source or pathlib.Path("template.txt").read_text())
        wheel.writestr(
            f"{info}/METADATA", f"Metadata-Version: 2.1\\nName: tinylib\\nVersion: {version}"
        )
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\\nRoot-Is-Purelib: true")
        wheel.writestr(f"{info}/RECORD", "")
    return name
"""


def git(*arguments):
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    return subprocess.check_output(["git", *identity, *arguments], text=True).strip()


@pytest.fixture
def commit(write, monkeypatch):
    """A scratch repository in the test's folder. Two rounds decide, to keep the tests short."""
    git("init", "-q")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._MOST_ROUNDS", 2)
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._ROUND", 0.05)

    def commit(files):
        for name, text in files.items():
            write(name, text)
        git("add", "-A")
        git("commit", "-q", "--allow-empty", "-m", "<b>a change</b>")
        return git("rev-parse", "HEAD")

    return commit


def holder(size=100_000, answer=0):
    return HOLDER.format(size=size, answer=answer)


def test_each_side_runs_its_own_code_and_the_tree_is_untouched(cli, commit, write):
    commit({"lib.py": holder(100_000), "gone.py": holder()})
    write("lib.py", holder(110_000))
    write("bench.py", "from lib import work\n")  # untracked, so it is one script for both
    write("added.py", holder())
    git("rm", "-q", "gone.py")
    git("add", "added.py")

    def tree():
        files = [path for path in Path().rglob("*") if path.parts[0] != "runs"]
        return git("status", "--porcelain"), sorted(files)

    before = tree()
    subjects = [f"--subject={name}:work" for name in ("bench.py", "lib", "gone.py", "added.py")]
    done = cli("compare", "HEAD", *subjects, *CELL)
    cells = json.loads(done.stdout)["cells"]
    assert done.returncode == 1
    assert [cell["verdict"] for cell in cells] == ["regressed", "regressed", "removed", "new"]
    for cell in cells[:2]:
        assert [round(cell[side]["peak_bytes"], -4) for side in ("old", "new")] == [
            100_000,
            110_000,
        ]
        assert cell["answer"] == "same" and cell["old"]["steps"] == cell["new"]["steps"]
    assert tree() == before
    assert not list(Path(os.environ["CHORDALBENCH_CACHE"]).glob("versions/*/env"))


def test_packages_are_built_and_a_changed_answer_shows(cli, commit):
    project = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    commit({"pyproject.toml": project, "backend.py": BACKEND, "template.txt": holder()})
    commit({"template.txt": holder(answer=1)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "tinylib:work", "--size", 10, "--markdown")
    assert done.returncode == 1 and done.stdout.startswith("### chordalbench: regressed")
    assert "the answer changed" in done.stdout


def test_two_releases(cli, commit, write, monkeypatch, tmp_path):
    build_wheel = runpy.run_path(str(write("backend.py", BACKEND)))["build_wheel"]
    for version, size in (("1", 200_000), ("2", 100_000)):
        build_wheel(tmp_path, version=version, source=holder(size))
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    (cell,) = json.loads(
        cli("compare", "tinylib==1", "tinylib==2", "--subject", "tinylib:work", *CELL).stdout
    )["cells"]
    assert cell["meters"]["memory"] == "improved"


def test_measuring_the_same_code_twice_is_refused(cli, commit):
    commit({"notes.txt": "x"})
    done = cli("compare", "HEAD", "HEAD", "--subject", "is_chordal", *CELL)
    assert done.returncode == 2 and "both sides would be the same" in done.stderr
    assert "not a revision" in cli("compare", "nowhere", "--subject", "mcs").stderr


def test_bisect_finds_a_planted_commit_among_16_past_a_broken_one(cli, commit, monkeypatch):
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._MOST_ROUNDS", 1)
    sources = [holder(100_000 if index < 11 else 120_000) for index in range(17)]
    sources[8] = "def work(:"
    commits = [commit({"lib.py": source}) for source in sources]
    answer = json.loads(cli("bisect", commits[0], "HEAD", "--subject", "lib.py:work", *CELL).stdout)
    assert (answer["first_bad"], list(answer["skipped"])) == (commits[11], [commits[8]])


def test_history_measures_only_what_is_not_stored(cli, commit):
    first = commit({"lib.py": holder()})
    options = ["--subject", "lib.py:work", *CELL]
    assert json.loads(cli("history", "HEAD", *options).stdout)["measured"] == [first]
    commit({"pyproject.toml": "not toml"})
    last = commit({"lib.py": holder(150_000), "pyproject.toml": "[tool.x]"})
    answer = json.loads(cli("history", f"{first}..HEAD", *options).stdout)
    assert answer["measured"] == [last]
    assert (last, "memory") in [
        (point["commit"], point["what"]) for point in answer["change_points"]
    ]
    page = Path(answer["page"]).read_text()
    assert "&lt;b&gt;a change" in page and "does not build" in page
    assert git("status", "--porcelain") == ""

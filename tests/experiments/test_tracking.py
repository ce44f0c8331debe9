import json
import os
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from repositories import BACKEND, CELL, git, holder, version

from chordalbench.experiments import load
from chordalbench.harness.storage.run_folder import read_run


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


@pytest.mark.slow
def test_packages_are_built_and_a_changed_answer_shows(cli, commit):
    project = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
    commit({"pyproject.toml": project, "backend.py": BACKEND, "template.txt": holder()})
    commit({"template.txt": holder(answer=1)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "tinylib:work", "--size", 10, "--markdown")
    assert done.returncode == 1 and done.stdout.startswith("### chordalbench: regressed")
    assert "the answer changed" in done.stdout


@pytest.mark.slow
def test_two_releases(cli, commit, without_valgrind, write, monkeypatch, tmp_path):
    build_wheel = runpy.run_path(str(write("backend.py", BACKEND)))["build_wheel"]
    for number, size in (("1", 200_000), ("2", 100_000)):
        build_wheel(tmp_path, version=number, source=holder(size))
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    (cell,) = json.loads(
        cli("compare", "tinylib==1", "tinylib==2", "--subject", "tinylib:work", *CELL).stdout
    )["cells"]
    assert cell["meters"]["memory"] == "improved"


@pytest.mark.slow
def test_measuring_the_same_code_twice_is_refused(cli, commit):
    commit({"notes.txt": "x"})
    done = cli("compare", "HEAD", "HEAD", "--subject", "is_chordal", *CELL)
    assert done.returncode == 2 and "both sides would be the same" in done.stderr
    assert "not a revision" in cli("compare", "nowhere", "--subject", "mcs").stderr


@pytest.mark.slow
def test_bisect_finds_a_planted_commit_among_16_past_a_broken_one(cli, commit, monkeypatch):
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._MOST_ROUNDS", 1)
    sources = [holder(100_000 if index < 11 else 120_000) for index in range(17)]
    sources[8] = "def work(:"
    commits = [commit({"lib.py": source}) for source in sources]
    answer = json.loads(cli("bisect", commits[0], "HEAD", "--subject", "lib.py:work", *CELL).stdout)
    assert (answer["first_bad"], list(answer["skipped"])) == (commits[11], [commits[8]])


def test_bisect_names_the_commit_and_cache_clears_its_builds(cli, commit, without_valgrind, write):
    study = (
        'subjects = ["lib:work"]\nmeters = ["memory"]\ngraphs = [{family = "path", sizes = [5]}]'
    )
    commits = [commit({"lib.py": holder(size)}) for size in (100_000, 120_000, 120_001)]
    done = cli("bisect", commits[0], "HEAD", "--study", write("../bisect.toml", study))
    assert done.returncode == 1 and f"First bad commit: {commits[1]}" in done.stdout
    assert ": 3 versions" in cli("cache").stdout
    assert ": 0 versions" in cli("cache", "clear").stdout


def test_history_measures_only_what_is_not_stored(cli, commit, without_valgrind):
    first = commit({"lib.py": holder()})
    options = ["--subject", "lib.py:work", *CELL]
    assert json.loads(cli("history", "HEAD", *options).stdout)["measured"] == [first]
    commit({"pyproject.toml": "not toml"})
    last = commit({"lib.py": holder(150_000), "pyproject.toml": "[tool.x]"})
    done = cli("history", f"{first}..HEAD", *options)
    answer = json.loads(done.stdout)
    skipped, found = (line for line in done.stderr.splitlines() if line.endswith("left)"))
    assert "does not build" in skipped and skipped.endswith("(1 left)")
    assert found.startswith(last[:10]) and "memory +50% in one step" in found
    assert answer["measured"] == [last]
    assert (last, "memory") in [
        (point["commit"], point["what"]) for point in answer["change_points"]
    ]
    page = Path(answer["page"]).read_text()
    assert "&lt;b&gt;a change" in page and "does not build" in page
    assert git("status", "--porcelain") == ""
    assert cli("report", Path(answer["page"]).parent).returncode == 1


LOOP = """
def helper(n):
    return sum(range(n))

def work(g):
    total = helper(10)
    for step in range({loops}):
        total += step & 1
    return 0
"""


def test_a_gross_slowdown_stops_early_and_names_its_line(cli, commit, monkeypatch):
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._MOST_ROUNDS", 60)
    commit({"lib.py": LOOP.format(loops=1000)})
    commit({"lib.py": LOOP.format(loops=30_000)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "lib.py:work", *CELL, "--out", "../kept")
    answer = json.loads(done.stdout)
    (cell,) = answer["cells"]
    assert (done.returncode, cell["meters"]["time"], cell["reasons"][0]) == (
        1,
        "regressed",
        "slower",
    )
    assert cell["rounds"] <= 3
    assert (answer["culprit"]["file"], answer["culprit"]["function"]) == ("lib.py", "work")
    assert answer["culprit"]["line"] in (7, 8)
    Path("../kept/report.html").unlink()
    assert cli("report", "../kept").returncode == 1
    assert "lib.py, line" in Path("../kept/report.html").read_text()
    assert sorted(load("../kept")["side"]) == ["new", "old"]
    shutil.rmtree("../kept")


@pytest.mark.slow
def test_a_cached_function_that_turns_quadratic_has_regressed(cli, commit):
    source = (
        "import functools\n@functools.lru_cache\ndef work(g):\n"
        "    for _ in range(g.n * {}):\n        pass\n"
    )
    commit({"lib.py": source.format(1)})
    commit({"lib.py": source.format("g.n * 50")})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "lib.py:work", "--size", 60, "--json")
    (cell,) = json.loads(done.stdout)["cells"]
    assert (done.returncode, cell["meters"]["time"]) == (1, "regressed")
    assert any("measured cold" in reason for reason in cell["reasons"])


@pytest.mark.slow
def test_instructions_settle_three_percent_inside_c(cli, commit, valgrind):
    source = "import zlib\nDATA = bytes({})\ndef work(g):\n    zlib.adler32(DATA)\n"
    commit({"lib.py": source.format(1_000_000)})
    commit({"lib.py": source.format(1_030_000)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "lib:work", "--threshold", 2, *CELL)
    (cell,) = json.loads(done.stdout)["cells"]
    assert cell["new"]["instructions"] / cell["old"]["instructions"] == pytest.approx(
        1.03, abs=0.002
    )
    assert (cell["verdict"], cell["culprit"]["line"]) == ("regressed", 4)


@pytest.mark.slow
def test_both_versions_get_the_input_of_one_generator(cli, commit, without_valgrind):
    work = "def work(items, pad):\n    return len(bytes(len(items) * pad * {})) * 0\n"
    commit({"lib.py": work.format(1), "make.py": "def make(n):\n    return [0] * n * 7\n"})
    commit({"lib.py": work.format(2), "make.py": "def make(n):\n    return [0] * n\n"})
    options = ["--family", "make.py:make", "--size", 50, "--arg", "pad=1000", "--json"]
    (cell,) = json.loads(cli("compare", "HEAD~", "--subject", "lib:work", *options).stdout)["cells"]
    assert [round(cell[side]["peak_bytes"], -4) for side in ("old", "new")] == [50_000, 100_000]
    assert cell["reasons"][0] in ("more memory", "slower")


def test_a_studys_own_settings_are_obeyed(cli, commit, without_valgrind):
    study = """
        subjects = ["lib.py:work"]
        graphs = [{ family = "path", sizes = [5] }]
        meters = ["time"]
        rounds = 3
        values = 5
    """
    commit({"lib.py": holder(), "chordalbench.toml": study})
    folder = json.loads(cli("compare", "HEAD", "HEAD", "--json").stdout)["run"]
    timed = [attempt for attempt in read_run(Path(folder)).attempts if attempt.meter == "time"]
    assert [len(attempt.values) for attempt in timed if attempt.phase == "repeat"] == [5] * 6


def test_a_history_of_format_1_can_be_extended(cli, commit, without_valgrind, monkeypatch):
    """Its stored commits are given this repository's names, and it the key that a802c1c makes."""
    stored = Path(__file__).parents[1] / "harness" / "format-1" / "history"
    commits = [commit({"lib.py": holder(size)}) for size in (100, 101, 102)]
    shutil.copytree(stored, "../old")
    text = (stored / "commits.jsonl").read_text()
    for line, own in zip(text.splitlines(), commits, strict=False):
        text = text.replace(json.loads(line)["commit"], own)
    Path("../old/commits.jsonl").write_text(text)
    header = json.loads((stored / "history.json").read_text()) | {"key": "f43df41ae107"}
    Path("../old/history.json").write_text(json.dumps(header))
    cpu = header["machine"]["cpu"]
    monkeypatch.setattr(
        "chordalbench.experiments.commands.history.this_machine", lambda: SimpleNamespace(cpu=cpu)
    )
    done = cli(
        "history", "HEAD", "--subject", "lib:work", "--size", 10, "--out", "../old", "--json"
    )
    assert json.loads(done.stdout)["measured"] == commits[2:]
    assert Path("../old/commits.jsonl").read_text() == text and len(load("../old")) == 8
    shutil.rmtree("../old")


@pytest.mark.slow
def test_a_worse_order_is_a_regression_however_fast(cli, commit, without_valgrind):
    source = "from chordalbench.algorithms import *\ndef work(g):\n    return {}\n"
    commit({"lib.py": source.format("min_fill(g)")})
    commit({"lib.py": source.format("list(range(g.n))")})
    options = ["--check", "order", "--family", "grid", "--size", 400, "--json"]
    done = cli("compare", "HEAD~", "HEAD", "--subject", "lib:work", *options)
    (cell,) = json.loads(done.stdout)["cells"]
    assert (done.returncode, cell["reasons"][0], cell["meters"]["time"]) == (
        1,
        "more fill",
        "improved",
    )
    assert cell["new"]["width"] > cell["old"]["width"] >= 20


def test_a_file_that_was_only_made_executable_is_copied_anew(commit, write):
    commit({"solve.sh": "echo 1\n"})
    write("other.sh", "echo 2\n")
    assert not os.access(version(None).source / "solve.sh", os.X_OK)
    for name in ("solve.sh", "other.sh"):  # one is tracked, and one is not
        Path(name).chmod(0o755)
        assert os.access(version(None).source / name, os.X_OK)

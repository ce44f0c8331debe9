"""An asv suite, unchanged."""

import json
from pathlib import Path

import pytest

LIBRARY = """
    HAS_FEATURE = {new}

    def spin(turns):
        for _ in range(turns * {slower}):
            pass

    def make(size):
        return [bytes(size * {larger})]
"""
COMMON = """
    import abc, os

    def log(event):
        with open(os.environ["EVENTS"], "a") as stream:
            stream.write(event + "\\n")

    class Base(abc.ABC):
        @abc.abstractmethod
        def items(self): ...

        def time_inherited(self):
            sorted(self.items())
"""
SUITE = """
    import os, pathlib, random, time
    import lib
    from ..common import Base, log

    def setup():
        global ORDER
        ORDER = ["module"]

    class Stack:
        params = ([10, 20], ["a", len])
        param_names = ["size", "kind"]

        def setup_cache(self):
            log("cache")
            pathlib.Path("data.txt").write_text("stored")
            return {"key": 1}

        def setup(self, cache, size, kind):
            if size == 20 and kind == "a":
                raise NotImplementedError("too large")
            assert ORDER == ["module"] and cache == {"key": 1}
            os.mkdir("held")  # fails unless teardown has run, for either version
            self.items = [0]
            ORDER.append("class")

        def teardown(self, cache, size, kind):
            os.rmdir("held")

        def time_pop(self, cache, size, kind):
            assert pathlib.Path("data.txt").read_text() == "stored"
            self.items.pop()
            return time.time()

    class Child(Base):
        def items(self):
            return range(100)

    def time_spin(turns):
        lib.spin(turns)
    time_spin.params = [1000]

    def PeakMemMake():
        lib.make(100_000)

    class Held:
        def setUp(self):
            self.made = lib.make(100_000)

        def mem_made(self):
            return self.made

    def time_feature():
        pass
    def needs_feature():
        if not lib.HAS_FEATURE:
            raise NotImplementedError
    time_feature.setup = needs_feature

    def time_hangs():
        time.sleep(60)
    time_hangs.timeout = 0.2

    def track_count():
        return 1

    def timeraw_start():
        return "pass"

    def test_other(benchmark):
        pass
"""


def library(new=False, slower=1, larger=1):
    return {"lib.py": LIBRARY.format(new=new, slower=slower, larger=larger)}


@pytest.fixture
def suite(commit, write, monkeypatch, tmp_path, without_valgrind):
    """The suite is in the working tree alone."""
    monkeypatch.setenv("EVENTS", f"{tmp_path}-events")
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._LEAST_CELL_SECONDS", 0.01)
    commits = [commit(library()), commit(library()), commit(library(True, 30, 3))]
    write("asv.conf.json", '{\n  // "benchmark_dir": "other",\n  "benchmark_dir": "marks"\n}')
    write("marks/__init__.py", "")
    write("marks/common.py", COMMON)
    write("marks/deep/kinds.py", SUITE)
    return commits


@pytest.mark.slow
def test_every_kind_of_benchmark(cli, suite, tmp_path):
    done = cli("compare", "HEAD~", "HEAD", "--suite", ".", "--json")
    answer = json.loads(done.stdout)
    cells = {cell["cell"].removeprefix("deep.kinds."): cell for cell in answer["cells"]}
    decided = {
        "Stack.time_pop(20, 'a')": "skipped",
        "time_spin(1000)": "regressed",
        "PeakMemMake": "regressed",
        "Held.mem_made": "regressed",
        "time_feature": "new",
        "time_hangs": "failed",
    }
    assert {name: cells[name]["verdict"] for name in decided} == decided
    assert cells["time_spin(1000)"]["culprit"]["file"] == "lib.py"
    assert cells["Held.mem_made"]["new"]["object_bytes"] == pytest.approx(300_000, rel=0.01)
    assert cells["PeakMemMake"]["meters"] == {"memory": "regressed"}
    others = {name: cell for name, cell in cells.items() if name not in decided}
    assert set(others) == {
        "Stack.time_pop(10, 'a')",
        *(f"Stack.time_pop({size}, <built-in function len>)" for size in (10, 20)),
        "Child.time_inherited",
    }
    for cell in others.values():
        assert cell["old"]["steps"] == cell["new"]["steps"] > 0 and not cell["answer"], cell
    assert Path(f"{tmp_path}-events").read_text().split() == ["cache"] * 2
    for name in ("track_count", "timeraw_start", "test_other"):
        assert any("Not run" in note and name in note for note in answer["notes"])
    assert not list(Path("marks").rglob("*.pyc")) and not Path("data.txt").exists()


@pytest.mark.slow
def test_bisect_and_history_take_a_pattern_and_a_study_file(cli, suite, write):
    done = cli("bisect", suite[0], "HEAD", "--suite", "marks", "--bench", "Mem", "--json")
    assert json.loads(done.stdout)["first_bad"] == suite[2]
    write("chordalbench.toml", 'suite = "marks"\nbench = ["mem_made", "20, .a"]')
    answer = json.loads(cli("history", "HEAD", "--json").stdout)
    ((commit, what),) = [(point["commit"], point["what"]) for point in answer["change_points"]]
    assert (commit, what, answer["inconclusive"]) == (suite[2], "size", [])
    assert cli("report", Path(answer["page"]).parent).returncode == 1


@pytest.mark.slow
def test_a_module_that_loads_in_no_version_fails_the_comparison(cli, commit, write):
    commit(library())
    write("marks/good.py", "import lib\ndef mem_x():\n    return lib.make(10)\n")
    write("marks/bad.py", "import absent\n")
    done = cli("compare", "HEAD", "HEAD", "--suite", "marks")
    assert done.returncode == 1 and "No module named 'absent'" in done.stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--suite", "absent"], "absent: no such folder"),
        (["--suite", "."], "cannot be the whole repository"),
        (["--suite", "marks", "--bench", "("], "no regular expression"),
        (["--suite", "marks", "--bench", "y$"], "picks none of its 1 benchmarks"),
        (["--suite", "marks"], "use no code of"),
        (["--suite", "tests"], "test_a.test_x takes pytest-benchmark's fixture"),
        (["--bench", "x"], "--bench goes with --suite"),
    ],
)
def test_a_mistake_is_refused(cli, commit, options, message):
    tests = "def test_x(benchmark): pass\ndef test_y(benchmark): pass\n"
    commit({"marks/a.py": "def mem_x(): return []\n", "tests/test_a.py": tests})
    done = cli("compare", "HEAD", "HEAD", *options)
    assert done.returncode == 2 and done.stderr.count(message) == 1, done.stderr

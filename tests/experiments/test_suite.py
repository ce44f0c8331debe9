"""An asv suite, unchanged."""

import json
from pathlib import Path

import pytest

from chordalbench.experiments.commands import tracking
from chordalbench.experiments.planning.suite_folder import locate_suite, modules_left_to_pytest
from chordalbench.harness.metrics import floors
from chordalbench.harness.schedule.measurement import Measurement
from chordalbench.harness.subjects.specs import SubjectSpec
from chordalbench.harness.suites.asv_input import AsvInput
from chordalbench.harness.targets import Benchmark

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
        return 1.5 + lib.HAS_FEATURE

    def timeraw_start():
        return "time.sleep(0.2 * lib.HAS_FEATURE)", "import lib, time"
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
    write("marks/deep/__init__.py", "")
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
        "track_count": "recorded",
        "timeraw_start": "regressed",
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
    assert [cells["track_count"][side]["tracked"] for side in ("old", "new")] == [1.5, 2.5]
    assert list(cells["timeraw_start"]["phases"]) == ["startup"]
    totals = {"judged": 9, "skipped": 1, "new": 1, "removed": 0, "failed": 1, "unmeasured": 0}
    assert answer["totals"] == totals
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


@pytest.fixture
def verdicts(cli, commit, write):
    """Compare two versions whose `lib.make(10)` differs tenfold, on a suite of these files."""
    commit(library() | {"marks/__init__.py": ""})
    commit(library(new=True, larger=10))

    def verdicts(files, *options):
        for name, text in files.items():
            write(name, text)
        done = cli("compare", "HEAD~", "HEAD", "--suite", "marks", "--json", *options)
        answer = json.loads(done.stdout)
        assert sum(answer["totals"].values()) == len(answer["cells"])
        verdicts.answer = answer
        return {cell["cell"]: cell["verdict"] for cell in answer["cells"]}

    return verdicts


def test_no_benchmark_is_lost(verdicts):
    source = """
        import lib
        from asv_runner.benchmarks.mark import skip_benchmark, skip_for_params

        @skip_benchmark
        def mem_skipped(): pass

        @skip_for_params([(1,)])
        def mem_some(size): return lib.make(size)
        mem_some.params = [1, 1000]

        class Broken:
            def __init__(self): raise ValueError("always")
            def mem_a(self): pass

        class BrokenLater:
            params = [5]
            def __init__(self): assert not lib.HAS_FEATURE
            def mem_b(self, size): return []

        def mem_relabelled(kind): return lib.make(1000 * len(kind[1:]))
        mem_relabelled.params = ["xy" if lib.HAS_FEATURE else "zy", "w"]

        def mem_for_no_backend(size, backend): pass
        mem_for_no_backend.params = [[1, 2], []]

        def mem_of_a_new_function(): return [lib.spin(0), 1 / lib.HAS_FEATURE]
    """
    helper = "import lib; assert lib.HAS_FEATURE"  # it has no benchmark, and so need not load
    assert verdicts({"marks/a.py": source, "marks/helper.py": helper}) == {
        "a.mem_skipped": "skipped",
        "a.mem_some(1)": "skipped",
        "a.mem_some(1000)": "regressed",
        "a.Broken.mem_a": "failed",
        "a.BrokenLater.mem_b(5)": "regressed",
        "a.mem_relabelled('xy')": "regressed",
        "a.mem_relabelled('w')": "unchanged",
        "a.mem_for_no_backend": "skipped",
        "a.mem_of_a_new_function": "new",
    }


@pytest.mark.slow
def test_a_benchmark_that_the_old_version_had_and_cannot_run_is_no_pass(cli, commit):
    source = "import lib\ndef mem_x(): return lib.make({})"
    commit(library() | {"marks/a.py": source.format(1)})
    commit(library(new=True) | {"marks/a.py": source.format("1 // lib.HAS_FEATURE")})
    done = cli("compare", "HEAD~", "HEAD", "--suite", "marks")
    assert done.returncode == 3 and "1 in all, 0 judged" in done.stdout


@pytest.mark.slow
def test_packages_are_searched_through_links_and_other_folders_are_not(verdicts, write):
    source = "import lib\ndef mem_x(): return lib.make(1000)"
    write("elsewhere/__init__.py", "")
    Path("marks/linked").symlink_to("../elsewhere")
    Path("elsewhere/back").symlink_to("../marks")
    found = verdicts({"elsewhere/b.py": source, "marks/scripts/c.py": f"{source}\nexit(9)"})
    assert found == {"linked.b.mem_x": "regressed"}
    assert "no __init__.py: scripts/c.py" in verdicts.answer["notes"][0]


@pytest.mark.slow
def test_a_modules_setup_runs_before_a_cache_and_a_cache_has_its_own_limit(verdicts):
    source = """
        import lib, time
        SIZE = 0

        def setup():
            global SIZE
            SIZE = 1000

        class Filled:
            def setup_cache(self): return SIZE
            def mem_x(self, size): return lib.make(size)

        class Hanging:
            def setup_cache(self): time.sleep(600)
            setup_cache.timeout = 0.1
            def mem_x(self): pass
    """
    found = verdicts({"marks/a.py": source})
    assert found == {"a.Filled.mem_x": "regressed", "a.Hanging.mem_x": "failed"}


@pytest.mark.slow
def test_a_pattern_does_not_hide_a_broken_module_that_it_matches(verdicts):
    files = {f"marks/{name}.py": f"import absent\ndef mem_{name}(): pass" for name in ("p", "q")}
    files["marks/good.py"] = "import lib\ndef mem_p(k): return lib.make(0)\nmem_p.params = [1]"
    found = verdicts(files, "--bench", r"mem_p\(1")
    assert found == {"good.mem_p(1)": "unchanged", "p": "failed"}


@pytest.mark.slow
def test_one_count_clears_what_has_not_moved_and_the_bases_is_kept(
    cli, commit, write, valgrind, monkeypatch
):
    # Every timing is made the same, so that no noise can keep a cell from being cleared.
    take_slice = Measurement.take_slice

    def steady_slice(self, loops, keep=True):
        take_slice(self, loops, keep)
        self.note(values=[0.001] * len(self.draft.values), waits=False)
        self.seconds = 0.001

    counted = []
    count_once = Measurement.count_once

    def noted_count(self, seed):
        counted.append(self.draft.side)
        count_once(self, seed)

    monkeypatch.setattr(Measurement, "take_slice", steady_slice)
    monkeypatch.setattr(Measurement, "count_once", noted_count)
    monkeypatch.setitem(floors.FIRST_CALL, "seconds", 0.5)
    source = """
        import functools, time, lib

        @functools.cache
        def once(): time.sleep(lib.HAS_FEATURE)

        def time_same(): lib.make(0), sum(range(1000))
        def time_native(): sum(range(1000 + 500 * lib.HAS_FEATURE))
        def time_first_call_waits(): once()
        def time_fails(): 1 / 0
    """
    commit(library())
    commit(library(new=True))
    write("marks/a.py", source)
    monkeypatch.setattr(tracking, "measure_pair", lambda *given: None)
    for sides in (["new"] * 3 + ["old"] * 3, ["new"] * 3):
        counted.clear()
        cells = json.loads(cli("compare", "HEAD~", "HEAD", "--suite", "marks", "--json").stdout)
        assert sorted(counted) == sides
        assert {cell["cell"]: cell["verdict"] for cell in cells["cells"]} == {
            "a.time_same": "unchanged",
            "a.time_native": "inconclusive",  # the full comparison is switched off above
            "a.time_first_call_waits": "inconclusive",
            "a.time_fails": "failed",
        }


@pytest.mark.parametrize(
    ("lines", "setups"),
    [
        ("def time_x(self): len(self.items)", 1),
        ("def time_x(self): self.items.pop()", 4),
        ("def time_x(self): self.items = self.items[1:]", 4),
        ("def time_x(self): len(self.items)\n    number = 1", 4),
        ("def time_x(self): len(self.items)\n    def teardown(self): pass", 4),
    ],
)
def test_a_slow_setup_is_run_again_only_if_its_input_may_have_changed(
    write, tmp_path, monkeypatch, lines, setups
):
    monkeypatch.setattr("chordalbench.harness.suites.slow_setups._SLOW", -1)
    setup = "def setup(self): self.items = [1, 2]; RUNS.append(1)"
    write("marks/__init__.py", f"RUNS = []\nclass A:\n    {setup}\n    {lines}")
    benchmark = Benchmark.of(str(tmp_path / "marks"), "", "A.time_x")
    input = AsvInput(SubjectSpec("A.time_x", benchmark), None, tmp_path)
    for _ in range(4):
        input.function(*input.arguments())
    assert len(input.suite_function.attribute("RUNS")) == setups


@pytest.mark.parametrize(
    ("files", "left_to_pytest"),
    [
        ({"test_a.py": "# A benchmark.\ndef time_a(): pass"}, []),
        ({"test_a.py": "def test_a(\n  x, benchmark\n): pass", "b.py": ""}, ["b", "test_a"]),
        ({"test_a.py": "def test_a(benchmark): pass", "b.py": "def time_b(): pass"}, ["test_a"]),
        ({"conftest.py": "def timed(benchmark): pass", "test_a.py": ""}, ["conftest", "test_a"]),
    ],
)
def test_each_module_goes_to_its_runner(write, files, left_to_pytest):
    for name, text in files.items():
        write(f"marks/{name}", text)
    assert modules_left_to_pytest(locate_suite(Path("marks"), [], {})) == left_to_pytest


@pytest.mark.parametrize("name", ["asv.conf.json", "asv.conf.jsonc"])
def test_the_configuration_may_have_comments(write, name):
    write("a/b/c.py", "")
    text = """{
        "project_url": "http://127.0.0.1/*", /* "benchmark_dir": "x", */
        "default_benchmark_timeout": 7, // "benchmark_dir": "y",
        "benchmark_dir": "a//b"
    }"""
    suite = locate_suite(write(name, text).parent, [], {})
    assert (suite.folder, suite.settings) == (str(Path("a/b").resolve()), {"time_limit": 7})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--suite", "absent"], "absent: no such folder"),
        (["--suite", "."], "cannot be the whole repository"),
        (["--suite", "marks", "--bench", "("], "no regular expression"),
        (["--suite", "marks", "--bench", "y$"], "picks none of its 1 benchmarks"),
        (["--suite", "marks"], "use no code of"),
        (["--suite", "tests"], "it has no benchmark that loads"),
        (["--bench", "x"], "--bench goes with --suite"),
    ],
)
def test_a_mistake_is_refused(cli, commit, options, message):
    tests = "def test_x(): pass\n"
    commit({"marks/a.py": "def mem_x(): return []\n", "tests/test_a.py": tests})
    done = cli("compare", "HEAD", "HEAD", *options)
    assert done.returncode == 2 and done.stderr.count(message) == 1, done.stderr

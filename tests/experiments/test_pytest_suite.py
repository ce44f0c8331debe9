"""A folder of pytest benchmarks, unchanged."""

import json
from pathlib import Path

import pytest

from chordalbench.experiments.planning.suite import plan_suite
from chordalbench.experiments.planning.suite_folder import locate_suite
from chordalbench.harness.schedule.side import Side
from chordalbench.harness.versions.declarations.for_tests import read_test_needs
from chordalbench.harness.worker.client import Runtime

LIBRARY = """
    IS_NEW = {new}
    STATE = []

    def spin():
        for _ in range({turns}):
            pass
        return 7

    def same():
        return sum(range(100))
"""
SETTINGS = """
    [tool.pytest.ini_options]
    addopts = "--benchmark-sort mean -n 2 --cov=lib --strict-markers -m 'not benchmark'"
    required_plugins = ["pytest-benchmark"]
    pythonpath = ["."]
"""
CONFTEST = """
    import os, pytest

    def pytest_benchmark_update_json(config, benchmarks, output_json): pass

    @pytest.fixture(scope="session")
    def held():
        with open(os.environ["EVENTS"], "a", buffering=1) as events:
            print("up", file=events)
            yield 3
            print("down", file=events)
"""
TESTS = """
    from unittest import mock
    import lib, pytest

    def test_plain(): assert False

    @pytest.mark.parametrize("times", [1], ids=["new" if lib.IS_NEW else "old"])
    def test_called(benchmark, held, times):
        benchmark.extra_info["held"] = held
        with mock.patch("lib.STATE", [held]):
            assert benchmark(lambda: lib.STATE[0] + lib.spin()) == 10
        assert benchmark.stats.stats.mean == benchmark.stats["min"] > 0

    class TestStack:
        def test_decorated(self, benchmark):
            @benchmark
            def answer():
                return lib.spin()
            assert answer == 7

        def test_pedantic(self, benchmark):
            def pop(items): return items.pop() + lib.spin()
            assert benchmark.pedantic(pop, setup=lambda: (([1],), {}), rounds=3) == 8

    @pytest.mark.benchmark
    def test_marked(held):
        assert lib.spin() + held == 10

    def test_wrong(codspeed_benchmark):
        assert codspeed_benchmark(lib.same) == 4950 + lib.IS_NEW

    @pytest.mark.skip(reason="not today")
    def test_skipped(benchmark): pass

    @pytest.mark.skipif(not lib.IS_NEW, reason="too old")
    def test_new(benchmark): benchmark(lib.same)

    def test_lacks_a_fixture(benchmark, absent): pass

    def test_counts_its_calls(benchmark):
        calls = []
        benchmark.pedantic(lambda: calls.append(lib.spin()), rounds=2, iterations=2)
        assert len(calls) == 4
"""
SPINS = "import lib\ndef test_spin(benchmark): assert benchmark(lib.spin) == 7"
MISTYPED = """
import pytest
class TestB:
    @pytest.mark.parametrize("typo", [1])
    def test_b(self, benchmark): pass
"""


def library(name="lib.py", new=False):
    return {name: LIBRARY.format(new=new, turns=50_000 if new else 1000)}


@pytest.fixture(autouse=True)
def quick(monkeypatch, without_valgrind):
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._LEAST_CELL_SECONDS", 0.01)


def compared(cli, suite, *options):
    done = cli("compare", "HEAD~", "HEAD", "--suite", suite, "--json", *options)
    assert done.stdout, done.stderr
    return {cell["cell"]: cell for cell in json.loads(done.stdout)["cells"]}


@pytest.mark.slow
def test_every_kind_of_test(cli, commit, write, monkeypatch, tmp_path):
    events = Path(f"{tmp_path}-events")
    monkeypatch.setenv("EVENTS", str(events))
    commit(library())
    commit(library(new=True))
    write("pyproject.toml", SETTINGS)
    write("conftest.py", CONFTEST)
    write("bench/test_a.py", TESTS)
    write("bench/bench_named_otherwise.py", SPINS)
    write("bench/test_broken.py", "import absent")
    write("bench/test_optional.py", "import pytest; pytest.importorskip('absent')")
    cells = {name.removeprefix("test_a.py::"): e for name, e in compared(cli, "bench").items()}

    slower = ["test_called[new]", "test_marked", "test_counts_its_calls"]
    slower += ["TestStack::test_decorated", "TestStack::test_pedantic"]
    slower.append("bench_named_otherwise.py::test_spin")
    assert {name: cell["verdict"] for name, cell in cells.items()} == {
        **dict.fromkeys([*slower, "test_wrong"], "regressed"),
        "test_skipped": "skipped",
        "test_optional.py": "skipped",
        "test_new": "new",
        "test_lacks_a_fixture": "failed",
        "test_broken.py": "failed",
    }
    assert {(cells[name]["culprit"]["file"], cells[name]["answer"]) for name in slower} == {
        ("lib.py", None)
    }
    assert cells["test_wrong"]["answer"] == "wrong"
    assert "assert 4950 ==" in cells["test_wrong"]["reasons"][0]
    assert "No module named 'absent'" in cells["test_broken.py"]["reasons"][0]
    assert events.read_text().count("up") == events.read_text().count("down") > 0
    assert not [*Path().glob("**/.pytest_cache"), *Path("bench").rglob("*.pyc")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("library_file", "suite", "others"),
    [
        ("lib/__init__.py", "lib/tests", {"lib/tests/__init__.py": "", "lib/conftest.py": ""}),
        ("code/lib.py", "tests/speed", {"pytest.ini": "[pytest]\npythonpath = code"}),
        ("lib.py", "tests/speed", {"tests/__init__.py": "", "tests/speed/__init__.py": ""}),
    ],
)
def test_each_version_runs_its_own_code_and_the_working_trees_suite(
    cli, commit, write, library_file, suite, others
):
    outdated = {f"{suite}/test_a.py": "def test_spin(benchmark): assert False"}
    commit(library(library_file) | others | outdated)
    commit(library(library_file, new=True))
    write(f"{suite}/test_a.py", SPINS)
    (cell,) = compared(cli, suite).values()
    assert (cell["verdict"], cell["culprit"]["file"]) == ("regressed", library_file)


@pytest.mark.slow
def test_bisect_and_history_find_a_failing_assert(cli, commit, write):
    commits = [commit(library(new=is_new)) for is_new in (False, False, True, True)]
    source = "import lib\ndef test_a(benchmark): assert not benchmark(bool, lib.IS_NEW)"
    write("bench/test_a.py", source)
    done = cli("bisect", commits[0], "HEAD", "--suite", "bench", "--json")
    assert json.loads(done.stdout)["first_bad"] == commits[2]
    answer = json.loads(cli("history", "HEAD~2..HEAD~", "--suite", "bench", "--json").stdout)
    assert (commits[2], "wrong") in [(e["commit"], e["kind"]) for e in answer["change_points"]]


def test_a_profile_is_of_one_benchmark(cli, write):
    write("lib.py", library()["lib.py"])
    write("bench/test_a.py", f"{SPINS}\ndef test_other(benchmark): pass")
    refused = cli("profile", "--suite", "bench")
    assert refused.returncode == 2 and "there are 2; pick one with --bench" in refused.stderr
    done = cli("profile", "--suite", "bench", "--bench", "spin")
    assert done.returncode == 0 and "lib.py:6" in done.stdout


@pytest.mark.parametrize(
    ("files", "name"),
    [
        ({"test_a.py": SPINS + MISTYPED}, "test_a.py::TestB"),
        ({"test_b.py": "import sys; sys.exit('no')"}, "the suite"),
        ({"b/test_b.py": SPINS, "conftest.py": "collect_ignore = ['b']"}, "b/test_b.py"),
    ],
)
def test_what_is_not_collected_is_still_a_cell(write, tmp_path, files, name):
    write("lib.py", library()["lib.py"])
    for file, text in ({"test_a.py": SPINS} | files).items():
        write(f"bench/{file}", text)
    side = Side(Runtime(search_path=(str(tmp_path),)))
    (experiment,), _ = plan_suite(locate_suite(Path("bench"), [], {}), [side, side], tmp_path)
    assert [each.name for each in experiment.subjects] == ["test_a.py::test_spin", name]


def test_a_conftest_that_fails_is_reported(cli, write):
    write("bench/test_a.py", SPINS)
    write("bench/conftest.py", "import absent")
    done = cli("profile", "--suite", "bench")
    assert done.returncode == 2 and "No module named 'absent'" in done.stderr


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "pyproject.toml",
            """
            [project]
            name = "mine"
            optional-dependencies = { fast = ["a"], docs = ["b", "used"], test = ["mine[fast]"] }
            """,
        ),
        (
            "pyproject.toml",
            """
            [dependency-groups]
            base = ["a", { include-group = "bench" }]
            bench = [{ include-group = "base" }, "windows; os_name == 'nt'"]
            dev = ["mypy", "used"]
            """,
        ),
        ("pyproject.toml", '[tool.poetry.group.dev.dependencies]\na = "*"\nused = "*"'),
        ("setup.cfg", "[options.extras_require]\ntesting =\n  a\n  used\nlint = ruff"),
        ("setup.py", "setup(extras_require={'tests': ['a'], 'all': ['used', 'other']})"),
        ("requirements/test.txt", "-e .\na\nused  # why"),
        ("bench/requirements.txt", "a\nused"),
    ],
)
def test_the_declared_test_dependencies_are_found(write, name, text):
    write(name, text)
    top = Path.cwd()
    assert read_test_needs(top, top / "bench", ["used.part"]).required == ["a", "pytest", "used"]

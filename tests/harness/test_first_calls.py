"""Whatever does the remembering, every meter measures a first call."""

import json
import shutil
import subprocess

import pytest

from chordalbench.experiments import load, run, validate

SUBJECTS = """
    import ctypes, functools, importlib, pathlib, zlib

    def spin(turns):
        for _ in range(turns):
            pass

    @functools.cache
    def helper(k): spin(100)

    def behind_a_helper(g):
        for k in range(g.n):
            helper(k)

    @functools.cache
    def rare_helper(k): spin(100)

    def in_small_part(g):
        spin(900 * g.n)
        for k in range(g.n):
            rare_helper(k)

    @functools.cache
    def fixed_helper(k): spin(100)

    def ignoring_its_input(g):
        for k in range(100):
            fixed_helper(k)

    TABLE = [0]
    def in_a_growing_table(g):
        while len(TABLE) <= g.n:
            TABLE.append(spin(100))

    @functools.cache
    def checksum(n): return zlib.compress(bytes(20_000 * n))

    def native_behind_a_helper(g):
        spin(10_000)
        checksum(g.n)

    @functools.cache
    def late_helper(k):
        if k > 50:
            importlib.import_module("slow_to_import")
        spin(100)

    def importing_late(g):
        for k in range(g.n):
            late_helper(k)

    @functools.cache
    def table(): spin(100_000)

    def with_a_set_up_of_its_own(g):
        table()
        spin(100 * g.n)

    @functools.cache
    def buffer(n): return bytes(n)

    def by_one_line(g):
        spin(100 * g.n)
        buffer(g.n)

    def inside_c(g):
        ctypes.CDLL(str(pathlib.Path(__file__).with_name("memo.so"))).work(g.n)
"""
MEMO = """
    void work(int n) {
        static int done;
        for (; done < n; done++) for (volatile int turn = 0; turn < 100000; turn++) {}
    }
"""


def measured(write, names, source=SUBJECTS):
    write("mine.py", source)
    entries = ", ".join(f'{{ function = "mine.py:{name}", name = "{name}" }}' for name in names)
    study = f"""
        subjects = [{entries}]
        graphs = [{{ family = "path", sizes = [100] }}]
        meters = ["time", "steps"]
        rounds = 1
    """
    return load(run(write("study.toml", study))).set_index("subject")


def test_remembered_work_is_measured_and_one_off_work_is_not(write):
    write("slow_to_import.py", "for _ in range(100_000):\n    pass\n")
    whole = ["behind_a_helper", "ignoring_its_input", "in_a_growing_table", "importing_late"]
    cold = [*whole, "in_small_part", "native_behind_a_helper"]
    plain = ["by_one_line", "with_a_set_up_of_its_own"]
    rows = measured(write, [*cold, *plain])
    assert rows.loc[cold, "detail"].str.contains("it remembers work").all()
    assert (rows.loc[whole, "first_time_s"] == rows.loc[whole, "time_median_s"]).all()
    assert rows.loc[[*whole, *plain], "steps"].between(18_000, 21_000).all()
    assert rows.loc["in_small_part", "steps"] > 198_000


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_memo_inside_c_is_noticed(write):
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "memo.so", write("memo.c", MEMO)], check=True)
    (row,) = measured(write, ["inside_c"]).itertuples()
    assert "it remembers work" in row.detail and row.time_median_s > 1e-3


@pytest.mark.slow
def test_compiling_stays_outside_a_cold_call(write):
    source = """
        import functools, numba

        @numba.njit
        def double(k): return 2 * k

        @functools.cache
        def helper(k): return k > 50 and double(k)

        def work(g): return [helper(k) for k in range(g.n)]
    """
    (row,) = measured(write, ["work"], source).itertuples()
    assert "it remembers work" in row.detail and row.steps < 1000


@pytest.mark.parametrize("size", ["None", "64"])
def test_a_quadratic_behind_a_cache_is_caught(write, without_valgrind, size):
    source = f"""
        import functools

        @functools.lru_cache({size})
        def helper(k):
            for _ in range(k):
                pass

        def work(g):
            for k in range(g.n):
                helper(k)
    """
    write("mine.py", source)
    outcome = validate("mine.py:work", "path", "n")
    assert outcome.verdict == "violated" and "measured cold" in repr(outcome)
    assert outcome.as_json()["exponent"]["value"] == pytest.approx(2, abs=0.1)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs Valgrind")
def test_native_growth_behind_a_cache_is_caught_by_the_emulator(write, monkeypatch):
    monkeypatch.setattr("chordalbench.harness.schedule.rising_sizes._LARGEST_GRAPH", 40_000)
    source = """
        import functools, zlib

        @functools.cache
        def checksum(n): return zlib.crc32(bytes(int(n**1.5)))

        def work(g): return checksum(g.n)
    """
    write("mine.py", source)
    assert validate("mine.py:work", "path", "n").verdict == "violated"


@pytest.mark.slow
def test_a_slowdown_behind_a_helpers_cache_has_regressed(cli, commit, without_valgrind):
    slower = SUBJECTS.replace("def helper(k): spin(100)", "def helper(k): spin(2000)")
    commit({"lib.py": SUBJECTS})
    commit({"lib.py": slower})
    options = ["--subject", "lib.py:behind_a_helper", "--size", 60, "--json"]
    done = cli("compare", "HEAD~", "HEAD", *options)
    (cell,) = json.loads(done.stdout)["cells"]
    assert done.returncode == 1 and "measured cold" in cell["reasons"][-1]
    assert cell["new"]["steps"] / cell["old"]["steps"] == pytest.approx(20, rel=0.05)

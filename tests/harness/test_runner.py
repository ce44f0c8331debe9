import csv
from dataclasses import replace
from pathlib import Path

import pytest

from chordalbench.harness.storage.run_folder import read_run
from chordalbench.harness.subjects.builtin import SUBJECTS as SUBJECTS_BUILT_IN

SUBJECTS = """
    import ctypes, os, sys, time
    import numpy as np

    def raises(g): return 1 / 0
    def exits(g): sys.exit(3)
    def segfaults(g): ctypes.string_at(0)
    def hangs(g): time.sleep(1000)
    def hoards(g):
        held = []
        while True:
            held.append(np.ones(1 << 20))
            time.sleep(0.001)
    def lies(g): return False
    def reads(g): return input()
    def chatters(g):
        print('{"status": "crashed"}')
        os.write(2, b"noise" * 50_000)
        return True
    def empties(g):
        assert len(g) == 50, "the input was reused"
        g.clear()
        return True
    def allocates(g): return float(np.ones(1_000_000)[0])
    def lazily(g):
        time.sleep(0.004)
        yield 1
"""


def results(folder):
    with Path(folder, "results.csv").open() as stream:
        return {row["subject"]: row for row in csv.DictReader(stream)}


def test_bad_subjects_are_recorded_and_the_run_goes_on(cli, write):
    write("mine.py", SUBJECTS)
    names = ["raises", "exits", "segfaults", "hangs", "hoards", "lies", "reads", "chatters"]
    entries = [
        f'{{ function = "mine.py:{name}", name = "{name}", check = "is_chordal" }}'
        for name in names
    ]
    write("study.toml", f"""
        subjects = [{", ".join(entries)}, "mine:allocates", "mine.py:lazily",
            {{ function = "mine.py:empties", input = "networkx" }}]
        graphs = [{{ family = "path", sizes = [50] }}]
        rounds = 2
        time_limit = 1.5
        memory_limit_mb = 100
    """)  # fmt: skip
    done = cli("run", "study.toml", "--out", "run")
    rows = results("run")
    assert [rows[name]["status"] for name in names] == [
        *["crashed"] * 3,
        "timeout",
        "memory",
        "wrong",
        "crashed",
        "ok",
    ]
    assert done.returncode == 1 and "noise" not in done.stdout + done.stderr
    assert "ZeroDivisionError: division by zero (mine.py, line 5)" in rows["raises"]["detail"]
    assert rows["lies"]["time_median_s"] == ""
    assert rows["mine.py:empties"]["rounds"] == "2"
    assert int(rows["mine:allocates"]["peak_bytes"]) == pytest.approx(8_000_000, rel=0.01)
    assert float(rows["mine.py:lazily"]["time_min_s"]) >= 0.004
    assert (rows["chatters"]["checked"], rows["mine:allocates"]["checked"]) == ("True", "False")


def test_a_call_that_is_only_slow_when_traced_has_not_failed(cli, write):
    write(
        "mine.py",
        "import threading, time\ndef f(g):\n    time.sleep(99 if threading.getprofile() else 0)\n",
    )
    graphs = 'graphs = [{ family = "path", sizes = [5] }]'
    write("study.toml", f'subjects = ["mine.py:f"]\nrounds = 1\ntime_limit = 1\n{graphs}')
    assert cli("run", "study.toml", "--out", "run").returncode == 0
    statuses = {(attempt.meter, attempt.status) for attempt in read_run(Path("run")).attempts}
    assert statuses == {("time", "ok"), ("memory", "skipped")}


def test_interleaved_subjects_survive_a_crash_among_them(cli, write):
    write("mine.py", SUBJECTS)
    write("study.toml", """
        subjects = ["is_chordal", "mine.py:segfaults", "igraph.is_chordal"]
        graphs = [{ family = "k-tree", sizes = [200] }]
        ratios = [{ subject = "is_chordal", baseline = "igraph.is_chordal" }]
        meters = ["time"]
        interleave = true
        rounds = 2
        values = 4
    """)  # fmt: skip
    assert "times the speed of igraph.is_chordal" in cli("run", "study.toml", "--out", "run").stdout
    assert sorted(len(attempt.values) for attempt in read_run(Path("run")).attempts) == [
        0,
        4,
        4,
        4,
        4,
    ]


def test_a_missing_peer_is_skipped_with_a_hint(cli, write, monkeypatch):
    subject = SUBJECTS_BUILT_IN["sage.lex_m"]
    absent = replace(subject.target, requires=("not_a_module", "sage"))
    monkeypatch.setitem(
        SUBJECTS_BUILT_IN, "sage.lex_m", subject.model_copy(update={"target": absent})
    )
    write("study.toml", 'subjects = ["sage.lex_m"]\ngraphs = [{ family = "path", sizes = [5] }]')
    done = cli("run", "study.toml", "--out", "run")
    assert done.returncode == 0 and 'pip install ".[sage]"' in done.stdout

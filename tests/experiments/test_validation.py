import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from chordalbench.algorithms import InputError
from chordalbench.experiments import load, validate
from chordalbench.harness.worker.budget import Budget


def degree_squares(graph):
    total = 0
    for v in graph:
        for _ in graph[v]:
            for _ in graph[v]:
                total += 1
    return total


def test_the_worst_family_decides_and_is_named():
    outcome = validate(degree_squares, ["path", "star"], "n+m", input="networkx")
    assert (outcome.verdict, outcome.family, bool(outcome)) == ("violated", "star", False)
    assert outcome.as_json()["best_bound"] in ("n^2", "n*m")
    assert outcome.as_json()["evidence"][0]["meters"]["steps"]["exponent"]["high"] < 1.02


@pytest.mark.slow
def test_a_family_that_was_left_for_another_s_violation_asks_for_no_larger_budget():
    outcome = validate(degree_squares, ["star", "path"], "n+m", input="networkx")
    left = outcome.as_json()["evidence"][1]
    assert left["verdict"] == "inconclusive" and "another family mattered more" in left["reason"]


def test_steps_of_a_compiled_kernel_refute_fill(cli):
    done = cli("validate", "fill", "--family", "sparse", "--claim", "O(V+E)", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verdict"]) == (1, "violated")
    assert answer["evidence"][0]["meters"]["steps"]["exponent"]["low"] > 1.2
    assert answer["culprit"]["file"].endswith("fill_edges.py")
    assert Path(answer["plot"]).read_bytes().startswith(b"\x89PNG")


def test_a_space_claim_that_holds_loosely_is_said_once_by_report_too(cli):
    done = cli("validate", "is_chordal", "--family", "complete", "--space", "n+m", "--out", "run")
    assert done.returncode == 0 and done.stdout.startswith("holds, not tight")
    for said in (done.stdout, cli("report", "run").stdout):
        assert said.lower().count("holds") == 1


def test_a_function_that_raises_gets_no_verdict(cli, write):
    write("mine.py", "def f(g):\n    assert g.n < 40, 'too big'\n")
    done = cli("validate", "mine.py:f", "--family", "path", "--claim", "n")
    assert (
        done.returncode == 1 and done.stdout.startswith("inconclusive") and "too big" in done.stdout
    )


def test_a_module_that_validates_at_import_is_told_so(write):
    source = (
        "from chordalbench.experiments import validate\ndef f(g): pass\nvalidate(f, 'path', 'n')\n"
    )
    write("mine.py", source)
    done = subprocess.run([sys.executable, "-c", "import mine"], capture_output=True, text=True)
    assert "call validate under if __name__" in done.stderr


def test_mistakes(cli, write):
    write("mine.py", "def f(g):\n    pass\n")
    done = cli("validate", "mine.py:g", "--family", "path", "--claim", "n")
    assert done.returncode == 2 and "mine.py has no g" in done.stderr
    with pytest.raises(InputError, match="expected a function"):
        validate(7, "path", "n")


HIDDEN = """
    import numpy as np

    def sorts(g):
        values = np.random.default_rng(0).random(g.n).tolist()
        return sorted(values)[0]

    def keeps_a_list(g):
        seen = []
        for v in range(g.n):
            if v not in seen:
                seen.append(v)

    def counts(g):
        for v in range(g.n):
            pass

    def holds_a_table(g):
        row = [0] * g.n
        table = np.ones((g.n, g.n // 8))

    def searches(g):
        ordered = np.arange(g.n)
        for v in range(0, g.n, 2):
            np.sin(np.ones(16))
            ordered.searchsorted(v)
"""


def judged(cli, *arguments):
    return json.loads(cli("validate", *arguments, "--family", "path", "--json").stdout)


@pytest.mark.slow
def test_callgrind_catches_a_sort_and_the_report_rebuilds(cli, write, valgrind, monkeypatch):
    write("mine.py", HIDDEN)
    (temporary := Path("100% temporary").absolute()).mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    answer = judged(cli, "mine.py:sorts", "--claim", "n", "--out", "kept")
    assert not list(temporary.iterdir())
    assert (answer["verdict"], answer["best_bound"]) == ("violated", "n log n")
    assert answer["reason"].startswith("the count of instructions")
    assert (answer["culprit"]["line"], answer["culprit"]["function"]) == (6, "sorts")
    Path("mine.py").unlink()
    Path("kept/report.html").unlink()
    assert cli("report", "kept").returncode == 1
    assert "return sorted(values)[0]" in Path("kept/report.html").read_text()


@pytest.mark.slow
def test_a_logarithm_beside_costlier_work_is_found_with_its_line(cli, write, valgrind):
    write("mine.py", HIDDEN)
    answer = judged(cli, "mine.py:searches", "--claim", "n")
    assert (answer["verdict"], answer["best_bound"]) == ("violated", "n log n")
    assert answer["culprit"]["source"] == "ordered.searchsorted(v)"
    assert 1.03 < answer["culprit"]["exponent"] < 1.2


@pytest.mark.slow
def test_without_valgrind_the_answer_says_what_it_would_settle(cli, write, without_valgrind):
    write("mine.py", HIDDEN)
    hidden, plain = (
        judged(cli, f"mine.py:{name}", "--claim", "n") for name in ("keeps_a_list", "counts")
    )
    assert (hidden["verdict"], hidden["culprit"]["source"]) == ("violated", "if v not in seen:")
    assert hidden["culprit"]["exponent"] > 1.6
    assert plain["verdict"] == "holds" and "Valgrind is not installed" in plain["reason"]


def test_the_culprit_of_a_space_claim_is_the_allocation(cli, write):
    write("mine.py", HIDDEN)
    culprit = judged(cli, "mine.py:holds_a_table", "--space", "n")["culprit"]
    assert "np.ones" in culprit["source"] and culprit["exponent"] == pytest.approx(2, abs=0.1)


def test_the_budget_ends_a_call_that_would_outlast_it(cli, write, without_valgrind, monkeypatch):
    class EndedByTheSubject(Budget):
        def now(self):
            return 1e9 if Path("asleep").exists() else 0

        wall = now

    monkeypatch.setattr("chordalbench.experiments.commands.session.Budget", EndedByTheSubject)
    write("mine.py", """
        import pathlib, time
        def f(g):
            if g.n > 50:
                pathlib.Path("asleep").touch()
                time.sleep(1000)
    """)  # fmt: skip
    options = ["--family", "path", "--claim", "n", "--budget", 3000, "--out", "kept"]
    done = cli("validate", "mine.py:f", *options)
    assert done.returncode == 3 and "too few inputs" in done.stdout
    assert load("kept")["n"].max() == 45 and set(load("kept")["status"]) == {"ok"}


def test_a_budget_that_ends_before_the_first_call_is_inconclusive_on_every_family(cli, write):
    write("mine.py", HIDDEN)
    done = cli("validate", "mine.py:counts", "--claim", "n", "--budget", 0.001, "--json")
    verdicts = [each["verdict"] for each in json.loads(done.stdout)["evidence"]]
    assert (done.returncode, verdicts) == (3, ["inconclusive"] * 4)


def test_a_study_whose_budget_ends_before_the_first_call_does_not_pass(cli, write):
    study = """
        title = "No time"
        [[experiment]]
        name = "searches"
        subjects = ["mcs"]
        budget = 0.00001
        graphs = [{ family = "path" }]
    """
    done = cli("run", write("study.toml", study))
    assert done.returncode == 3 and "too few inputs" in done.stdout


def test_profile_names_the_lines_and_writes_a_flame_graph(cli, write):
    write("mine.py", HIDDEN)
    done = cli(
        "profile", "mine.py:holds_a_table", "--family", "path", "--size", 800, "--out", "kept"
    )
    assert done.returncode == 0 and re.search(r"64\d +99% +mine.py:20 ", done.stdout)
    assert "<html" in Path("kept/flamegraph.html").read_text()
    kernel = cli("profile", "lex_m", write("g.txt", "1 2\n2 3\n3 4\n4 1\n"))
    assert "minimal_orders.py:" in kernel.stdout and "_raise_reachable" in kernel.stdout


LIBRARIES = """
    import os, tomllib

    def size(n):
        return n

    def dots(n):
        return "a" + ".a" * n + " = 1"

    def loads(text):
        return tomllib.loads(text)

    def doubles(n):
        return n < 2 or doubles(n - 1) & doubles(n - 2)

    def needs_a_dozen(n):
        assert n >= 12
        for _ in range(n):
            pass

    def beyond_valgrind(n):
        if n >= 64 and "vgpreload" in os.environ.get("LD_PRELOAD", ""):
            os.abort()
        for _ in range(n):
            pass
"""


def judged_on(cli, write, subject, family, *options):
    write("mine.py", LIBRARIES)
    return json.loads(cli("validate", subject, "--family", family, *options, "--json").stdout)


def test_the_culprit_is_the_deepest_line_in_a_library_too(cli, write):
    culprit = judged_on(cli, write, "mine.py:loads", "mine.py:dots", "--space", "n")["culprit"]
    assert culprit["file"].endswith("tomllib/_parser.py") and culprit["exponent"] > 1.8


def test_a_violation_without_a_line_of_python_says_why(cli, write):
    answer = judged_on(cli, write, "builtins:bytes", "mine.py:size", "--space", "1")
    assert (answer["verdict"], answer["culprit"]) == ("violated", None)
    assert "compiled code" in answer["no_culprit"]


def test_an_exponential_is_caught(cli, write, without_valgrind):
    answer = judged_on(cli, write, "mine.py:doubles", "mine.py:size", "--claim", "n^3")
    assert (answer["verdict"], answer["best_bound"]) == ("violated", "exponential")
    assert answer["culprit"]["function"] == "doubles"


def test_a_subject_need_not_take_the_smallest_inputs(cli, write, without_valgrind):
    answer = judged_on(cli, write, "mine.py:needs_a_dozen", "mine.py:size", "--claim", "n")
    assert (answer["verdict"], answer["failure"]) == ("holds", None)


@pytest.mark.slow
def test_code_that_valgrind_cannot_run_from_some_size_on(cli, write, valgrind):
    answer = judged_on(cli, write, "mine.py:beyond_valgrind", "mine.py:size", "--claim", "n")
    assert "Valgrind cannot run it" in answer["reason"] and "budget" not in answer["reason"]

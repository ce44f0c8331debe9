import json
import subprocess
import sys
from pathlib import Path

import pytest

from chordalbench.algorithms import InputError
from chordalbench.experiments import validate


def degree_squares(graph):
    total = 0
    for v in graph:
        for _ in graph[v]:
            for _ in graph[v]:
                total += 1
    return total


def test_the_worst_family_decides_and_is_named():
    outcome = validate(degree_squares, ["path", "star"], "n+m", input="networkx", budget=4)
    assert (outcome.verdict, outcome.family, bool(outcome)) == ("violated", "star", False)
    assert outcome.as_json()["best_bound"] in ("n^2", "n*m")
    assert outcome.as_json()["evidence"][0]["meters"]["steps"]["exponent"]["high"] < 1.02


def test_steps_of_a_compiled_kernel_convict_fill(cli):
    done = cli(
        "validate", "fill", "--family", "sparse", "--claim", "O(V+E)", "--budget", 4, "--json"
    )
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verdict"]) == (1, "violated")
    assert answer["evidence"][0]["meters"]["steps"]["exponent"]["low"] > 1.2
    assert Path(answer["plot"]).read_bytes().startswith(b"\x89PNG")


def test_a_space_claim_that_holds_loosely(cli):
    done = cli("validate", "is_chordal", "--family", "complete", "--space", "n+m", "--budget", 3)
    assert done.returncode == 0 and done.stdout.startswith("holds, not tight")


def test_a_function_that_raises_gets_no_verdict(cli, write):
    write("mine.py", "def f(g):\n    assert g.n < 40, 'too big'\n")
    done = cli("validate", "mine.py:f", "--family", "path", "--claim", "n", "--budget", 2)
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

import json
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")]

SOURCE = """#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {{
    char *held = memset(malloc({bytes}), 1, {bytes}); /* holds */
    for (volatile int i = 0; i < {turns}; i++) continue; /* turns */
    printf("%d %s\\n", held[{answer}] + {answer}, __FILE__);
}}
"""
BUILD = ["--build", "gcc -g -o solver $PWD/solver.c", "--command", "./solver"]
CELL = ["--family", "path", "--size", 10, "--json"]


def solver(bytes=1000, turns=100_000, answer=0, comment=""):
    text = comment + SOURCE.format(bytes=bytes, turns=turns, answer=answer)
    return {"solver.c": text, ".gitignore": "/solver\n"}


def only_cell(done):
    assert done.stdout, done.stderr
    (cell,) = json.loads(done.stdout)["cells"]
    return cell


def test_each_version_runs_its_own_build_and_the_line_is_named(cli, commit, write, valgrind):
    commit(solver())
    subprocess.run("gcc -o solver solver.c", shell=True, check=True)  # the working tree's is stale
    write("solver.c", solver(bytes=20_000_000, turns=9_000_000)["solver.c"])
    options = [*BUILD[:3], str(Path("solver").absolute())]
    cell = only_cell(cli("compare", "HEAD", *options, *CELL))
    assert cell["verdict"] == "regressed" and not cell["identical_binaries"]
    places = {each["meter"]: (each["file"], each["line"]) for each in cell["culprits"]}
    assert places == {"instructions": ("solver.c", 6), "memory": ("solver.c", 5)}


def test_builds_that_differ_only_in_a_comment_are_identical(cli, commit):
    commit(solver()), commit(solver(comment="/* a\nlonger file */\n"))
    done = cli("compare", "HEAD~", "HEAD", *BUILD, *CELL[:-1])
    assert "The two versions' binaries are identical: solver." in done.stdout
    assert done.returncode != 1 and "same" in done.stdout


def test_an_unchecked_answer_must_stay_the_same(cli, commit):
    commit(solver()), commit(solver(answer=1))
    cell = only_cell(cli("compare", "HEAD~", "HEAD", *BUILD, *CELL))
    assert (cell["verdict"], cell["answer"]) == ("regressed", "changed")


def test_a_program_that_is_not_the_versions_own_is_refused(cli, commit, script):
    script("run.sh", f"exec {Path('solver').absolute()}")
    commit(solver()), commit(solver(turns=1))
    subprocess.run("gcc -o solver solver.c", shell=True, check=True)
    for command, complaint in {
        "./solver": "--build says how to make it",
        "./run.sh": "from your working tree",
        "cat": "name the program by its path",
    }.items():
        done = cli("compare", "HEAD~", "HEAD", "--command", command, *CELL)
        assert done.returncode == 2 and complaint in done.stderr, done.stderr


def test_history_and_bisect_skip_a_commit_that_does_not_build(cli, commit):
    first = commit(solver())
    commit({"solver.c": "no C"}), commit(solver(comment="\n"))
    bad = commit(solver(bytes=20_000_000))
    found = json.loads(cli("bisect", first, "HEAD", *BUILD, *CELL).stdout)
    assert found["first_bad"] == bad
    done = cli("history", f"{first}..HEAD", *BUILD, *CELL)
    assert done.returncode == 1 and "solver.c:1:1: error" in done.stderr
    assert not json.loads(cli("history", f"{first}..HEAD", *BUILD, *CELL).stdout)["measured"]


def test_an_anytime_solver_is_compared_on_its_answers(cli, commit, script, write):
    """From the hub first, a star fills up."""
    write("star.gr", "p tw 4 3\n1 2\n1 3\n1 4\n")
    write(
        "s.toml", 'subjects = [{ command = "./solver {seed}" }]\ngraphs = [{ files = ["star.gr"] }]'
    )
    Path("s.toml").write_text('writes = "order"\nstop_after = 0.2\n' + Path("s.toml").read_text())
    for order in ("4 3 2 1", "1 2 3 4"):
        script("solver", f'trap "echo {order}; exit" TERM; sleep 600 & wait'), commit({})
    cell = only_cell(cli("compare", "HEAD~", "HEAD", "--study", "s.toml", "--json"))
    assert cell["verdict"] == "regressed" and "a greater width" in cell["reasons"]

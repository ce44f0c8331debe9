import json
from pathlib import Path

import pytest

from chordalbench.experiments.commands.history import history_key
from chordalbench.experiments.planning.studies import load_study
from chordalbench.harness.storage.run_folder import read_run

# On a path of 15, the file's order has width 1 and height 14. Halving has width 2 and height 3.
ALONG = "seq 15"
HALVING = "printf '%s\\n' 1 3 5 7 9 11 13 15 2 6 10 14 4 12 8"
STUDY = """
    {goal}
    meters = ["quality"]
    subjects = [{{ command = "./solver", writes = "order" }}]
    graphs = [{{ files = ["path.gr"] }}]
"""


@pytest.fixture
def versions(commit, script, write):
    write("path.gr", "p tw 15 14\n" + "".join(f"{v} {v + 1}\n" for v in range(1, 15)))
    write(".gitignore", "runs\n*.toml\n")
    hashes = []
    for body in (ALONG, ALONG, HALVING):
        script("solver", body)
        hashes.append(commit({}))
    return hashes


def with_goal(write, goal):
    return write("chordalbench.toml", STUDY.format(goal=f'goal = "{goal}"' if goal else ""))


@pytest.mark.parametrize(
    ("goal", "forward", "back"),
    [
        ("width", "regressed", "improved"),
        ("depth", "improved", "regressed"),
        pytest.param("", "regressed", "regressed", marks=pytest.mark.slow),
    ],
)
def test_compare_judges_the_goal_alone(cli, write, versions, goal, forward, back):
    with_goal(write, goal)
    assert json.loads(cli("compare", "HEAD~", "HEAD", "--json").stdout)["verdict"] == forward
    assert json.loads(cli("compare", "HEAD", "HEAD~", "--json").stdout)["verdict"] == back


@pytest.mark.slow
def test_history_and_bisect_judge_the_goal_alone(cli, write, versions):
    with_goal(write, "width")
    assert versions[2][:10] in cli("bisect", versions[0], "HEAD").stdout
    done = cli("history", "HEAD")
    assert done.returncode == 1 and "width" in done.stdout and "height" not in done.stdout
    with_goal(write, "height")  # the stored history is judged anew
    done = cli("history", "HEAD")
    assert done.returncode == 0 and "height" in done.stdout and "width" not in done.stdout
    assert len(list(Path("runs/history").iterdir())) == 1


@pytest.mark.parametrize(
    ("goal", "args", "arguments"),
    [
        ("fill", "{}", {"goal": "'fill'", "seed": "'{seed}'"}),
        ("depth", "{}", {"goal": "'height'", "seed": "'{seed}'"}),
        ("fill", '{ goal = "width", seed = 7 }', {"goal": "'width'", "seed": "7"}),
    ],
)
def test_optimize_gets_the_goal_and_the_seeds_unless_told_others(write, goal, args, arguments):
    text = f"""
        goal = "{goal}"
        subjects = [{{ function = "optimize", args = {args} }}]
        graphs = [{{ family = "grid", sizes = [9] }}]
    """
    (subject,) = load_study(str(write("s.toml", text))).subjects()
    assert subject.target.arguments == arguments


def test_the_seed_leaves_the_key_of_a_history_as_it_was(write):
    text = 'subjects = ["optimize"]\ngraphs = [{ family = "grid", sizes = [9] }]'
    plain = load_study(str(write("s.toml", text)), is_paired=True)
    contest = load_study(str(write("s.toml", f'goal = "width"\n{text}')), is_paired=True)
    assert history_key(plain, "/top") == history_key(contest, "/top")


def test_a_function_can_ask_for_each_rounds_seed(cli, write):
    write("mine.py", """
        def order(g, seed):
            if g.n == 9:
                print(seed, file=open("seeds", "a"))
            return list(range(g.n))
    """)  # fmt: skip
    write("s.toml", """
        seed = 5
        rounds = 2
        meters = ["time"]
        subjects = [{ function = "mine.py:order", check = "order", args = { seed = "{seed}" } }]
        graphs = [{ family = "grid", sizes = [9] }]
    """)  # fmt: skip
    cli("run", "s.toml", "--out", "out")
    assert set(Path("seeds").read_text().split()) == {"5", "6"}
    assert {attempt.seed for attempt in read_run(Path("out")).attempts} == {5, 6}

import csv
import shutil
from pathlib import Path

import pytest

from chordalbench.algorithms import InputError
from chordalbench.experiments import load
from chordalbench.experiments.planning.studies import load_study

# In the file's order the star has width 3, and in the reverse order 1. The square always has 2.
STAR, SQUARE = "p tw 4 3\n1 2\n1 3\n1 4\n", "p tw 4 4\n1 2\n2 3\n3 4\n4 1\n"
CONTEST = """
goal = "width"
writes = "order"
meters = ["time"]
rounds = 1
subjects = [
    {{ name = "<b>up</b>", command = "seq 4" }},
    {{ name = "picky", command = "./picky" }},
    {{ name = "down", command = "seq 4 -1 1" }},
]
graphs = [{{ files = ["star.gr", "square.gr"], {known} }}]
"""


@pytest.fixture
def contest(write, script):
    write("star.gr", STAR), write("square.gr", SQUARE)
    script("picky", "read p tw n m; [ $m = 3 ] && seq 4 -1 1")
    return lambda known: write("c.toml", CONTEST.format(known=known))


def table(name):
    (path,) = Path("out/tables").glob(f"*{name}.csv")
    return list(csv.reader(path.read_text().splitlines()))[1:]


def test_solvers_are_ranked_against_the_optimum(cli, contest):
    cli("run", contest("optimum = [1, 2]"), "--out", "out")
    assert [row[:6] for row in table("ranking")] == [
        ["1", "down", "2", "2", "1.000", "100.0"],
        ["2", "<b>up</b>", "1", "2", f"{3**0.5:.3f}", "66.7"],
        ["3", "picky", "1", "1", "1.000", "50.0"],
        ["", "virtual best", "2", "2", "1.000", "100.0"],
    ]
    assert table("instances")[1] == ["square.gr", "4", "4", "2", "2", "2", "crashed"]
    page = Path("out/report.html").read_text()
    assert "Quality against time" in page
    assert "Cactus plot" in page and "Performance profile" in page and "<b>up" not in page


@pytest.mark.slow
@pytest.mark.parametrize(
    ("known", "verdicts"),
    [("optimum = [1, 2]", ["refuted", "reproduced"]), ("quick = true", ["undecided"] * 2)],
)
def test_a_claim_bounds_the_ratio_to_known_values(cli, contest, known, verdicts):
    claim = '{{ claim = "Close.", subject = "<b>up</b>", mean_ratio = {} }}'
    study = contest(known)
    study.write_text(f"claims = [{claim.format(1.7)}, {claim.format(1.75)}]{study.read_text()}")
    cli("run", study, "--out", "out")
    assert [verdict in row for row, verdict in zip(table("claims"), verdicts, strict=True)] == [
        True,
        True,
    ]


@pytest.mark.parametrize(("goal", "known"), [("depth", 6), ("height", 5), ("width", None)])
def test_a_set_brings_the_known_values_of_its_own_goal(write, goal, known):
    text = f'goal = "{goal}"\nsubjects = ["low_tree"]\ngraphs = [{{networks = ["pace-treedepth"]}}]'
    (experiment,) = load_study(str(write("s.toml", text))).experiments
    first = experiment.graphs[0]
    assert (len(experiment.graphs), first.name, first.known) == (83, "exact_001", known)
    assert len(load_study("s.toml", quick=True).experiments[0].graphs) == 5


def test_an_answer_below_a_known_value_is_a_problem_only_if_that_is_proven(cli, contest, script):
    file = contest("optimum = [2, 2]")
    script("picky", "seq 4")
    done = cli("run", file)
    assert done.returncode == 1
    assert "down on star.gr: width 1 is better than the proven optimum, 2" in done.stdout
    done = cli("run", contest("best_known = [2, 2]"))
    assert done.returncode == 0 and "width 1 improves on the best known, 2" in done.stdout


@pytest.mark.parametrize(
    ("known", "old", "new", "complaint"),
    [
        ("optimum = 1", "", "", r"line 11: graphs\[1\].optimum: give a value for each of the 2"),
        ("optimum = [1, -2]", "", "", "greater than or equal to 0"),
        ("optimum = [1, 2], best_known = [1, 2]", "", "", "not both"),
        ("optimum = [1, 2]", 'goal = "width"', "", "say what the known values are of"),
        ("optimum = [1, 2]", 'writes = "order"', "", "a contest ranks checked answers"),
    ],
)
def test_a_contest_that_cannot_be_ranked_is_refused(contest, known, old, new, complaint):
    file = contest(known)
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(InputError, match=complaint):
        load_study(str(file))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("ndmetis"), reason="needs METIS's programs")
def test_ndmetis_stands_beside_our_orderings(cli, write):
    """The fill that ndmetis itself reports is the independent answer."""
    text = """
        subjects = [
            "min_degree",
            { name = "ndmetis", command = "sh -c 'ndmetis $0 > said' {graph}" },
        ]
        reads = "metis"
        writes = "iperm"
        answer_file = "{graph}.iperm"
        meters = ["quality"]
        tables = ["orderings"]
        graphs = [{ family = "grid", sizes = [900] }]
        """
    assert cli("run", write("s.toml", text), "--out", "out").returncode == 0
    cell = load("out").set_index("subject").loc["ndmetis"]
    said = float(Path("said").read_text().split("Nonzeros:")[1].split()[0])
    assert cell.fill + cell.m == pytest.approx(said, rel=1e-3)
    assert "ndmetis" in Path("out/report.md").read_text() and len(table("fill")[0]) == 5

"""`validate` finds the shape on which a claim fails, and is not misled by a precondition."""

import json
import runpy
import shlex
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import pytest

from chordalbench.algorithms.jit.compiler import load_numba
from chordalbench.datasets import generate, read_graph
from chordalbench.datasets.patterns import find_pattern
from chordalbench.experiments import load, validate
from chordalbench.experiments.commands.session import open_session
from chordalbench.experiments.planning.claim_study import claim_study
from chordalbench.experiments.progress import Display
from chordalbench.harness.failures import is_deliberate
from chordalbench.harness.metrics import STEPS
from chordalbench.harness.model.graph_spec import GraphSpec
from chordalbench.harness.schedule.side import Side
from chordalbench.harness.search.searching import search
from chordalbench.harness.search.trial import Trial
from chordalbench.harness.search.worst_case import WorstCase
from chordalbench.harness.worker.budget import Budget
from chordalbench.harness.worker.client import Runtime
from chordalbench.harness.worker.messages import Probed

pytestmark = pytest.mark.usefixtures("without_valgrind")

SUBJECTS = """
    import networkx as nx

    def degrees(g: nx.Graph):
        return [len(g[v]) for v in g]

    def a_row_for_each_component(g: nx.Graph):
        return [[v in part for v in g] for part in nx.connected_components(g)]

    def scans_the_hub_of_each_triangle(g: nx.Graph):
        for v in g:
            if len(g[v]) == 2 and g.has_edge(*g[v]):
                for w in g[v]:
                    for _ in g[w]: pass

    def scans_the_first_end_of_each_edge(g: nx.Graph):
        for u, _ in g.edges:
            for _ in g[u]: pass

    def walks_back_from_each_vertex(g: nx.DiGraph):
        for v in g:
            while v - 1 in g[v]:
                v -= 1

    def successors(g):
        return [list(g.successors(v)) for v in g]

    def needs_connected(g: nx.Graph):
        assert nx.is_connected(g)
        return degrees(g)

    def needs_forest(g: nx.Graph):
        if not nx.is_forest(g):
            raise ValueError("no forest")

    def divides_by_degree(g: nx.Graph):
        return [1 / len(g[v]) for v in g]

    def raises_on_a_triangle_at_a_hub(g: nx.Graph):
        if len(g) < 99 and max(nx.triangles(g).values()) >= 3 and g.size() <= 1.5 * len(g):
            raise RuntimeError("a bug")

    def loses_an_isolated_vertex(g):
        return [v for v in range(g.n) if len(g.neighbors(v)) or not g.m]

    def cubic_without_edges(g: nx.Graph):
        for _ in range(0 if g.number_of_edges() else 5 * len(g) ** 3): pass

    def slow_on_all_graphs(g: nx.Graph):
        return [[v in g[u] for u in g] for v in g]

    def never_ends_without_edges(g: nx.Graph):
        while not g.number_of_edges(): pass
"""


@pytest.fixture
def searched(write):
    """Run the search alone, on counts, so that no timing can change what it finds."""
    write("mine.py", SUBJECTS)

    def searched(name, budget=12, seed=1, meters=("steps", "memory"), time_limit=3000, **keys):
        entry = {"function": f"mine.py:{name}", "claim": "n+m"} | keys
        study = claim_study(entry, None, budget, seed)
        experiment = study.experiments[0]
        update = {"meters": list(meters), "time_limit": time_limit}
        study = study.model_copy(update={"experiments": [experiment.model_copy(update=update)]})
        with open_session(study, Display("search", quiet=True)) as session:
            side = Side(Runtime(search_path=(str(Path.cwd()),)))
            return search(study.cells()[0], side, session.graphs, session.budget, seed)[0]

    return searched


def test_a_linear_function_has_no_bad_shape(searched):
    found = searched("degrees")
    assert (found.tried, found.shape, found.counterexample, found.classes) == (40, None, None, [])


def test_the_shape_is_the_simplest_that_is_slow(searched):
    assert searched("a_row_for_each_component").shape == "pattern/A"


def test_the_shape_that_ends_the_search_goes_to_the_judge(searched, monkeypatch):
    monkeypatch.setattr(WorstCase, "_is_suspect", lambda self, trial: False)
    assert searched("a_row_for_each_component").shape == "pattern/A"


def test_a_class_keeps_the_search_from_other_graphs(searched):
    found = searched("a_row_for_each_component", graph_class=["connected"])
    assert (found.tried, found.shape) == (40, None)


@pytest.mark.slow
def test_the_step_limit_hides_no_rise(searched):
    assert searched("cubic_without_edges").shape == "pattern/A"


@pytest.mark.slow
def test_a_claim_on_space_is_searched_too(searched):
    assert searched("a_row_for_each_component", claim=None, space="n+m").shape == "pattern/A"


@pytest.mark.slow
def test_a_search_repeats_with_its_seed(searched):
    first, again = (searched("scans_the_hub_of_each_triangle", 30, seed=5) for _ in range(2))
    assert first == again and first.shape


@pytest.mark.slow
def test_an_annotation_asks_for_directed_graphs(searched):
    found = searched("walks_back_from_each_vertex")
    assert (found.classes, found.shape) == (["directed"], "pattern/A-A.prev/up/directed")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "keys", "classes"),
    [
        ("successors", {"input": "networkx"}, ["directed"]),
        ("needs_forest", {}, ["forest"]),
        ("", {"function": "networkx:topological_sort"}, ["directed", "acyclic"]),
        ("", {"function": "chordalbench.algorithms:clique_tree"}, ["chordal"]),
    ],
)
def test_a_precondition_is_inferred_from_the_refusals(searched, name, keys, classes):
    found = searched(name, budget=6, **keys)
    assert (found.classes, found.counterexample, found.tried) == (classes, None, 20)
    assert found.why_classes


def test_a_refused_shape_is_no_failure(searched):
    found = searched("needs_connected")
    assert found.refused and "AssertionError" in found.refusal and not found.counterexample


def test_a_wrong_answer_is_shrunk_to_the_smallest_graph(searched):
    smallest = searched("loses_an_isolated_vertex", check="order").counterexample
    graph = generate(smallest.family, smallest.n, seed=smallest.seed)
    assert (graph.n, graph.m) == (3, 1)


@pytest.mark.slow
def test_an_error_on_a_connected_graph_is_shrunk_until_no_edge_can_go(searched):
    smallest = searched("raises_on_a_triangle_at_a_hub", budget=30).counterexample
    graph = generate(smallest.family, smallest.n, seed=smallest.seed).to_networkx()
    subject = runpy.run_path("mine.py")["raises_on_a_triangle_at_a_hub"]
    with pytest.raises(RuntimeError):
        subject(graph)
    for edge in graph.edges:
        subject(nx.restricted_view(graph, [], [edge]).copy())


@pytest.mark.slow
def test_a_shape_that_hangs_goes_to_the_judge(searched):
    assert searched("never_ends_without_edges", time_limit=40).shape == "pattern/A"


@pytest.mark.parametrize(
    ("code", "is_meant"),
    [
        ("raise ValueError", True),
        ("assert False", True),
        ("import sys; sys.exit(1)", True),
        ("import json; json.loads('')", True),
        ("{}[0]", False),
        ("max([])", False),
        ("f = lambda: f(); f()", False),
    ],
)
def test_an_error_is_deliberate_if_some_code_raised_it(code, is_meant):
    with pytest.raises((Exception, SystemExit)) as raised:
        exec(code, {})
    assert is_deliberate(raised.value) == is_meant


@pytest.mark.slow
def test_the_printed_commands_replay_and_write_the_shape(cli, write):
    write("my file.py", SUBJECTS)
    subject = "my file.py:walks_back_from_each_vertex"
    done = cli("validate", subject, "--claim", "n + m", "--json", "--out", "run")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verdict"]) == (1, "violated")
    assert answer["family"] == "pattern/A-A.prev/up/directed"
    assert "A points to the A of the copy before" in answer["search"]["description"]
    assert len(list(Path("run/figures").glob("*-shape.png"))) == 1
    replayed = cli(*shlex.split(answer["search"]["replay"])[1:], "--json")
    assert json.loads(replayed.stdout)["culprit"] == answer["culprit"]
    assert cli(*shlex.split(answer["search"]["write"])[1:]).returncode == 0
    assert read_graph("shape.net").m == 999
    page = Path("run/report.md").read_text()
    cli("report", "run")
    assert Path("run/report.md").read_text() == page and "Replay it" in page


def test_a_function_that_is_slow_everywhere_gets_the_simplest_shape_last(searched):
    found = searched("slow_on_all_graphs")
    assert (found.tried, found.families[-1].series) == (1, "pattern/A")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_cost_that_scatters_on_a_shuffled_star_gets_a_numbered_shape(searched, seed):
    found = searched("scans_the_first_end_of_each_edge", seed=seed, claim="(n+m)^1.5")
    assert not find_pattern(found.shape).is_random


def test_a_rise_on_one_seed_alone_does_not_count():
    class Prober:
        target = SimpleNamespace(is_checked=False, is_traceable=False)
        subject = SimpleNamespace(claim="n", up_to=None, target=target)
        metrics = (STEPS,)

        def is_in(self, classes, graph):
            return True

        def sizes(self, graph):
            return {"n": graph.n, "m": 0}

        def probe(self, graph, metric, checks):
            return Probed(graph.n**2 if graph.seed == 1 else 100 * graph.n)

    trial = Trial(Prober(), GraphSpec.of_family("star", 1), STEPS, []).screen(2)
    assert trial.rise > 0.8
    trial.take_again()
    assert trial.rise == pytest.approx(0)


@pytest.mark.slow
def test_a_crash_on_one_shape_allows_no_pass(write):
    write("mine.py", SUBJECTS)
    answer = validate("mine.py:divides_by_degree", claim="n+m", budget=10).as_json()
    assert answer["verdict"] == "inconclusive" and "ZeroDivisionError" in answer["failure"]
    smallest = answer["search"]["counterexample"]
    assert (smallest["n"], smallest["edges"]) == (1, [])


@pytest.mark.slow
def test_a_pass_says_how_many_shapes_were_tried():
    answer = validate("clique_tree", claim="n+m")
    assert answer and "100 other shapes of chordal graph tried" in repr(answer)


@pytest.mark.slow
def test_a_program_is_searched_by_its_time(write, searched):
    """It hangs on one shape, so that no noise can hide the rise."""
    write("slow.sh", 'read _ _ n m; [ "$m" = 0 ] && [ "$n" -gt 16 ] && sleep 999; exit 0')
    keys = {"function": None, "command": "sh slow.sh"}
    assert searched("", budget=3, meters=["time"], time_limit=25, **keys).shape == "pattern/A"


@pytest.mark.slow
def test_a_study_stores_its_searches_and_resumes(cli, write):
    write("mine.py", SUBJECTS)
    study = """
        search = true
        budget = 6
        rounds = 1
        meters = ["steps"]
        subjects = [{ function = "mine.py:a_row_for_each_component", claim = "n+m" }]
        graphs = [{ family = "star" }]
    """
    write("study.toml", study)
    assert cli("run", "study.toml", "--out", "run").returncode == 1
    assert "--family pattern/A" in Path("run/report.md").read_text()
    stored = Path("run/measurements.jsonl").read_text()
    assert cli("run", "--resume", "--out", "run").returncode == 1
    assert Path("run/measurements.jsonl").read_text() == stored
    assert set(load("run")["series"]) == {"pattern/A", "star"}


@pytest.mark.slow
def test_compare_guards_a_fix_on_the_shape(cli, commit):
    commit({"lib.py": "def work(g):\n    return sum(g.out_degree(v) for v in g)"})
    commit({"lib.py": "def work(g):\n    return sum(sum(v in g[u] for u in g) for v in g)"})
    options = ["--input", "networkx", "--family", "pattern/A-A.prev/up/directed", "--size", 60]
    assert cli("compare", "HEAD~", "HEAD", "--subject", "lib.py:work", *options).returncode == 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--graph-class", "conected"], "did you mean 'connected'"),
        (["--graph-class", "chordal", "--family", "star"], "--family turns off"),
        (["--graph-class", "acyclic,strongly-connected"], "no large graph is both"),
        (["--graph-class", "directed"], "--input networkx, igraph or scipy"),
    ],
)
def test_a_wrong_class_is_refused(cli, write, options, words):
    write("mine.py", "def work(g): pass")
    done = cli("validate", "mine.py:work", "--claim", "n", *options)
    assert done.returncode == 2 and words in done.stderr


def test_compiling_in_this_process_is_outside_the_budget():
    numba = load_numba()
    budget = Budget()
    with budget.excusing_own_compiling():
        numba.njit(lambda k: k + 1)(1)
    assert Budget().wall() > budget.wall()  # though it is read first

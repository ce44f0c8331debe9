import json
from pathlib import Path

import pandas as pd
import pytest

from chordalbench.experiments import load

SOURCE = """
    import random
    import networkx as nx

    def words(n):
        return [str(i) for i in range(n)]

    def lists(n, k):
        return list(range(n)), list(range(-k, 0))

    def table(rows, m=3, seed=0):
        return list(range(rows)), list(range(m))

    def chosen(n, k):
        return list(range(n)), random.sample(range(n), k)

    def hubs(n, m=2):
        return nx.barabasi_albert_graph(n, m, seed=1)

    def pairs(first, second):
        for a in first:
            for b in second:
                pass

    def in_turn(both):
        for each in both:
            for _ in each:
                pass

    def only_the_second(first, second):
        for a in second:
            for b in second:
                pass
"""


@pytest.fixture
def judged(cli, write, without_valgrind):
    write("s.py", SOURCE)

    def judged(subject, family, claim):
        options = ["--family", f"s.py:{family}", "--claim", claim, "--json"]
        done = cli("validate", f"s.py:{subject}", *options)
        return json.loads(done.stdout) if done.stdout else done

    return judged


@pytest.mark.slow
def test_a_product_holds_in_every_direction_and_a_sum_is_violated_together(judged):
    product, total = (judged("pairs", "lists", claim) for claim in ("n*k", "n+k"))
    assert [(each["direction"], each["verdict"]) for each in product["evidence"]] == [
        (direction, "holds") for direction in (["n", "k"], ["n"], ["k"])
    ]
    assert (total["verdict"], total["family"]) == ("violated", "s.py:lists, n and k together")
    assert "(n+k)^" in total["reason"] and "(n+k)^" in total["culprit"]["why"]
    assert "m =" not in product["reason"]


def test_one_size_alone_shows_what_both_together_hide(judged):
    answer = judged("only_the_second", "table", "rows*m")
    assert (answer["verdict"], answer["direction"]) == ("violated", ["m"])
    assert answer["best_bound"] == "m^2"


@pytest.mark.slow
def test_a_generator_may_refuse_one_size_above_another(judged):
    answer = judged("in_turn", "chosen", "n+k")
    assert (answer["verdict"], answer["evidence"][2]["largest"]["k"]) == ("holds", 128)


def test_m_still_counts_the_edges_of_a_graph_whose_generator_has_an_m(cli, write):
    write("s.py", SOURCE)
    options = ["--family", "s.py:hubs", "--space", "n+m", "--budget", 0.5, "--json"]
    answer = json.loads(cli("validate", "networkx:number_of_edges", *options).stdout)
    assert [each["family"] for each in answer["evidence"]] == ["s.py:hubs"]


@pytest.mark.parametrize(("claim", "size"), [("n*m", "m"), ("n+k", "k"), ("n+f", "f")])
def test_a_claim_in_a_size_that_the_input_lacks_is_refused(judged, claim, size):
    done = judged("in_turn", "words", claim)
    assert done.returncode == 2 and f"has no size {size}, only n" in done.stderr
    assert not list(Path().glob("runs/*"))


def test_the_exports_have_the_sizes_of_the_input_and_no_others(cli, write, without_valgrind):
    write("s.py", "def make(n, k, steps): return n * k * steps\ndef work(size): bytes(size)")
    options = ["--family", "s.py:make", "--space", "n+k+steps", "--json", "--out", "run"]
    answer = json.loads(cli("validate", "s.py:work", *options).stdout)
    assert answer["largest"]["m"] is None and answer["largest"]["k"] == answer["largest"]["n"]
    assert set(answer["evidence"][0]["meters"]["memory"]["m"]) == {None}
    for rows in (load("run"), pd.read_csv("run/results.csv")):
        first = rows.iloc[0]
        assert (first["n"], first["k"], first["size_steps"]) == (4, 4, 4)
        assert rows["m"].isna().all() and rows["steps"].isna().all()


def test_a_graph_family_has_no_size_of_the_users(cli):
    done = cli("validate", "mcs", "--claim", "n*k")
    assert done.returncode == 2 and "has no size k, only n and m" in done.stderr


@pytest.mark.slow
def test_a_study_grows_each_size_too(cli, write):
    write("s.py", SOURCE)
    write("s.toml", """
        subjects = ["s.py:pairs"]
        meters = ["steps"]
        graphs = [{ family = "s.py:lists", sizes = [8, 16, 32, 64, 128, 256, 512, 1024] }]
        claims = [{ claim = "sum", subject = "s.py:pairs", graphs = ["s.py:lists"], time = "n+k" }]
    """)  # fmt: skip
    done = cli("run", "s.toml", "--out", "run")
    assert "refuted: sum" in done.stdout and "n and k together" in done.stdout
    assert cli("run", "--resume", "--out", "run").returncode == 0

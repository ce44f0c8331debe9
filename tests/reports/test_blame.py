"""Which line on the way to a growing cost is blamed."""

import json

import pytest

from chordalbench.experiments import validate

SUBJECTS = """
    import networkx as nx

    def constant(a, b):
        total = a + b
        total *= 2
        return total

    def calls_a_constant_helper(g):
        for a in range(g.n):
            for b in range(a): constant(a, b)  # blame

    def growing(k):
        for _ in range(k): pass  # blame

    def calls_a_growing_helper(g):
        for a in range(g.n):
            growing(a)

    def calls_a_library_too_often(g: nx.Graph):
        for v in g:
            nx.number_connected_components(g)  # blame

    def calls_a_library_once(g: nx.Graph):
        return dict(nx.all_pairs_shortest_path_length(g)) is None

    def recurses(g, depth=0):
        if depth < 3:
            return recurses(g, depth + 1)
        calls_a_growing_helper(g)
"""


def culprit_of(write, name, family="path"):
    write("mine.py", SUBJECTS)
    return validate(f"mine.py:{name}", family, "n").as_json()["culprit"]


@pytest.mark.parametrize(
    ("name", "way"),
    [
        ("calls_a_constant_helper", []),
        ("calls_a_growing_helper", ["calls_a_growing_helper"]),
        pytest.param("calls_a_library_too_often", [], marks=pytest.mark.slow),
        pytest.param(
            "recurses", ["recurses", "recurses", "calls_a_growing_helper"], marks=pytest.mark.slow
        ),
    ],
)
def test_the_blame_stops_where_the_calls_are_not_at_fault(write, without_valgrind, name, way):
    culprit = culprit_of(write, name)
    assert culprit["source"].endswith("# blame")
    assert [line["function"] for line in culprit["way"]] == way


@pytest.mark.slow
def test_a_library_is_blamed_for_one_call_that_outgrows_the_claim(write, without_valgrind):
    culprit = culprit_of(write, "calls_a_library_once")
    assert "networkx" in culprit["file"] and culprit["way"][0]["file"].endswith("mine.py")


@pytest.mark.slow
def test_of_many_lines_that_copy_the_one_that_copies_ever_more_is_blamed(
    write, valgrind, monkeypatch
):
    source = """
        def text(n): return "item;" * n

        def split(text):
            while text:
                for _ in range(4):
                    padded = text[:5] + " " * 400
                text = text[5:]  # blame
    """
    write("mine.py", source)
    # The tests' clock would let the timings go on to calls of many seconds.
    monkeypatch.setattr("chordalbench.harness.schedule.rising_sizes._LARGEST_GRAPH", 20_000)
    answer = validate("mine.py:split", "mine.py:text", "n")
    assert "# blame" in repr(answer)


@pytest.mark.slow
@pytest.mark.parametrize("call", ["[helper(k) for _ in range(12)]", "cached.__wrapped__(k)"])
def test_a_comparison_blames_the_line_that_calls_an_unchanged_helper_more(
    cli, commit, without_valgrind, call
):
    source = """
        import functools

        def helper(k):
            return sum(i * k for i in range(30))

        cached = functools.cache(lambda k: sum(i + k for i in range(400)))

        def work(g):
            for k in range(200):
                {}
    """
    commit({"lib.py": source.format("helper(k), cached(k)")})
    commit({"lib.py": source.format(call)})
    done = cli("compare", "HEAD~", "HEAD", "--subject", "lib.py:work", "--size", 9, "--json")
    assert json.loads(done.stdout)["culprit"]["line"] == 11

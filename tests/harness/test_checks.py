"""Every check accepts the right answers, and refuses wrong ones that look much like them."""

import dataclasses
import itertools
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracles import all_graphs, atlas, elimination_game, pairs, random_graphs, replays

from chordalbench import algorithms
from chordalbench.algorithms import Graph, GraphClassError
from chordalbench.algorithms.papers.klein import KleinOrder
from chordalbench.algorithms.papers.pram.machine import CountedAnswer
from chordalbench.algorithms.papers.published_heights import RootReversal
from chordalbench.datasets import generate
from chordalbench.datasets.examples import root_reversal
from chordalbench.harness.calls.python_call import PythonCall
from chordalbench.harness.checks import CHECKS, WrongAnswer, check_answer
from chordalbench.harness.subjects.arguments import Input
from chordalbench.harness.subjects.builtin import SUBJECTS
from chordalbench.harness.subjects.registry import missing_requirement
from chordalbench.harness.subjects.specs import StoredGraph, SubjectSpec

GRAPH = generate("interval", 30, degree=4)
ORDER = np.arange(30)
TREE = algorithms.clique_tree(GRAPH)
CYCLE = Graph.from_networkx(nx.cycle_graph(30))


def accepts(kind, graph, answer, order=None):
    try:
        return (
            check_answer(kind, graph, np.arange(graph.n) if order is None else order, answer)
            is not None
        )
    except WrongAnswer:
        return False


@pytest.mark.parametrize("name", SUBJECTS)
def test_every_subject_passes_its_check(name, tmp_path):
    subject = SUBJECTS[name]
    if hint := missing_requirement(subject):
        pytest.skip(hint)
    target = subject.target
    if name == "optimize":
        target = replace(target, arguments=target.arguments | {"rounds": "2"})
    spec = SubjectSpec(name, target, needs_fill=subject.needs_fill)
    passed = 0
    for index, graph in enumerate(
        [GRAPH, CYCLE, *([*atlas()[:8], *random_graphs()[:24]] * (not target.requires))]
    ):
        np.savez(path := tmp_path / f"{index}.npz", indptr=graph.indptr, indices=graph.indices)
        if name == "find_root_reversal":
            graph = root_reversal(13)
            np.savez(path, indptr=graph.indptr, indices=graph.indices)
        if name.startswith("chompack") and graph is CYCLE:
            continue
        try:
            trial = PythonCall(spec, Input(spec, StoredGraph(str(path)), tmp_path))
            answer = trial.first_call()
        except GraphClassError:
            continue
        assert trial.examine(answer, []).facts is not None
        passed += 1
    assert passed


def wrong_answers():
    fill, tree = algorithms.fill_in(GRAPH, ORDER), algorithms.elimination_tree(GRAPH, ORDER)
    absent = next(
        e
        for e in itertools.combinations(range(30), 2)
        if set(e) not in pairs(fill) | pairs(GRAPH.edges())
    )
    model, chain = algorithms.interval_model(GRAPH), np.append(np.arange(1, 30), -1)
    colours = TREE.coloring()
    return [
        ("chordal", GRAPH, False),
        ("order", GRAPH, ORDER[1:]),
        ("order", CYCLE, (1, nx.approximation.treewidth_min_degree(nx.cycle_graph(30))[1])),
        ("order", CYCLE, nx.approximation.treewidth_min_degree(nx.path_graph(30))),
        ("order", CYCLE, nx.cycle_graph([frozenset((v, (v + 1) % 30)) for v in range(30)])),
        ("order", CYCLE, nx.path_graph([frozenset((v, (v + 1) % 30)) for v in range(30)])),
        ("minimal_subset", CYCLE, ORDER[::-1]),
        ("height_figure", GRAPH, "low"),
        ("order_in_rounds", GRAPH, KleinOrder(ORDER, 3)),
        ("root_reversal", generate("path", 12), RootReversal((1, 2), (1, 3), (2, 2))),
        ("chordal", CYCLE, True),
        ("chordal", GRAPH, "yes"),
        ("perfect_order", GRAPH, True),
        ("hole", CYCLE, None),
        ("hole", CYCLE, [0, 1, 2, 3]),
        ("hole", generate("complete", 4), [0, 1, 2, 3]),
        ("mcs", GRAPH, [0] * 30),
        ("lex_bfs", GRAPH, None),
        ("minimal_order", GRAPH, ORDER),
        ("fill", GRAPH, fill[1:]),
        ("fill", GRAPH, [*fill, absent]),
        ("fill", GRAPH, [*fill[1:], absent]),
        ("fill", GRAPH, [*fill, fill[0]]),
        ("fill_size", GRAPH, len(fill) + 1),
        ("completion", GRAPH, GRAPH),
        ("elimination_tree", GRAPH, dataclasses.replace(tree, height=tree.height + 1)),
        ("elimination_tree", GRAPH, dataclasses.replace(tree, parent=chain, height=29)),
        ("elimination_tree", GRAPH, dataclasses.replace(tree, parent=np.full(30, -1), height=0)),
        ("clique_tree", GRAPH, dataclasses.replace(TREE, parent=np.minimum(TREE.parent, 0))),
        ("clique_tree", GRAPH, dataclasses.replace(TREE, separators=TREE.separators[1:])),
        (
            "clique_tree",
            GRAPH,
            dataclasses.replace(TREE, cliques=[ORDER], parent=[-1], separators=[]),
        ),
        (
            "clique_tree",
            GRAPH,
            dataclasses.replace(
                TREE,
                cliques=[*TREE.cliques, TREE.cliques[0][:1]],
                parent=[*TREE.parent, 0],
                separators=None,
            ),
        ),
        ("treewidth", GRAPH, TREE.treewidth + 1),
        ("maximum_clique", GRAPH, TREE.maximum_clique()[1:]),
        ("coloring", GRAPH, ORDER),
        ("coloring", GRAPH, np.sort(colours)),
        ("independent_set", GRAPH, TREE.maximum_independent_set()[1:]),
        ("independent_set", GRAPH, ORDER),
        ("interval_model", GRAPH, None),
        ("interval_model", GRAPH, np.add(model, [0, 1])),
        ("clique_path", GRAPH, sorted(algorithms.clique_path(GRAPH), key=len)),
        ("min_height", GRAPH, algorithms.elimination_tree(GRAPH, TREE.order)),
        ("counted_test", CYCLE, CountedAnswer(is_chordal=True, rounds=1, work=1)),
        ("same_graph", GRAPH, CYCLE),
        ("degrees", GRAPH, ORDER),
    ]


def test_every_check_can_fail():
    cases = wrong_answers()
    assert {kind for kind, _, _ in cases} == CHECKS.keys()
    assert [
        (index, kind)
        for index, (kind, graph, answer) in enumerate(cases)
        if accepts(kind, graph, answer)
    ] == []


def test_order_checks_agree_with_the_oracles_on_arbitrary_orders():
    rng = random.Random(8)
    for graph in all_graphs()[3::3]:
        nearly = algorithms.lex_bfs(graph).tolist()
        at = rng.randrange(graph.n - 1)
        nearly[at : at + 2] = nearly[at + 1], nearly[at]
        for order in (nearly, rng.sample(range(graph.n), graph.n)):
            assert accepts("mcs", graph, order) == replays(graph, order, len)
            assert accepts("lex_bfs", graph, order) == replays(graph, order, list)
            fill = elimination_game(graph, order)[0]
            assert accepts("fill_size", graph, len(fill), np.array(order))
            filled = fill | pairs(graph.edges())
            spare = (
                algorithms.is_chordal(Graph.from_edges(graph.n, map(tuple, filled - {e})))
                for e in fill
            )
            assert accepts("minimal_order", graph, order) == (not any(spare))


def test_quality_agrees_with_the_elimination_game_and_with_networkx():
    for graph in random_graphs()[:30]:
        order = np.random.default_rng(graph.m).permutation(graph.n)
        filled = graph.to_networkx()
        filled.add_edges_from(map(tuple, elimination_game(graph, order.tolist())[0]))
        later = [len(set(filled[v]) & set(order[i:])) for i, v in enumerate(order)]
        facts = check_answer("order", graph, order, order)
        assert (facts["width"], facts["operations"]) == (
            max(later),
            sum((k + 1) ** 2 for k in later),
        )
        named = nx.relabel_nodes(graph.to_networkx(), "v{}".format)
        answer = nx.approximation.treewidth_min_fill_in(named)
        assert (
            check_answer("order", Graph.from_networkx(named), order, answer)["width"] == answer[0]
        )


def test_a_triple_is_asteroidal_only_by_the_definition():
    from chordalbench.harness.checks.intervals import is_asteroidal_triple

    spider = Graph.from_edges(7, [(0, 1), (1, 2), (0, 3), (3, 4), (0, 5), (5, 6)])
    triples = itertools.combinations_with_replacement(range(7), 3)
    assert [each for each in triples if is_asteroidal_triple(spider, np.array(each))] == [(2, 4, 6)]

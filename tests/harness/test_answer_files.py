import itertools
import json
import random

import networkx as nx
import pytest
from oracles import elimination_game, random_graphs

from chordalbench.algorithms import Graph
from chordalbench.harness.checks.answer_files import ANSWER_KINDS
from chordalbench.harness.checks.answer_files.answer import Answer
from chordalbench.harness.checks.basics import WrongAnswer

SQUARE = Graph.from_edges(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
SMALL = [Graph.from_networkx(network) for network in nx.graph_atlas_g()[1:53]]


def check(kind, graph, text, **fields):
    return ANSWER_KINDS[kind](graph, Answer(text.replace("|", "\n").encode(), **fields))


def is_valid(kind, graph, text):
    try:
        check(kind, graph, text)
    except WrongAnswer:
        return False
    return True


def td_text(n, bags, links):
    lines = [f"s td {len(bags)} {max(map(len, bags))} {n}"]
    lines += [f"b {i} " + " ".join(str(v + 1) for v in bag) for i, bag in enumerate(bags, 1)]
    return "|".join([*lines, *(f"{a + 1} {b + 1}" for a, b in links)])


def depth_of(v, parent):
    return 1 if parent[v] < 0 else 1 + depth_of(parent[v], parent)


def test_every_kind_of_answer_to_one_order_has_its_figures():
    rng = random.Random(1)
    for graph in random_graphs()[:60]:
        n = graph.n
        order = rng.sample(range(n), n)
        fill, parent = elimination_game(graph, order)
        filled = nx.Graph([*graph.edges().tolist(), *map(tuple, fill)])
        filled.add_nodes_from(range(n))
        bags = [{v, *(w for w in filled[v] if order.index(w) > order.index(v))} for v in range(n)]
        links = [(v, parent[v] if parent[v] >= 0 else order[-1]) for v in order[:-1]]
        depth = max(depth_of(v, parent) for v in range(n))
        right = {"fill": len(fill), "width": max(map(len, bags)) - 1, "height": depth - 1}
        texts = {
            "order": " ".join(str(v + 1) for v in order),
            "iperm": "|".join(str(order.index(v)) for v in range(n)),
            "tree": "|".join(map(str, [depth, *(above + 1 for above in parent)])),
        }
        for kind, text in texts.items():
            assert right.items() <= check(kind, graph, text).items()
        assert check("td", graph, td_text(n, bags, links))["width"] == right["width"]
        facts = check("fill", graph, "|".join(f"{u + 1} {v + 1}" for u, v in fill))
        assert (facts["fill"], facts["width"]) == (right["fill"], right["width"])


def test_random_decompositions_pass_exactly_when_the_definition_holds():
    rng, passed = random.Random(2), 0
    for graph in SMALL * 20:
        count = rng.randint(1, 4)
        bags = [{v for v in range(graph.n) if rng.random() < 0.7} for _ in range(count)]
        links = [(rng.randrange(count), bag) for bag in range(1, count)]
        tree = nx.MultiGraph(links)
        tree.add_nodes_from(range(count))
        holders = [[i for i in range(count) if v in bags[i]] for v in range(graph.n)]
        is_right = (
            nx.is_tree(tree)
            and all(own and nx.is_connected(tree.subgraph(own)) for own in holders)
            and all(any({u, v} <= bag for bag in bags) for u, v in graph.edges().tolist())
        )
        assert is_valid("td", graph, td_text(graph.n, bags, links)) == is_right
        passed += is_right
    assert 50 < passed < 900


def test_every_parent_list_passes_exactly_when_it_is_a_treedepth_tree():
    for graph in (each for each in SMALL if each.n == 4):
        for parents in itertools.product(range(5), repeat=4):
            up = nx.DiGraph(enumerate(parents, 1))
            is_right = nx.is_directed_acyclic_graph(up) and all(
                nx.has_path(up, u, v) or nx.has_path(up, v, u) for u, v in graph.edges() + 1
            )
            depth = nx.dag_longest_path_length(up) if is_right else 4
            assert is_valid("tree", graph, "|".join(map(str, [depth, *parents]))) == is_right


@pytest.mark.parametrize(
    ("kind", "text", "complaint"),
    [
        ("td", "c nothing", "the answer is empty"),
        ("td", "c|s tw 1 4 4", "line 2: expected 's td"),
        ("td", "s td 1 4 5|b 1 1 2 3 4", "line 1: it states 5 vertices, but the graph has 4"),
        ("td", "s td 1 3 4|b 1 1 2 3 4", "line 1: it states a largest bag of 3, but that has 4"),
        ("td", "s td 2 4 4|b 1 1 2 3 4", "line 1: it states 2 bags, but bag 2 is not listed"),
        ("td", "s td 99999999999999 4 4|b 1 1 2 3 4", "bag 2 is not listed"),
        ("td", "s td 1 4 4|b 1 0 1 2 3", "line 2: vertex 0 is not between 1 and 4"),
        ("td", "s td 1 5 4|b 1 1 2 3 4 4", "largest bag of 5, but that has 4 vertices"),
        ("td", "s td 2 4 4|b 1 1 2 3 4|b 1", "line 3: bag 1 is listed twice"),
        ("td", "s td 2 4 4|b 1 1 2 3 4|b 2", "no path joins bags 1 and 2"),
        ("td", "s td 2 4 4|b 1 1 2 3 4|b 2|1 2|2 1", "line 5: .* closes a cycle"),
        ("td", "s td 1 3 4|b 1 1 2 3", "vertex 4 is in no bag"),
        ("td", "s td 2 3 4|b 1 1 2 3|b 2 3 4|1 2", "both ends of the edge 1 4"),
        ("td", "s td 3 3 4|b 1 1 2 3|b 2 3|b 3 1 3 4|1 2|2 3", "vertex 1 are not connected"),
        ("tree", "2|0|3|1|3", "line 1: it states a depth of 2, but the tree's is 3"),
        ("tree", "2|0|1|1|1", "neither end of the edge [23] [34] is an ancestor"),
        ("tree", "3|0|3|4|3", "vertex [34] is its own ancestor"),
        ("tree", "3|0|3|1", "vertex 4 has no line"),
        ("tree", "3|0|3|1|3|3", "line 6: all 4 vertices already"),
        ("tree", "3|0|3|1|-1", "line 5: expected a parent, found '-1'"),
        ("fill", "", "not chordal: the cycle ., ., ., . has no chord"),
        ("fill", "1 3|3 1", "line 2: the edge 3 1 is on line 1 too"),
        ("fill", "1 3|2 1", "line 2: the graph already has the edge 1 2"),
        ("fill", "1 1", "line 1: the edge 1 1 is a loop"),
        ("fill", "1|1 3", "line 1: expected the two ends"),
        ("order", "0|1|2|3", "line 1: vertex 0 is not between 1 and 4"),
        ("order", "1|2|2|3", "line 3: vertex 2 was listed before, on line 2"),
        ("order", "1 2 4", "vertex 3 is missing"),
        ("order", "1 2 3 4|done", "line 2: expected a vertex, found 'done'"),
        ("iperm", "1|2|3|4", "line 4: position 4 is not between 0 and 3"),
        ("iperm", "1|1", "line 2: position 1 is already that of vertex 1"),
        ("iperm", "0|1|2", "vertex 4 has no position"),
        ("yes-no", "YES", "it says YES, but the graph is not chordal"),
        ("yes-no", "maybe", "expected yes or no"),
        ("yes-no", "no|yes", "line 2: expected nothing after no"),
    ],
)
def test_a_wrong_answer_is_told_the_rule_and_the_place(kind, text, complaint):
    with pytest.raises(WrongAnswer, match=complaint):
        check(kind, SQUARE, text)


def test_comments_empty_bags_and_windows_line_ends_are_let_be():
    text = "\ufeffc hello\r|s td 3 3 4\r|\r|b 1 1 2 3|c|b 3|b 2 1 3 4|1 2|3 2"
    assert check("td", SQUARE, text)["width"] == 2
    assert check("fill", SQUARE, "# one edge|1\t3")["fill"] == 1


def test_analyze_scores_the_files_that_it_writes(cli, write):
    write("g.csv", 'from,to\ncat,"big dog"\n"big dog",c\nc,=eel\n=eel,cat\n')
    cli("analyze", "g.csv", "--order", "order.csv", "--td", "mine.out")
    for file, kind in (("order.csv", "order"), ("mine.out", "td")):
        score = json.loads(cli("analyze", "g.csv", "--score", file, "--json").stdout)["score"]
        assert (score["kind"], score["fill"], score["width"], score["depth"]) == (kind, 1, 2, 4)
    done = cli("analyze", "g.csv", "--score", write("mine.tree", "2\n0\n3\n1\n3\n"))
    assert done.returncode == 1 and "mine.tree (tree) is wrong: line 1: it states" in done.stdout

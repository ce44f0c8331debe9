import pytest

from chordalbench.algorithms import Graph
from chordalbench.harness.checks.answer_files import ANSWER_KINDS
from chordalbench.harness.checks.answer_files.answer import Answer
from chordalbench.harness.checks.answer_files.pace_rules import pace_warning

PATH = Graph.from_edges(3, [(0, 1), (1, 2)])


@pytest.mark.parametrize(
    ("kind", "text", "objection"),
    [
        ("td", "c by my solver|s td 2 2 3|b 1 1 2|c|b 2 2 3|1 2|", ""),
        ("td", "s td 3 2 3|b 1 1 2 |b 2 2 3 3|b 3|1 2|2 3", ""),
        ("td", "s td 2 2 3|b 1 1 2|1 2|b 2 2 3|", "line 4 is a bag after an edge"),
        ("td", "s td 2 2 3|b 1 1 2|b 2 2 3||1 2|", "line 4 is blank"),
        ("td", "s td 2 2 3|b 1 1 2|b 2 2 3|1 2||", "line 5 is blank"),
        ("td", "# mine|s td 2 2 3|b 1 1 2|b 2 2 3|1 2|", "line 1 is a comment"),
        ("td", "comment|s td 2 2 3|b 1 1 2|b 2 2 3|1 2|", "line 1 is a comment"),
        ("td", "s td 2 2 3|b 1 1  2|b 2 2 3|1 2|", "line 2 has other than single spaces"),
        ("td", "s td 2 2 3|b 1 1 2|b 2 2 3|1 2 |", "line 4 has other than single spaces"),
        ("td", "s td 2 2 3\r|b 1 1 2|b 2 2 3|1 2|", "line 1 has other than single spaces"),
        ("tree", "2|2|0|2|", ""),
        ("tree", "2|c the parents|2|0|2|", "line 2 is a comment"),
        ("order", "# mine|1|3|2|", ""),
    ],
)
def test_a_valid_answer_is_warned_of_where_paces_checker_is_stricter(kind, text, objection):
    answer = text.replace("|", "\n").encode()
    assert ANSWER_KINDS[kind](PATH, Answer(answer))["width"] == 1
    warning = pace_warning(kind, answer)
    assert objection in warning and bool(warning) == bool(objection)


def test_analyze_gives_the_warning(cli, write):
    write("g.gr", "p tw 3 2\n1 2\n2 3\n")
    write("a.td", "s td 1 3 3\n\nb 1 1 2 3\n")
    done = cli("analyze", "g.gr", "--score", "a.td")
    assert done.returncode == 0 and "would reject it, as line 2 is blank" in done.stdout

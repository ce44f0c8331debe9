"""DIMACS formulas, plain or weighted. Two variables are joined if some clause has both."""

from collections.abc import Iterator

from ..text import Text, excerpt
from .primal import primal_graph
from .scanner import MAX_FILE_VERTICES, RawGraph, check_vertex_count, parse_count

_COMMENTS = ("c", "C")


def read(text: Text) -> RawGraph:
    lines = text.lines(_COMMENTS)
    start, header = next(lines, (0, ""))
    tokens = header.lower().split()
    has_hard_clause = text.data.startswith(b"h ") or b"\nh " in text.data
    if tokens[:1] != ["p"] and (text.suffix == ".wcnf" or has_hard_clause):
        return _read_without_header(text)
    is_weighted = tokens[:2] == ["p", "wcnf"]
    if is_weighted:  # it may also state the weight of its hard clauses
        is_header = len(tokens) in (4, 5)
    else:
        is_header = tokens[:2] == ["p", "cnf"] and len(tokens) == 4
    if not is_header:
        raise text.error(start, f"expected 'p cnf VARIABLES CLAUSES', found {excerpt(header)}")
    n = check_vertex_count(text, start, parse_count(text, start, tokens[2], "a count"))
    stated = parse_count(text, start, tokens[3], "a count")
    clauses = _clauses(text, lines, n, is_weighted)
    if len(clauses) != stated:
        raise text.error(start, f"{stated} clauses are stated, but {len(clauses)} follow")
    return primal_graph(n, clauses, "clauses")


def _read_without_header(text: Text) -> RawGraph:
    """Read the weighted format of 2022, in which "h" stands for the weight of a hard clause."""
    clauses = _clauses(text, text.lines(_COMMENTS), MAX_FILE_VERTICES, is_weighted=True)
    n = max((v + 1 for clause in clauses for v in clause), default=0)
    return primal_graph(n, clauses, "clauses")


def _clauses(
    text: Text, lines: Iterator[tuple[int, str]], n: int, is_weighted: bool
) -> list[list[int]]:
    """List each clause's variables, from 0. A clause ends with a 0, on whatever line."""
    clauses = []
    clause: list[int] = []
    is_weight_next = is_weighted
    offset = 0
    for offset, line in lines:
        if line == "%":  # SATLIB's files end so
            break
        for token in line.split():
            if is_weight_next:
                if token != "h" and not token.replace(".", "", 1).isdecimal():
                    raise text.error(offset, f"expected a weight, found {excerpt(token)}")
                is_weight_next = False
                continue
            variable = parse_count(text, offset, token.removeprefix("-"), "a literal")
            if variable > n:
                raise text.error(offset, f"variable {variable} is out of range: there are {n}")
            if variable:
                clause.append(variable - 1)
            else:
                clauses.append(clause)
                clause = []
                is_weight_next = is_weighted
    if clause or is_weight_next != is_weighted:
        raise text.error(offset, "the last clause does not end with 0, so the file may be cut")
    return clauses

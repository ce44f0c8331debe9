"""Hypergraphs as PACE, hMETIS and HyperBench write them. Each hyperedge becomes a clique."""

import re
from dataclasses import replace

from ..errors import FormatError
from ..text import Text, excerpt
from .primal import primal_graph
from .scanner import RawGraph, check_vertex_count, parse_count, parse_vertex

_HMETIS_HEADER = "'HYPEREDGES VERTICES [FORMAT]'"
# HyperBench's "name(a, b)", and what follows it.
_ATOM = re.compile(rb"\s*[^\s(),]+\s*\(([^()]*)\)\s*([,.]|\Z)")


def read_pace(text: Text) -> RawGraph:
    """Read "p htd", whose lines each start with their number, or "p hs"."""
    lines = text.lines(("c", "%", "#"))
    start, header = next(lines, (0, ""))
    tokens = header.lower().split()
    if len(tokens) != 4 or tokens[:2] not in (["p", "htd"], ["p", "hs"]):
        raise text.error(start, f"expected 'p htd VERTICES HYPEREDGES', found {excerpt(header)}")
    n = check_vertex_count(text, start, parse_count(text, start, tokens[2], "a count"))
    stated = parse_count(text, start, tokens[3], "a count")
    hyperedges = []
    numbers = set()
    for offset, line in lines:
        words = line.split()
        if tokens[1] == "htd":
            number = parse_count(text, offset, words.pop(0), "a hyperedge's number")
            if number in numbers or not 1 <= number <= stated:
                cause = f"a line starts with its hyperedge's number, from 1 to {stated}, each once"
                raise text.error(offset, cause)
            numbers.add(number)
        hyperedges.append([parse_vertex(text, offset, word, n) for word in words])
    if len(hyperedges) != stated:
        raise text.error(start, f"{stated} hyperedges are stated, but {len(hyperedges)} follow")
    return primal_graph(n, hyperedges, "hyperedges")


def read_hmetis(text: Text) -> RawGraph:
    n, hyperedges = _parse_hmetis(text)
    return primal_graph(n, hyperedges, "hyperedges")


def _parse_hmetis(text: Text) -> tuple[int, list[list[int]]]:
    lines = list(text.lines(("%",)))
    start, header = lines.pop(0) if lines else (0, "")
    tokens = header.split()
    if len(tokens) < 2 or tokens[2:] not in ([], ["0"], ["1"], ["10"], ["11"]):
        raise text.error(start, f"expected {_HMETIS_HEADER}, found {excerpt(header)}")
    stated = parse_count(text, start, tokens[0], _HMETIS_HEADER)
    n = check_vertex_count(text, start, parse_count(text, start, tokens[1], _HMETIS_HEADER))
    has_edge_weights = tokens[2:] in (["1"], ["11"])
    vertex_weights = n if tokens[2:] in (["10"], ["11"]) else 0
    if len(lines) != stated + vertex_weights:
        wanted = f"{stated} hyperedges" + (f" and {n} weights" if vertex_weights else "")
        raise text.error(start, f"{wanted} are stated, but {len(lines)} lines follow")
    hyperedges = []
    for offset, line in lines[:stated]:
        words = line.split()
        if has_edge_weights:
            parse_count(text, offset, words.pop(0), "a weight")
        hyperedges.append([parse_vertex(text, offset, word, n) for word in words])
    return n, hyperedges


def may_be_hmetis(text: Text) -> bool:
    """Tell whether a text without a telling name is a flawless hypergraph, and not mere pairs."""
    header = next(text.lines(("%",)), (0, ""))[1].split()
    if not (header and header[0].isdecimal() and len(header[0]) < 12):
        return False
    # Only a file with about the stated number of lines is worth reading through.
    if len(header) == 2 and not 0 <= text.data.count(b"\n") - int(header[0]) < 100:
        return False
    if len(header) != 2 and len(text.data) > 1 << 20:
        return False
    try:
        _, hyperedges = _parse_hmetis(replace(text, notices=[]))
    except FormatError:
        return False
    widths = {len(line.split()) for _, line in text.lines(("%",))}
    return len(widths) > 1 and any(len(each) != 2 for each in hyperedges)


def read_hyperbench(text: Text) -> RawGraph:
    # Comments are blanked, so that offsets stay as they are.
    data = re.sub(rb"%[^\n]*", lambda comment: b" " * len(comment[0]), text.data).rstrip()
    number: dict[str, int] = {}
    hyperedges = []
    at = 0
    while at < len(data):
        atom = _ATOM.match(data, at)
        names = [name.strip() for name in atom[1].decode().split(",")] if atom else []
        if not atom or not all(names):
            at += len(data[at:]) - len(data[at:].lstrip())
            found = excerpt(text.line_at(at)[0])
            raise text.error(at, f"expected a hyperedge such as 'r(x,y),', found {found}")
        hyperedges.append([number.setdefault(name, len(number)) for name in names])
        at = atom.end()
    if not data.endswith(b"."):
        text.notices.append(f"{text.name}: it does not end with a full stop, so it may be cut")
    return primal_graph(len(number), hyperedges, "hyperedges", list(number))

"""Pajek networks (.net, .mat) and projects (.paj)."""

import re
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ...algorithms.jit.compiler import Array
from ...algorithms.structures.graph import Graph
from ..text import Text, excerpt
from . import scanner
from .scanner import EdgeScanner, RawGraph, parse_count, parse_vertex

_HEADER = re.compile(r"\*\s*([A-Za-z]*)\s*(.*)")
_LINK_SECTIONS = {"edges", "arcs", "edgeslist", "arcslist", "matrix"}
_OTHER_OBJECTS = {"partition", "vector", "permutation", "cluster", "hierarchy"}
_COMMENTS = ("%", "#", "/*")
_RELATION = re.compile(r"^\d+\s*:\s*")  # as in "2: 1 3", a link of relation 2
# A number, and perhaps a label in quotes with coordinates after it.
_PLAIN_VERTEX = re.compile(r'^ *([0-9]{1,9})(?: +"([^"&\n]*)"(?: [^"\n]*)?| *)\r?$', re.MULTILINE)
_CLOSING_QUOTE = re.compile(r'"(?=\s|$)')
_MOST_UNNAMED_VERTEX_LINES = 100_000


@dataclass
class _Section:
    keyword: str
    argument: str
    offset: int  # where its heading starts
    body: int  # where the line after that starts
    end: int = 0  # where the next heading starts


def read(text: Text, network: int | None = None) -> RawGraph:
    sections = _sections(text)
    # A bare file has only sections of links, with nothing before them.
    is_bare = bool(sections) and all(s.keyword in _LINK_SECTIONS - {"matrix"} for s in sections)
    if is_bare and not _body_lines(text, _Section("", "", 0, 0, sections[0].offset)):
        return _read_bare_links(text, sections)
    if not (networks := _networks(text, sections)):
        raise text.error(0, "no *Vertices line starts a network")
    vertices, *links = networks[text.choose_network(len(networks), network)]
    n, first_mode = _sizes(text, vertices)
    labels = _labels(text, vertices, n)
    edges = EdgeScanner(text, n)
    for section in links:
        if section.keyword == "matrix":
            _read_matrix(text, section, edges, first_mode)
        else:
            _read_links(text, section, edges)
    return RawGraph(n, edges.edges, labels)


def write(graph: Graph, stream: BinaryIO, arcs: Array | None = None) -> None:
    """Write a graph, or its vertices with `arcs` in place of its edges."""
    stream.write(f"*Vertices {graph.n}\n".encode())
    is_named = not isinstance(graph.labels, range)
    if is_named or graph.n <= _MOST_UNNAMED_VERTEX_LINES:  # optional, but networkx needs them
        for number, label in enumerate(graph.labels if is_named else range(1, graph.n + 1), 1):
            # Quotes, line ends and an "&" before "#" become entities, which `_label` decodes.
            name = re.sub(r'["\r\n]|&(?=#)', lambda found: f"&#{ord(found[0])};", str(label))
            stream.write(f'{number} "{name}"\n'.encode())
    if arcs is None:
        stream.write(b"*Edges\n")
        scanner.write_pairs(stream, graph.edges())
    else:
        stream.write(b"*Arcs\n")
        scanner.write_pairs(stream, arcs.astype(np.int32))


def _read_bare_links(text: Text, sections: list[_Section]) -> RawGraph:
    edges = EdgeScanner(text, scanner.MAX_FILE_VERTICES)
    for section in sections:
        _read_links(text, section, edges)
    return edges.up_to_largest("no *Vertices line")


def _sections(text: Text) -> list[_Section]:
    sections: list[_Section] = []
    searched = 0
    while (star := text.data.find(b"*", searched)) >= 0:
        offset = text.data.rfind(b"\n", 0, star) + 1
        line, searched = text.line_at(offset)
        if header := _HEADER.match(line):
            if sections:
                sections[-1].end = offset
            keyword = header[1].lower()
            argument = header[2].split("%")[0].strip()
            sections.append(_Section(keyword, argument, offset, searched, len(text.data)))
    return sections


def _networks(text: Text, sections: list[_Section]) -> list[list[_Section]]:
    """Group the sections by network: its *Vertices section, and then its sections of links."""
    networks: list[list[_Section]] = []
    owner = None  # the keyword of the object that the next sections belong to
    for section in sections:
        if section.keyword in _OTHER_OBJECTS or section.keyword == "network":
            owner = section.keyword
        elif section.keyword == "vertices":
            if owner in _OTHER_OBJECTS:
                owner = "finished"  # this *Vertices belongs to a partition or the like
            else:
                owner = "vertices"
                networks.append([section])
        elif section.keyword in _LINK_SECTIONS:
            if owner != "vertices":
                raise text.error(section.offset, f"*{section.keyword} has no *Vertices before it")
            networks[-1].append(section)
        elif section.keyword not in ("description", "end"):
            raise text.error(section.offset, f"unknown section {excerpt('*' + section.keyword)}")
    return networks


def _sizes(text: Text, section: _Section) -> tuple[int, int]:
    """Read the number of vertices, and that of the first mode, which is 0 unless there are two."""
    tokens = section.argument.split() or [""]
    n = parse_count(text, section.offset, tokens[0], "the number of vertices")
    scanner.check_vertex_count(text, section.offset, n)
    if len(tokens) == 1:
        return n, 0
    first_mode = parse_count(text, section.offset, tokens[1], "the size of the first mode")
    if first_mode > n:
        raise text.error(section.offset, f"the first mode has {first_mode} of only {n} vertices")
    return n, first_mode


def _body_lines(text: Text, section: _Section) -> list[tuple[int, str]]:
    lines = []
    offset = section.body
    for raw in text.data[section.body : section.end].split(b"\n"):
        line = raw.decode().strip()
        if line and not line.startswith(_COMMENTS):
            lines.append((offset, line))
        offset += len(raw) + 1
    return lines


def _labels(text: Text, section: _Section, n: int) -> list[str] | None:
    named = _plain_vertices(text, section, n) or _any_vertices(text, section, n)
    if all(not label or label == str(v + 1) for v, label in named.items()):
        return None
    return [named.get(v) or str(v + 1) for v in range(n)]


def _plain_vertices(text: Text, section: _Section, n: int) -> dict[int, str] | None:
    """Read the usual case, a tidy line for every vertex, in one regular expression."""
    body = text.data[section.body : section.end].decode()
    named = {int(number) - 1: label for number, label in _PLAIN_VERTEX.findall(body)}
    # Every line has matched, and they name exactly the vertices 1 to n.
    is_whole = len(named) == body.count("\n") == n > 0 and min(named) == 0 and max(named) < n
    return named if is_whole and body.endswith("\n") else None


def _any_vertices(text: Text, section: _Section, n: int) -> dict[int, str]:
    named: dict[int, str] = {}
    for offset, line in _body_lines(text, section):
        number, *rest = line.replace('"', ' "', 1).split(None, 1)
        v = parse_vertex(text, offset, number, n)
        if v in named:
            raise text.error(offset, f"vertex {v + 1} is listed twice; is an *Edges line missing?")
        named[v] = _label(line[len(number) :].lstrip()) if rest else ""
    return named


def _label(rest: str) -> str:
    """Read the label at the start of the rest of a vertex's line."""
    if not rest.startswith('"'):
        return rest.split()[0]
    # A quote closes the label if the quotes after it pair up; any other is part of the name.
    label = rest[1:].rsplit('"', 1)[0]
    total = rest.count('"')
    seen = 0
    counted = 0
    for closing in _CLOSING_QUOTE.finditer(rest, 1):
        seen = seen + rest.count('"', counted, closing.end())
        counted = closing.end()
        if (total - seen) % 2 == 0:
            label = rest[1 : closing.start()]
            break
    return re.sub(r"&#(10|13|34|38);", lambda found: chr(int(found[1])), label)


def _read_links(text: Text, section: _Section, edges: EdgeScanner) -> None:
    is_list = section.keyword.endswith("list")
    before = len(edges)
    for offset, line in edges.scan(
        section.body, scanner.LIST if is_list else scanner.PAIR_AND_MORE
    ):
        if offset >= section.end:
            break
        if line.startswith(_COMMENTS):
            continue
        # Drop a relation's number in front, and times in brackets or a comment behind.
        tokens = re.split(r"[\[%]", _RELATION.sub("", line), maxsplit=1)[0].split()
        if len(tokens) < (1 if is_list else 2):
            raise text.error(offset, f"expected two vertex numbers, found {excerpt(line)}")
        source, *targets = (
            parse_vertex(text, offset, token.removeprefix("-"), edges.n)
            for token in (tokens if is_list else tokens[:2])
        )
        for target in targets:
            edges.add(source, target)
    if section.argument.isdigit() and not is_list:
        stated = parse_count(text, section.offset, section.argument, "a count")
        found = len(edges)
        if stated != found - before:
            raise text.error(
                section.offset, f"{stated} links are stated, but {found - before} follow"
            )


def _read_matrix(text: Text, section: _Section, edges: EdgeScanner, first_mode: int) -> None:
    # With two modes, the first has the rows and the second the columns.
    rows = first_mode or edges.n
    columns = edges.n - first_mode
    shape = f"the {rows} × {columns} matrix"
    row = 0
    column = 0
    offset = section.offset
    for offset, line in _body_lines(text, section):
        tokens = line.split()
        if row == rows:
            raise text.error(offset, f"{shape} has too many rows")
        if column + len(tokens) > columns:  # a row may wrap, but it ends with a line
            cause = "is too long" if column == 0 else f"is short: it has {column} entries"
            raise text.error(offset, f"row {row + 1} of {shape} {cause}")
        for token in tokens:
            try:
                if token != "0" and float(token.replace(",", ".")) != 0:
                    edges.add(row, first_mode + column)
            except ValueError:
                raise text.error(offset, f"expected a number, found {excerpt(token)}") from None
            column += 1
        if column == columns:
            row = row + 1
            column = 0
    if row < rows and columns:
        raise text.error(offset, f"{shape} is short: it ends in row {row + 1}")

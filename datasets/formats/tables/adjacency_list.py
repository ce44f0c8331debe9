"""Rows that name a vertex and then its neighbours: networkx's and Gephi's lists, and SIF."""

import re
from dataclasses import replace

import numpy as np

from ...text import Text
from ..scanner import RawGraph
from . import titles
from .columns import Column, shape_of
from .table import clean, notice_cleaning, split_rows
from .vertex_names import graph_from_names

# Tried in turn, where the usual splitting leaves neighbours that start no row.
_SEPARATORS = ("\t", ",", ";", ":", r"[,;:\[\]{}]", r"[\s,;:\[\]{}]")
# A quoted name, or all up to the next separator, which `_split` fills in.
_FIELD = r'\s*"(?:[^"]|"")*"|(?:(?!{separator}).)+'


def read(text: Text) -> RawGraph:
    notice_cleaning(text)
    lines = [clean(line) for _, line in text.lines(("#", "%"))]
    if rows := _multiline_rows(lines):
        return _graph(text, rows)
    quiet = replace(text, notices=[])
    rows = [[name for name in fields if name] for _, fields in split_rows(quiet).rows]
    if all(fields[0].endswith(":") for fields in rows):
        rows = [[fields[0][:-1], *fields[1:]] for fields in rows]
    best = _coherence(rows)
    notices = quiet.notices
    for separator in _SEPARATORS:
        if best < 1 and any(re.search(separator, line) for line in lines):
            other = list(filter(None, (_split(line, separator) for line in lines)))
            if (coherence := _coherence(other)) > best:
                rows = other
                best = coherence
                notices = []
    text.notices += notices
    return _graph(text, rows)


def read_sif(text: Text) -> RawGraph:
    """Read SIF, where a relation stands second. Names may hold spaces if the file has any tab."""
    notice_cleaning(text)
    separator = "\t" if b"\t" in text.data else None
    rows = []
    first_line = 0
    for offset, line in text.lines():
        fields = [field.strip() for field in line.split(separator)]
        if len(filled := list(filter(None, fields))) == 2:
            raise text.error(offset, "expected a vertex alone, or a vertex, a relation and others")
        first_line = first_line or text.line_number(offset)
        rows.append(fields if all(fields[:3]) else filled)
    has_header = _is_sif_header(rows)
    if has_header:
        text.notices.append(f"{text.name}, line {first_line}: read as a header")
    body = rows[1:] if has_header else rows
    if (has_header and len(rows[0]) > 3) or _has_attributes(body):
        cause = "only the first three columns are read, as the others hold no vertices"
        text.notices.append(f"{text.name}, line {first_line}: {cause}")
        body = [fields[:3] for fields in body]
    return _graph(text, [[fields[0], *filter(None, fields[2:])] for fields in body])


def _split(line: str, separator: str) -> list[str]:
    names = []
    for field in re.findall(_FIELD.replace("{separator}", separator), line):
        name = field.strip()
        if len(name) > 1 and name[0] == name[-1] == '"':
            name = name[1:-1].replace('""', '"')
        if name:
            names.append(name)
    return names


def _coherence(rows: list[list[str]]) -> float:
    """Score a way to split the lines, where 1 is best.

    The score is the share of the neighbours that start a row themselves, less the share of the
    names that have punctuation at an end.
    """
    heads = {row[0] for row in rows}
    neighbours = [name for row in rows for name in row[1:]]
    if not neighbours:
        return -2  # below any real score
    names = [*heads, *neighbours]
    odd = sum(name[-1:] in ",;:]}" or name[:1] in "[{" or ": " in name for name in names)
    return sum(name in heads for name in neighbours) / len(neighbours) - odd / len(names)


def _multiline_rows(lines: list[str]) -> list[list[str]] | None:
    """Read networkx's other form: a vertex and its degree, then each neighbour with a dict."""
    rows = []
    at = 0
    while at < len(lines):
        if not (head := re.fullmatch(r"(\S+)\s([0-9]{1,9})", lines[at])):
            return None
        following = lines[at + 1 : at + 1 + int(head[2])]
        found = [re.fullmatch(r"(\S+)\s\{.*\}", line) for line in following]
        if len(found) < int(head[2]) or not all(found):
            return None
        rows.append([head[1], *(match[1] for match in found if match)])
        at += 1 + len(found)
    # Without any line of a neighbour, nothing shows that the file has this form.
    return rows if len(rows) < len(lines) else None


def _is_sif_header(rows: list[list[str]]) -> bool:
    """Tell whether the first row is a header: its words never recur, and look like titles."""
    if len(rows) < 2 or len(first := rows[0]) < 3:
        return False
    below = {field for fields in rows[1:] for field in fields}
    if not below.isdisjoint(first[:3]):
        return False
    shapes = {shape_of(name) for fields in rows[1:200] for name in (fields[0], *fields[2:3])}
    is_unlike = shapes.isdisjoint(map(shape_of, (first[0], first[2])))
    matches = titles.matching_pairs(first[:3]).values()
    if "certain" in matches:
        return True
    are_names_uniform = len(shapes) == 1 and len(rows) > 3
    return is_unlike and (bool(matches) or are_names_uniform)


def _has_attributes(rows: list[list[str]]) -> bool:
    """Tell whether the fourth column is a weight or a source, and no further neighbour."""
    full = [fields for fields in rows if len(fields) > 3]
    if len(full) < 2 or 2 * len(full) < len(rows):
        return False
    ends = Column([name for fields in rows for name in (fields[0], *fields[2:3])])
    fourth = Column([fields[3] for fields in full])
    has_other_shapes = ends.shapes.keys().isdisjoint(fourth.shapes)
    is_measured_alone = fourth.holds_fractions_or_dates and not ends.holds_fractions_or_dates
    # A weight may equal a vertex's number by chance, so numbers are left out.
    words = fourth.counts.keys() - set(map(str, fourth.numbers))
    return (has_other_shapes or is_measured_alone) and words.isdisjoint(ends.counts)


def _graph(text: Text, rows: list[list[str]]) -> RawGraph:
    names = list(dict.fromkeys(name for fields in rows for name in fields))
    index = {name: v for v, name in enumerate(names)}
    pairs = [(index[fields[0]], index[name]) for fields in rows for name in fields[1:]]
    return graph_from_names(text, np.array(pairs, np.int32).reshape(-1, 2), names)

"""Edge lists, as scripts and spreadsheets save them: two names a row, then any other columns."""

import csv
import io
import re
import unicodedata
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ...algorithms.compiler import Array
from ...algorithms.graph import Graph, distinct_labels
from ..errors import FormatError
from ..spreadsheet import guard_cell, unguard_cell
from ..text import Text, excerpt
from . import field_scanner
from .edge_layout import Columns, Layout, find_layout, is_row_index
from .field_scanner import LONE
from .lookalikes import refuse_lookalikes
from .scanner import MAX_FILE_VERTICES, RawGraph
from .table import INTEGER, NUMBER, Row, clean, split_rows

HEAD = 1 << 16  # bytes that decide the layout of a large file
_WHOLE_FLOAT = re.compile(r"-?[0-9]+\.0{1,2}|-?[0-9](\.[0-9]+)?[eE]\+?[0-9]{1,2}")


def read(text: Text, header: bool | None = None, columns: Columns | None = None) -> RawGraph:
    """`columns`, if given, settles a table that could be read in two ways."""
    if len(text.data) > 2 * HEAD and (found := _read_compiled(text, header, columns)):
        return found
    rows = split_rows(text).rows
    counts = _leading_counts(rows, header)
    layout = find_layout(text, rows[len(counts) :], False if counts and header else header, columns)
    refuse_lookalikes(text, layout, True, header)
    (first, second), ends, lone = layout.columns, [], []
    for line, fields in layout.rows:
        if len(fields) == 1 and layout.header and layout.columns == (0, 1):
            lone.append(fields[0])
        elif len(fields) <= max(first, second) or not (fields[first] and fields[second]):
            found = excerpt(" ".join(fields))
            raise text.error_on_line(line, f"expected two vertices, found {found}")
        else:
            ends += fields[first], fields[second]
    index = {name: v for v, name in enumerate(dict.fromkeys(ends + lone))}
    edges = np.fromiter(map(index.__getitem__, ends), np.int32, len(ends)).reshape(-1, 2)
    return _finish(text, named(text, edges, list(index)), layout, counts, header)


def write(graph: Graph, stream: BinaryIO, delimiter: str = ",") -> None:
    """A header, the edges, and then each isolated vertex on a row with an empty second field."""
    names = distinct_labels([clean(str(label)).strip() or "-" for label in graph.labels])
    names = [guard_cell(name) for name in names]
    is_plain = not any(re.search(r"^[#%/`]|[\s,;|}]", name) for name in names)
    quoting = csv.QUOTE_MINIMAL if is_plain else csv.QUOTE_ALL
    wrapper = io.StringIO()
    writer = csv.writer(wrapper, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerow(("source", "target"))
    writer.writerows((names[u], names[v]) for u, v in graph.edges().tolist())
    writer.writerows((names[v], "") for v in np.flatnonzero(np.diff(graph.indptr) == 0))
    stream.write(wrapper.getvalue().encode())


def named(text: Text, edges: Array, names: list[str]) -> RawGraph:
    """`edges` index `names`. Spellings of one name are merged, and whole numbers are sorted."""
    names = [clean(name).strip() for name in names]
    words = [name for name in names if not INTEGER.fullmatch(name) or name == "-0"]
    if all(_WHOLE_FLOAT.fullmatch(name) and float(name).is_integer() for name in words):
        keys = [int(name) if INTEGER.fullmatch(name) else int(float(name)) for name in names]
        labels = distinct = sorted(set(keys))
    else:
        keys, distinct = names, list(dict.fromkeys(names))
        labels = list(map(unguard_cell, distinct))
        if 2 * len(words) < len(names):  # a word among numbers may be a footer or a slip
            _notice(text, words[0], "is read as a vertex's name, though most are plain numbers")
        _notice_misspelling(text, distinct)
    if keys != distinct:
        index = {key: v for v, key in enumerate(distinct)}
        edges = np.array([index[key] for key in keys], np.int32)[edges]
    return RawGraph(len(labels), edges, labels)


def _notice_misspelling(text: Text, names: list[str]) -> None:
    """Two spellings of one name can open a cycle, and so hide a hole."""
    spellings: dict[str, str] = {}
    for name in names:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        if "\x1b" in name:
            return _notice(text, name, "is read as a name, with its terminal colour codes")
        if (other := spellings.setdefault(plain.casefold().rstrip("."), name)) != name:
            return _notice(text, name, f"and {excerpt(other)} are read as two vertices")


def _notice(text: Text, name: str, remark: str) -> None:
    offset = text.data.find(name.encode(), text.data.find(b"\n"))
    line = text.line_number(max(offset, 0))
    text.notices.append(f"{text.name}, line {line}: {excerpt(name)} {remark}")


def _read_compiled(text: Text, header: bool | None, columns: Columns | None) -> RawGraph | None:
    """The layout comes from the first rows. None if the rest is not as regular as they are."""
    head = replace(text, notices=[])
    try:
        table = split_rows(head, text.data.rfind(b"\n", 0, HEAD) + 1)
        counts = _leading_counts(table.rows, header)
        layout = find_layout(
            head, table.rows[len(counts) :], False if counts and header else header, columns
        )
    except FormatError:  # a quote may merely be cut
        return None
    rows, widths = layout.rows, {len(fields) for _, fields in layout.rows}
    if (
        not table.is_plain
        or len(widths) != 1
        or len(rows) < 20
        or max(layout.columns) >= min(widths)
    ):
        return None
    firsts = [fields[0] for _, fields in rows]
    if min(widths) > 2 and not layout.is_named and is_row_index(firsts):
        return None  # it may be adjacency lists, which only the whole can show
    refuse_lookalikes(head, layout, False, header)
    start = 0
    for _ in range(rows[0][0] - 1):
        start = text.data.index(b"\n", start) + 1
    shape = text.data, start, table.delimiter, widths.pop(), layout.columns
    edges = field_scanner.scan_numbers(*shape)
    if edges is not None and edges.max() < 2 * edges.size:
        labels = field_scanner.renumber(edges.reshape(-1), int(edges.max()))
        raw = RawGraph(len(labels), edges, labels)
    elif (table.delimiter != " " or b"\xc2\xa0" not in text.data) and (
        found := field_scanner.scan_names(*shape)
    ):
        edges, names = found
        if (lone := np.count_nonzero(edges[:, 1] == LONE)) and not layout.header:
            return None
        raw = named(head, edges[: len(edges) - lone], names)
    else:
        return None
    text.notices += head.notices
    return _finish(text, raw, layout, counts, header)


def _leading_counts(rows: list[Row], header: bool | None) -> list[Row]:
    """Rows that are surely no edges: a number alone, or the sizes of a square matrix."""
    numeric = [row for row in rows[:2] if all(name.isdecimal() for name in row[1])]
    if header is False or len(rows) < 3 or not numeric or numeric[0] is not rows[0]:
        return []
    first = rows[0][1]
    is_over_words = not any(NUMBER.fullmatch(name) for _, f in rows[1:200] for name in f[:2])
    if len(first) == 2 and (header or (is_over_words and first[1] == str(len(rows) - 1) != "1")):
        return rows[:1]
    if len(first) == 3 and first[0] == first[1] and len(rows[1][1]) == len(rows[2][1]) == 2:
        return rows[:1]
    alone = [row for row in numeric if len(row[1]) == 1 == len(first)]
    return alone if all(len(fields) > 1 for _, fields in rows[len(alone) : 200]) else []


def _finish(
    text: Text, raw: RawGraph, layout: Layout, counts: list[Row], header: bool | None
) -> RawGraph:
    """Settle what the first row was, now that the rest is known."""
    if counts:
        stated = [int(name[:18]) for _, fields in counts for name in fields]
        if header and not (_fits(raw, stated[0]) and stated[-1] == len(raw.edges)):
            return raw
        return _counted(text, raw, counts[0][0], stated)
    if header is not None or layout.header or len(layout.rows) < 2:
        return raw
    line, first = layout.rows[0]
    ends = raw.edges[0]
    if len(first) == 2 and all(map(str.isdecimal, first)) and first[1] == str(len(raw.edges) - 1):
        return _counts_or_edge(text, raw, line, int(first[0][:18]))
    if not NUMBER.fullmatch(first[0]) and not np.isin(raw.edges[1:], ends).any():
        text.notices.append(f"{text.name}, line {line}: read as an edge; --header skips it")
    return raw


def _counts_or_edge(text: Text, raw: RawGraph, line: int, n: int) -> RawGraph:
    """The first row's second number is that of the rows below."""
    used, edges = np.unique(raw.edges[1:], return_inverse=True)
    rest = RawGraph(len(used), edges.reshape(-1, 2), np.asarray(raw.labels)[used])
    m = len(rest.edges)
    if m < 3 or not _fits(rest, n):
        return raw
    largest = int(np.asarray(rest.labels)[-1])
    if m > largest:  # as an edge, it would bring a vertex that no other row knows
        return _counted(text, rest, line, [n, m])
    raise text.error_on_line(
        line,
        f"this is either the counts of {n} vertices and {m} edges, which --header says, "
        "or an edge, which --no-header says",
    )


def _fits(raw: RawGraph, n: int) -> bool:
    """Whether the vertices are numbered within 0..n-1 or 1..n."""
    if raw.labels is None or not raw.n or not isinstance(raw.labels[0], (int, np.integer)):
        return False
    least, most = int(raw.labels[0]), int(raw.labels[-1])
    return least >= 0 and most < n + (least > 0) and n <= min(MAX_FILE_VERTICES, 100 * raw.n)


def _counted(text: Text, raw: RawGraph, line: int, stated: list[int]) -> RawGraph:
    """With the isolated vertices that the count of vertices implies."""
    is_edge_count = stated == [len(raw.edges)] and not _fits(raw, stated[0])
    if not (is_edge_count or _fits(raw, stated[0]) or raw.n == stated[0]):
        raise text.error_on_line(line, f"{stated[0]} counts neither the vertices nor the edges")
    if len(stated) > 1 and stated[-1] != len(raw.edges):
        raise text.error_on_line(
            line, f"{stated[-1]} edges are stated, but {len(raw.edges)} follow"
        )
    text.notices.append(f"{text.name}, line {line}: read as counts, and not as an edge")
    if is_edge_count or raw.n == stated[0] or stated == [len(raw.edges)]:
        return raw
    numbers = np.asarray(raw.labels)
    base = int(numbers[0] > 0)
    return RawGraph(stated[0], (numbers - base)[raw.edges], np.arange(base, base + stated[0]))

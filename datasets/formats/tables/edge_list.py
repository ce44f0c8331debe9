"""Edge lists, as scripts and spreadsheets save them: two names a row, among any other columns."""

import csv
import io
import re
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from ....algorithms.structures.graph import Graph, distinct_labels
from ...errors import FormatError
from ...spreadsheet import guard_cell
from ...text import Text, excerpt
from ..scanner import MAX_FILE_VERTICES, RawGraph
from . import field_scanner
from .edge_layout import Columns, Layout, find_layout
from .field_scanner import LONE
from .headers import is_row_index, refuse_doubtful_first_row
from .lookalikes import refuse_lookalikes
from .table import NUMBER, Row, Table, clean, notice_cleaning, split_rows
from .two_mode import keep_sides_apart
from .vertex_names import graph_from_names, is_doubtful

HEAD = 1 << 16  # bytes that decide the header and the separator of a large file
# The columns of a large file are weighed on rows from several places in it.
_PLACES = 16
_BYTES_PER_PLACE = 1200


def read(
    text: Text, header: bool | None = None, columns: Columns | None = None, two_mode: bool = False
) -> RawGraph:
    """Read an edge list. `columns`, if given, settles a table that could be read in two ways."""
    notice_cleaning(text)
    if len(text.data) > 2 * HEAD and (found := _read_compiled(text, header, columns, two_mode)):
        return keep_sides_apart(found) if two_mode else found
    table = split_rows(text)
    counts, rows, has_header = _split_off_counts(table.rows, header)
    layout = find_layout(text, table, rows, has_header, columns, two_mode)
    refuse_lookalikes(text, layout, is_whole=True, header=header)
    ends = [name for row in layout.rows for name in _ends(text, row, layout, table)]
    _notice_empty_ends(text, layout, ends)
    # A vertex that stands alone comes last, as `write` puts it.
    pairs = [pair for pair in zip(ends[::2], ends[1::2], strict=True) if all(pair)]
    linked = [name for pair in pairs for name in pair]
    index = {name: v for v, name in enumerate(dict.fromkeys(filter(None, linked + ends)))}
    edges = np.fromiter(map(index.__getitem__, linked), np.int32, len(linked)).reshape(-1, 2)
    raw = _finish(text, graph_from_names(text, edges, list(index)), layout, counts, header)
    if not two_mode:
        return raw
    return keep_sides_apart(raw, ends if "" in ends else ())


def _ends(text: Text, row: Row, layout: Layout, table: Table) -> list[str]:
    """Return the two ends that a row names. Under a header, a missing one is ""."""
    line, fields = row
    first, second = layout.columns
    ends = [fields[at] if at < len(fields) else "" for at in (first, second)]
    if not (all(ends) or layout.header):
        raise text.error_on_line(line, f"expected two vertices, found {excerpt(' '.join(fields))}")
    # Where spaces separate the fields, a gap or a space in a text moves all the later ones.
    is_shifted = layout.header and table.may_shift and len(fields) != len(layout.header[1])
    if is_shifted and max(first, second) > 1:
        cause = "the row has another number of fields than the header, so its ends cannot be found"
        raise text.error_on_line(line, f"{cause}; separate the columns by tabs or commas")
    return ends


def _notice_empty_ends(text: Text, layout: Layout, ends: list[str]) -> None:
    if "" in ends:
        line, fields = layout.rows[ends.index("") // 2]
        if len(fields) > 1:  # or else it is how a vertex without edges is written
            text.notices.append(f"{text.name}, line {line}: an end is empty, so the row is no edge")


def write(graph: Graph, stream: BinaryIO, delimiter: str = ",") -> None:
    """Write a header, the edges, and each isolated vertex on a row with an empty second field."""
    names = distinct_labels([clean(str(label)).strip() or "-" for label in graph.labels])
    names = [guard_cell(name) for name in names]
    # A name needs quotes if it starts like a comment, or holds a separator or a dict's brace.
    is_plain = not any(re.search(r"^[#%/`]|[\s,;|}]", name) for name in names)
    # These are names only in quotes.
    is_plain &= not any(is_doubtful(name) for name in names)
    quoting = csv.QUOTE_MINIMAL if is_plain else csv.QUOTE_ALL
    wrapper = io.StringIO()
    writer = csv.writer(wrapper, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerow(("source", "target"))
    writer.writerows((names[u], names[v]) for u, v in graph.edges().tolist())
    writer.writerows((names[v], "") for v in np.flatnonzero(np.diff(graph.indptr) == 0))
    stream.write(wrapper.getvalue().encode())


def _read_compiled(
    text: Text, header: bool | None, columns: Columns | None, two_mode: bool
) -> RawGraph | None:
    """Read a large file by a kernel, with the layout that its first rows have.

    Returns None if the rest is not as regular as they are.
    """
    head = replace(text, notices=[])
    try:
        table = split_rows(head, text.data.rfind(b"\n", 0, HEAD) + 1)
        if header is None and _is_pair_of_numbers_over_words(table.rows):
            return None  # whether those count the rows can be told only from all of them
        counts, rows, has_header = _split_off_counts(table.rows, header)
        is_wide = not columns and any(len(fields) > 2 for _, fields in rows[-20:])
        sample = _spread_rows(text) if is_wide else None
        layout = find_layout(head, table, rows, has_header, columns, two_mode, sample)
    except FormatError:  # a quote may merely be cut
        return None
    rows = layout.rows
    widths = {len(fields) for _, fields in layout.rows}
    if not table.is_plain or len(widths) != 1 or len(rows) < 20:
        return None
    if max(layout.columns) >= min(widths):
        return None
    firsts = [fields[0] for _, fields in rows]
    if min(widths) > 2 and not (layout.is_named or layout.is_chosen) and is_row_index(firsts):
        return None  # it may be adjacency lists, which only the whole can show
    refuse_lookalikes(head, layout, is_whole=False, header=header)
    start = 0
    # Find the offset of the first row from the number of its line.
    for _ in range(rows[0][0] - 1):
        start = text.data.index(b"\n", start) + 1
    table_arguments = text.data, start, table.delimiter, widths.pop(), layout.columns
    edges = field_scanner.scan_numbers(*table_arguments)
    if edges is not None and edges.max() < 2 * edges.size:  # `renumber` needs an array that long
        labels = field_scanner.renumber(edges.reshape(-1), int(edges.max()))
        raw = RawGraph(len(labels), edges, labels)
    else:
        if table.delimiter == " " and b"\xc2\xa0" in text.data:  # a no-break space splits too
            return None
        found = field_scanner.scan_names(*table_arguments)
        if not found:
            return None
        edges, names = found
        lone = np.count_nonzero(edges[:, 1] == LONE)
        # The reader in Python reports that error with its line, and knows a lone vertex's side.
        if lone and (two_mode or not layout.header):
            return None
        raw = graph_from_names(head, edges[: len(edges) - lone], names)
    text.notices += head.notices
    return _finish(text, raw, layout, counts, header)


def _spread_rows(text: Text) -> list[Row]:
    """Take rows from all over the file, since the start of a sorted list shows few vertices."""
    data = text.data
    parts = []
    for place in range(1, _PLACES + 1):
        start = data.find(b"\n", len(data) * place // (_PLACES + 1)) + 1
        end = min(start + _BYTES_PER_PLACE, len(data) * (place + 1) // (_PLACES + 1))
        parts.append(data[start : data.find(b"\n", end) + 1])
    return split_rows(replace(text, data=b"".join(parts), notices=[])).rows


def _split_off_counts(
    rows: list[Row], header: bool | None
) -> tuple[list[Row], list[Row], bool | None]:
    """Return the leading rows of counts, the other rows, and whether those have a header.

    Where the user says that there is a header, the counts are taken to be it.
    """
    counts = _leading_counts(rows, header)
    if counts and header:
        header = False
    return counts, rows[len(counts) :], header


def _is_pair_of_numbers_over_words(rows: list[Row]) -> bool:
    """Tell whether the first row is two whole numbers, while the next rows' ends are no numbers."""
    if not rows:
        return False
    _, first = rows[0]
    if len(first) != 2 or not all(map(str.isdecimal, first)):
        return False
    return not any(NUMBER.fullmatch(name) for _, fields in rows[1:200] for name in fields[:2])


def _leading_counts(rows: list[Row], header: bool | None) -> list[Row]:
    """Find the first rows that surely are counts, such as a number alone or a matrix's sizes."""
    if header is False or len(rows) < 3:
        return []
    first, second, third = (fields for _, fields in rows[:3])
    if not all(map(str.isdecimal, first)):
        return []
    if len(first) == 2:  # "n m"
        counts_the_rows = first[1] == str(len(rows) - 1)
        if header or (counts_the_rows and _is_pair_of_numbers_over_words(rows)):
            return rows[:1]
    if len(first) == 3 and first[0] == first[1] and len(second) == len(third) == 2:
        return rows[:1]  # "n n m", above rows of two ends
    # n or m on a line of its own, or both, where no later row stands alone.
    if len(first) > 1:
        return []
    is_second_alone = len(second) == 1 and second[0].isdecimal()
    alone = rows[:2] if is_second_alone else rows[:1]
    return alone if all(len(fields) > 1 for _, fields in rows[len(alone) : 200]) else []


def _finish(
    text: Text, raw: RawGraph, layout: Layout, counts: list[Row], header: bool | None
) -> RawGraph:
    raw = _settle_first_row(text, raw, layout, counts, header)
    raw.columns = tuple(layout.title(at) or at + 1 for at in layout.columns)
    return raw


def _settle_first_row(
    text: Text, raw: RawGraph, layout: Layout, counts: list[Row], header: bool | None
) -> RawGraph:
    """Decide whether the first row is an edge, counts or a header, now that the rest is known."""
    if counts:  # the rows of counts were split off already
        stated = [int(name[:18]) for _, fields in counts for name in fields]
        if header and not (_fits(raw, stated[0]) and stated[-1] == len(raw.edges)):
            return raw  # the user called it a header, and it does not count this graph
        return _counted(text, raw, counts[0][0], stated)
    if header is not None or layout.has_header_row or len(raw.edges) < 2:
        return raw
    line, first = layout.rows[0]
    ends = raw.edges[0]
    if len(first) == 2 and all(map(str.isdecimal, first)) and first[1] == str(len(raw.edges) - 1):
        return _counts_or_edge(text, raw, line, int(first[0][:18]))
    # Two words that no other row has may be a header that we failed to recognise.
    is_words = not layout.header and not NUMBER.fullmatch(first[0])
    if is_words and not np.isin(raw.edges[1:], ends).any():
        refuse_doubtful_first_row(text, layout.rows, raw.edges)
        text.notices.append(f"{text.name}, line {line}: read as an edge; --header skips it")
    return raw


def _counts_or_edge(text: Text, raw: RawGraph, line: int, n: int) -> RawGraph:
    """Decide on a first row "n m", where m is the number of rows below it."""
    used, edges = np.unique(raw.edges[1:], return_inverse=True)
    rest = RawGraph(len(used), edges.reshape(-1, 2), np.asarray(raw.labels)[used])
    m = len(rest.edges)
    # With so few rows the match may be chance, so the row stays an edge.
    if m < 3 or not _fits(rest, n):
        return raw
    largest = int(np.asarray(rest.labels)[-1])
    if m > largest:  # as an edge, it would bring a vertex that no other row knows
        return _counted(text, rest, line, [n, m])
    raise text.error_on_line(
        line,
        f"this is either the counts of {n} vertices and {m} edges (use --header), "
        "or an edge (use --no-header)",
    )


def _fits(raw: RawGraph, n: int) -> bool:
    """Tell whether the vertices are numbered within 0..n-1 or 1..n."""
    if raw.labels is None or not raw.n or not isinstance(raw.labels[0], (int, np.integer)):
        return False
    least = int(raw.labels[0])
    # Labels that are numbers are sorted.
    most = int(raw.labels[-1])
    last = n if least > 0 else n - 1
    is_plausible = n <= min(MAX_FILE_VERTICES, 100 * raw.n)  # at least 1% of them have an edge
    return least >= 0 and most <= last and is_plausible


def _counted(text: Text, raw: RawGraph, line: int, stated: list[int]) -> RawGraph:
    """Check the stated counts, and add the isolated vertices that the count of vertices implies.

    `stated` is [n], [m], [n, m] or [n, n, m]. A lone number that equals the number of edges is
    taken to be m, so it adds no vertex.
    """
    n = stated[0]
    counts_edges_only = stated == [len(raw.edges)]
    if not (counts_edges_only or _fits(raw, n) or raw.n == n):
        raise text.error_on_line(line, f"{n} counts neither the vertices nor the edges")
    if len(stated) > 1 and stated[-1] != len(raw.edges):
        raise text.error_on_line(
            line, f"{stated[-1]} edges are stated, but {len(raw.edges)} follow"
        )
    text.notices.append(f"{text.name}, line {line}: read as counts, and not as an edge")
    if counts_edges_only or raw.n == n:
        return raw
    numbers = np.asarray(raw.labels)
    base = 1 if numbers[0] > 0 else 0  # the number of the first vertex
    return RawGraph(n, (numbers - base)[raw.edges], np.arange(base, base + n))

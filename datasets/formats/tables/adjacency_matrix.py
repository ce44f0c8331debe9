"""Adjacency matrices as tables: bare, or with names above the columns or before the rows."""

from dataclasses import dataclass, replace

import numpy as np

from ....algorithms.jit.compiler import Array
from ...errors import FormatError
from ...spreadsheet import unguard_cell
from ...text import Text
from ..scanner import RawGraph
from .edge_list import HEAD
from .end_columns import MOST_COLUMNS
from .headers import is_row_index
from .table import NUMBER, Row, split_rows
from .titles import matching_pairs

_USUAL_WIDTH = 4  # an edge list seldom has more columns than two ends, a weight and a time
# The cells that are no numbers, and what they stand for.
_WORDS = {"": "0", "na": "0", "nan": "0", "-": "0", "false": "0", "true": "1"}


@dataclass
class _Matrix:
    entries: Array  # a missing one is 0
    names: list[str] | None
    line: int
    is_certain: bool = False  # its rows and columns have the same names, and not by chance


def read(text: Text) -> RawGraph:
    rows = split_rows(text).rows
    if not (matrix := _parse(text, rows)):
        widths = sorted({len(fields) for _, fields in rows[1:] or rows} or {0})
        cause = f"{len(rows)} rows of up to {widths[-1]} fields are no square matrix of numbers"
        raise text.error_on_line(rows[0][0] if rows else 1, cause)
    labels = [_label(name) for name in matrix.names] if matrix.names else None
    return RawGraph(len(matrix.entries), np.argwhere(matrix.entries), labels)


def _label(name: str) -> str | int:
    return int(name) if name.isdecimal() and len(name) < 19 else unguard_cell(name)


def is_matrix(text: Text) -> bool:
    """Tell whether a table is an adjacency matrix.

    Raises FormatError where it could as well be a list of edges with weights.
    """
    quiet = replace(text, notices=[])
    try:
        if len(text.data) > 2 * HEAD and text.data.count(b"\n", 0, HEAD) > HEAD // 100:
            return False  # a matrix that large has long rows
        matrix = _parse(quiet, split_rows(quiet).rows)
    except FormatError:
        return False
    if not matrix or matrix.is_certain:
        return bool(matrix)
    k = len(matrix.entries)
    if k < 3:  # two rows of two numbers are far more often two edges
        return False
    if _is_surely_a_matrix(matrix.entries):
        return True
    if _may_be_a_matrix(matrix.entries):
        raise text.error_on_line(
            matrix.line,
            f"this is either a {k} × {k} adjacency matrix (use --format matrix), "
            "or edges with further columns (use --columns 1,2)",
        )
    return False


def _is_surely_a_matrix(entries: Array) -> bool:
    """Look for signs that k edges with k - 2 further columns would hardly show by chance."""
    k = len(entries)
    if np.isin(entries, (0, 1)).all():  # as edges, these would have two vertices
        return True
    if _has_fractions_first(entries):
        whole_columns = np.count_nonzero(~(entries % 1).any(axis=0))
        if whole_columns < 2:  # no two columns could hold the ends
            return True
        if _has_empty_diagonal(entries) or _is_symmetric(entries):
            return True
    if k > 3 and _is_symmetric(entries):  # three weighted edges may be symmetric by chance
        return True
    is_mostly_zero = bool(np.count_nonzero(entries) < entries.size / 2)
    return k > _USUAL_WIDTH and (_has_empty_diagonal(entries) or is_mostly_zero)


def _may_be_a_matrix(entries: Array) -> bool:
    """Look for weaker signs, any of which makes it unsafe to read the rows as edges."""
    if len(entries) > _USUAL_WIDTH:
        return True
    if _has_empty_diagonal(entries) or _has_fractions_first(entries):
        return True
    has_a_zero = not entries.all()  # as a matrix has for each missing edge
    return _is_symmetric(entries) and has_a_zero


def _has_fractions_first(entries: Array) -> bool:
    """Tell whether the first two columns, where a list has its ends, hold any fraction."""
    return bool((entries[:, :2] % 1).any())


def _has_empty_diagonal(entries: Array) -> bool:
    return not entries.diagonal().any()


def _is_symmetric(entries: Array) -> bool:
    return np.array_equal(entries, entries.T)


def _parse(text: Text, rows: list[Row]) -> _Matrix | None:
    """Read the rows as a matrix, below up to three rows of titles.

    Returns None if they are none.
    """
    for skipped in range(min(len(rows), 4)):  # a title may stand above it
        matrix = _parse_exactly(rows[skipped:])
        # The end of any table could pass for a matrix that is smaller than its title.
        if matrix and len(matrix.entries) > skipped:
            text.notices += [
                f"{text.name}, line {line}: skipped as a title" for line, _ in rows[:skipped]
            ]
            return matrix
        top = rows[skipped][1]
        starts_with_a_number = len(top) > 1 and any(map(NUMBER.fullmatch, top[:2]))
        if starts_with_a_number or _names_ends(top):  # this row is no title
            break
    return None


def _parse_exactly(rows: list[Row]) -> _Matrix | None:
    line, top = rows[0]
    body = [fields for _, fields in rows[1:]]
    k = len(body)
    firsts = [fields[0] for fields in body]
    whole = [top, *body]
    # Names both above the columns and before the rows.
    is_named_twice = k > 0 and len(top) in (k, k + 1) and sorted(top[-k:]) == sorted(firsts)
    if is_named_twice and len(set(firsts) - {""}) == k:
        by_name = {fields[0]: fields[1:] for fields in body}
        entries = _numbers([by_name[name] for name in top[-k:]], k, may_be_short=True)
        # Numbers may match by chance, unless there are several beside an empty corner.
        is_named = not all(map(NUMBER.fullmatch, firsts)) or (not top[0] and k > 3)
        # A number in the corner means that the top row is data.
        if entries is not None and (len(top) == k or not NUMBER.fullmatch(top[0])):
            return _Matrix(entries, top[-k:], line, is_named)
    # No names.
    entries = _numbers(whole, k + 1)
    if entries is not None:
        return _Matrix(entries, None, line)
    # Names above the columns only.
    has_names = not any(map(NUMBER.fullmatch, top)) or is_row_index(top)
    if len(top) == k == len(set(top)) and has_names:
        entries = _numbers(body, k)
        if entries is not None:
            return None if _names_ends(top) else _Matrix(entries, top, line)
    # Names before the rows only.
    names = [fields[0] for fields in whole]
    if len(set(names)) == k + 1 and not any(map(NUMBER.fullmatch, names)):
        entries = _numbers([fields[1:] for fields in whole], k + 1)
        return None if entries is None else _Matrix(entries, names, line)
    return None


def _names_ends(titles: list[str]) -> bool:
    """Tell whether titles name the two ends of an edge, such as "from" and "to".

    Short ones, such as u and v, do not count: they may be the names of a matrix's vertices.
    """
    matches = matching_pairs(titles[:MOST_COLUMNS]).items()
    return any(match == "certain" or len(titles[at]) > 2 for (at, _), match in matches)


def _numbers(rows: list[list[str]], k: int, may_be_short: bool = False) -> Array | None:
    """Read rows as a k × k matrix, or return None. With `may_be_short`, absent cells are 0."""
    if any(len(row) > k or (len(row) < k and not may_be_short) for row in rows):
        return None
    entries = np.zeros((k, k))
    try:
        for index, row in enumerate(rows):
            entries[index, : len(row)] = [
                0.0 if each == "0" else float(_WORDS.get(each.lower(), each).replace(",", "."))
                for each in row
            ]
    except ValueError:
        return None
    return np.nan_to_num(entries, nan=0, posinf=0, neginf=0)

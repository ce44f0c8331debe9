"""What stands above a table's rows: a title, a header, or a header in a comment."""

import csv
import string
from collections import Counter

import numpy as np

from ....algorithms.jit.compiler import Array
from ...errors import FormatError
from ...text import Text, excerpt
from . import titles as names
from .columns import MISSING, Column, shape_of
from .table import INTEGER, NUMBER, Row, Table

# What stands above a column of row numbers: as pandas and R write it, and after they reread that.
INDEX_TITLES = ("", "unnamed: 0", "index", "...1")

_SAMPLED = 200  # rows
_FEWEST_TO_DOUBT = 4  # rows below a first row that touches none of them
_WIDEST = 500  # fields; a wider row is no header


def is_row_index(values: list[str]) -> bool:
    return any(values == list(map(str, range(start, start + len(values)))) for start in (0, 1))


def without_title(text: Text, rows: list[Row], wanted: list[str]) -> list[Row]:
    """Drop the leading rows that are not part of the table, with a notice."""
    if not rows:
        return rows
    # The usual number of fields. In a tie, that of a later row.
    width = Counter(len(fields) for _, fields in rows[:500][::-1]).most_common(1)[0][0]
    headers = (
        index
        for index, (_, fields) in enumerate(rows[:6])
        if (set(wanted) <= set(fields) if wanted else _names_its_ends(fields))
    )
    start = next(headers, None)
    if start is None:
        start = 0
        while start < min(5, len(rows) - 1) and _is_title(text, rows, start, width):
            start += 1
    for line, fields in rows[:start]:
        skipped = excerpt(" ".join(fields))
        text.notices.append(f"{text.name}, line {line}: skipped {skipped} as a title")
    return rows[start:]


def is_header(text: Text, rows: list[Row], has_commented_header: bool = False) -> bool:
    """Tell whether the first row is a header, by how it differs from the rest.

    `has_commented_header` says that a comment holds a header too. Raises FormatError where the row
    is both like and unlike the rest.
    """
    line, first = rows[0]
    rest = [fields for _, fields in rows[1:_SAMPLED]]
    if len(first) > _WIDEST:
        return False
    if _names_its_ends(first):
        return True
    if has_commented_header and not all(map(_is_word, first)):
        return False
    columns = [Column([row[at] for row in rest if at < len(row)]) for at in range(len(first))]
    if _has_index_title(first, columns):
        return True
    over_numbers = [  # the words of the first row that stand above a column of numbers
        title
        for title, column in zip(first, columns, strict=True)
        if _is_word(title) and (column.numbers or column.holds_fractions_or_dates)
    ]
    comes_again = any(_is_word(e) and e in column.counts for e in first for column in columns)
    if comes_again:  # then it is a vertex, unless the row has a title such as "weight" too
        if any(names.is_measure(title) or names.is_row_name(title) for title in over_numbers):
            return True
        # Two names and then a word above numbers, as "a b x" above "a c 1", could be either.
        if over_numbers and len(rest) > 1 and not {*first[:2]} & {*over_numbers}:
            raise _in_doubt(text, line)
        return False
    if len(first) > 1 and is_row_index(first) and first[0] == "0":  # pandas's default
        return any(column.values and all(map(_is_word, column.counts)) for column in columns)
    if any(name in fields[:2] for fields in rest for name in first[:2] if name not in MISSING):
        return False  # one of its ends is an end of another row
    if over_numbers or (rest and _is_word(first[0]) and lacks_index_title(first, rows[1:])):
        return True
    if has_commented_header or not all(map(_is_word, filter(None, first))):
        return False
    return _is_unlike_names(first, columns)


def refuse_doubtful_first_row(text: Text, rows: list[Row], edges: Array) -> None:
    """Refuse a first row of two words that no other row has, unless such lone edges are common.

    If most other edges touch a further one, those words are more likely titles than vertices.
    """
    line, fields = rows[0]
    degrees = np.bincount(edges.ravel())
    is_lone = (degrees[edges[1:]] == 1).all(axis=1)
    are_words = all(len(field) > 1 and not any(map(str.isdigit, field)) for field in fields[:2])
    has_weight = any(map(NUMBER.fullmatch, fields[2:]))  # no title is a number
    if is_lone.mean() <= 1 / 3 and are_words and not has_weight and len(rows) > _FEWEST_TO_DOUBT:
        raise _in_doubt(text, line)


def _in_doubt(text: Text, line: int) -> FormatError:
    cause = "this is either a header (use --header), or an edge (use --no-header)"
    return text.error_on_line(line, cause)


def _is_unlike_names(titles: list[str], columns: list[Column]) -> bool:
    """Tell whether the titles stand apart from the names below, by their stems or shapes."""
    stems = {_stem(value) for column in columns for value in column.counts}
    if any(_stem(titles[first]) not in stems for first, _ in names.matching_pairs(titles)):
        return True
    stem = _stem(titles[0])
    if stem not in stems and is_row_index([title.removeprefix(stem) for title in titles]):
        return True  # V1, V2, V3
    unlike = [
        len(column.shapes) == 1 and len(column.values) > 2 and shape_of(title) not in column.shapes
        for title, column in zip(titles, columns, strict=True)
    ]
    # A single one could be an odd name.
    return sum(unlike) >= 2


def _stem(name: str) -> str:
    """Drop a name's number, or else its last letter, so that "v1" and "v20" become equal."""
    without_number = name.rstrip(string.digits)
    return name[:-1] if without_number == name else without_number


def header_in_comments(table: Table, rows: list[Row], wanted: list[str]) -> Row | None:
    """Find the last comment above the rows that has a title for each column, and is no sentence."""
    width = max(len(fields) for _, fields in rows[:_SAMPLED])
    for line, comment in reversed(table.comments):
        if line > rows[0][0] or width > _WIDEST:
            continue
        bare = comment.lstrip("#%/").strip(" ").rstrip(table.delimiter)
        splits = [(False, bare.split())]  # each says whether the table's delimiter made it
        if table.delimiter != " " and table.delimiter in bare and "\r" not in bare:
            fields = next(csv.reader([bare[:100_000]], delimiter=table.delimiter))
            splits.insert(0, (True, [each.strip() for each in fields]))
        for is_delimited, titles in splits:
            is_named = set(wanted) <= set(titles) if wanted else _may_name_ends(titles)
            # Words between the table's own separators look like titles, and not like a sentence.
            is_a_row = is_delimited and not wanted and not any(map(NUMBER.fullmatch, titles))
            if len(titles) == width and (is_named or (is_a_row and width > 2)):
                return line, titles
    return None


def lacks_index_title(titles: list[str], body: list[Row]) -> bool:
    """Tell whether the rows start with a row number for which the header has no title."""
    sample = [fields for _, fields in body[:_SAMPLED]]
    is_wider = len(titles) > 1 and all(len(fields) == len(titles) + 1 for fields in sample)
    if not is_wider or not is_row_index([fields[0] for fields in sample]):
        return False
    if len(titles) > 2:
        return True
    # With two titles, the rows may be weighted edges of a path or a tree: "0 1 0.5", "1 2 0.7".
    is_path = all(INTEGER.fullmatch(f[1]) and int(f[1]) == int(f[0]) + 1 for f in sample)
    # The next two fields must be of one kind, as the ends of an edge are.
    return not is_path and all(
        bool(INTEGER.fullmatch(f[1])) == bool(INTEGER.fullmatch(f[2])) or not MISSING.isdisjoint(f)
        for f in sample
    )


def _is_word(field: str) -> bool:
    return (
        field not in MISSING
        and not NUMBER.fullmatch(field)
        and not Column([field]).holds_fractions_or_dates
    )


def _has_index_title(row: list[str], columns: list[Column]) -> bool:
    """Tell whether the row is a header with an untitled index first, as pandas and R write it."""
    if len(row) < 3 or row[0].lower() not in INDEX_TITLES[:2]:
        return False
    numbers = [title for title in row[1:] if not _is_word(title)]
    comes_again = any(_is_word(e) and e in column.counts for e in row for column in columns[1:])
    is_numbered = len(numbers) > 1 and is_row_index(numbers)
    return not comes_again and (not numbers or is_numbered)


def _names_its_ends(titles: list[str]) -> bool:
    return len(titles) <= _WIDEST and "certain" in names.matching_pairs(titles).values()


def _may_name_ends(titles: list[str]) -> bool:
    return len(titles) <= _WIDEST and bool(names.matching_pairs(titles))


def _is_title(text: Text, rows: list[Row], index: int, width: int) -> bool:
    """Tell whether a leading row is a title: of another width, with no numbers or vertices."""
    fields = rows[index][1]
    rest = rows[index + 1 :]
    if all(map(NUMBER.fullmatch, fields[:2])):
        return False
    known = {name for _, others in rest[:500] for name in others[:2]}
    if len(fields) > 1 and all(name in known for name in fields[1:]):  # a row of vertices
        return False
    if len(fields) == width + 1 and _may_name_ends(fields):  # a header with one title too many
        return False
    if len(fields) > width and any(len(others) == len(fields) for _, others in rest[:500]):
        return False  # most rows lack their last values
    if len(fields) == 1 or len(fields) > width:
        return True
    return len(fields) < width and is_header(text, rest)  # a short line above the real header

"""Edge lists, as scripts and spreadsheets save them: two names a row, then any other columns."""

import csv
import io
import re
import unicodedata
from collections import Counter
from typing import BinaryIO

import numpy as np

from ...algorithms.graph import Graph, distinct_labels
from ..spreadsheet import guard_cell, unguard_cell
from ..text import Text, excerpt
from .scanner import RawGraph

_Row = tuple[int, list[str]]  # the line's number, and its fields

_INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,17})")
_NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?")
_SOURCE = re.compile(r"(source|src|from|tail|start)([ _]?(node|vertex))?([ _]?id)?", re.I)
_TARGET = re.compile(
    r"(target|dst|dest|destination|to|head|end)([ _]?(node|vertex))?([ _]?id)?", re.I
)
_NUMBERED_COLUMNS = re.compile(r"(node|vertex|id|name|protein|gene)[ _]?[1a],\1[ _]?[2b]", re.I)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
_HASHTAG_ROW = re.compile(r"#\w+[,;\t ]\S+$|#\w+[,;\t]")
_WHOLE_FLOAT = re.compile(r"-?[0-9]+\.0{1,2}|-?[0-9](\.[0-9]+)?[eE]\+?[0-9]{1,2}")
_ATTRIBUTES = re.compile(r"\s\{.*\}$")  # networkx's write_edgelist ends a row with a dict


def read(text: Text, header: bool | None = None) -> RawGraph:
    rows = _without_title(text, _rows(text))
    if not rows:
        raise text.error_on_line(1, "the file holds no edges")
    columns, has_header = (0, 1), _is_header(rows) if header is None else header
    if has_header:
        line, names = rows.pop(0)
        columns = _end_columns(names) or columns
        if header is None and not _end_columns(names):
            text.notices.append(f"{text.name}, line {line}: read as a header; --no-header keeps it")
    elif header is None:
        _check_first_row(text, rows)
    ends, lone = [], []
    for line, fields in rows:
        if len(fields) == 1 and has_header and columns == (0, 1):
            lone.append(fields[0])
        elif len(fields) <= max(columns) or not (fields[columns[0]] and fields[columns[1]]):
            raise text.error_on_line(
                line, f"expected two vertices, found {excerpt(' '.join(fields))}"
            )
        else:
            ends += fields[columns[0]], fields[columns[1]]
    names = list(dict.fromkeys(ends + lone))
    if whole := _whole_numbers(names):
        ends = [whole[name] for name in ends]
        names = list(dict.fromkeys(whole.values()))
    is_numbered = all(map(_INTEGER.fullmatch, names)) and "-0" not in names
    if is_numbered:
        names.sort(key=int)
    else:
        _note_odd_name(text, rows, names)
    index = {name: v for v, name in enumerate(names)}
    edges = np.fromiter(map(index.__getitem__, ends), np.int32, len(ends)).reshape(-1, 2)
    return RawGraph(len(names), edges, [int(n) if is_numbered else unguard_cell(n) for n in names])


def write(graph: Graph, stream: BinaryIO, delimiter: str = ",") -> None:
    """A header, the edges, and then each isolated vertex on a row with an empty second field."""
    names = distinct_labels([str(label).strip() or "-" for label in graph.labels])
    names = [guard_cell(name) for name in names]
    is_plain = not any(re.search(r"^[#%/]|[\s,;}]", name) for name in names)
    quoting = csv.QUOTE_MINIMAL if is_plain else csv.QUOTE_ALL
    wrapper = io.StringIO()
    writer = csv.writer(wrapper, delimiter=delimiter, lineterminator="\n", quoting=quoting)
    writer.writerow(("source", "target"))
    writer.writerows((names[u], names[v]) for u, v in graph.edges().tolist())
    writer.writerows((names[v], "") for v in np.flatnonzero(np.diff(graph.indptr) == 0))
    stream.write(wrapper.getvalue().encode())


def _rows(text: Text) -> list[_Row]:
    lines = [
        line.strip(" \r\xa0")
        for line in unicodedata.normalize("NFC", text.data.decode()).split("\n")
    ]
    declared = re.fullmatch(r"sep=(.)", lines[0])
    if declared:
        lines[0] = ""
    is_noted = False
    for index, line in enumerate(lines):
        if _SPREADSHEET_ERROR.match(line):
            raise text.error_on_line(index + 1, f"{excerpt(line)} starts with a spreadsheet error")
        if line.startswith(("#", "%", "//", "```")):
            if _HASHTAG_ROW.match(line) and any(lines[max(index - 5, 0) : index]) and not is_noted:
                is_noted = True
                text.notices.append(
                    f"{text.name}, line {index + 1}: skipped as a comment; "
                    "quote a name that starts with #"
                )
            lines[index] = ""
        elif line.endswith("}"):
            lines[index] = _ATTRIBUTES.sub("", line)
    delimiter = declared[1] if declared else _delimiter(lines)
    if delimiter == " ":
        lines = [line.replace("\t", " ").replace("\xa0", " ").strip() for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for raw in reader:
            if (
                reader.line_num > start
                and "".join(lines[start - 1 : reader.line_num]).count('"') % 2
            ):
                raise text.error_on_line(start, "a quote is opened and never closed")
            fields = [field.strip() for field in raw]
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                rows.append((start, fields))
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise text.error_on_line(start, f"the row cannot be read ({error})") from None
    if rows and not any(fields[0] for _, fields in rows[:100]):  # a sheet that starts in column B
        return [(line, fields[1:] if not fields[0] else fields) for line, fields in rows]
    return rows


def _delimiter(lines: list[str]) -> str:
    sample = [re.sub(r'"[^"]*"', "q", line) for line in lines[:500] if line.strip()]
    for delimiter in "\t;,":
        holding = [line for line in sample if delimiter in line]
        # In "1 2 0,5" the comma is a decimal one.
        is_decimal = all(
            re.fullmatch(r"\S+ +\S+ +-?\d+,\d+", line) for line in holding[1:] or holding
        )
        is_usual = 2 * len(holding) >= len(sample) and not (delimiter == "," and is_decimal)
        if (
            holding
            and is_usual
            and (delimiter != "\t" or len(holding) == len(sample) or _has_words(holding))
        ):
            return delimiter
    return " "


def _has_words(lines: list[str]) -> bool:
    return not all(_NUMBER.fullmatch(token) for line in lines[1:] for token in line.split())


def _without_title(text: Text, rows: list[_Row]) -> list[_Row]:
    """Drop the leading rows that are not part of the table, with a notice."""
    if not rows:
        return rows
    width = Counter(len(fields) for _, fields in rows[:500][::-1]).most_common(1)[0][0]
    start = next((i for i, (_, fields) in enumerate(rows[:6]) if _end_columns(fields)), None)
    if start is None:
        start = 0
        while start < min(5, len(rows) - 1) and _is_title(rows, start, width):
            start += 1
    for line, fields in rows[:start]:
        text.notices.append(
            f"{text.name}, line {line}: skipped {excerpt(' '.join(fields))} as a title"
        )
    return rows[start:]


def _is_title(rows: list[_Row], index: int, width: int) -> bool:
    fields = rows[index][1]
    if all(map(_NUMBER.fullmatch, fields[:2])):
        return False
    return (
        len(fields) == 1
        or len(fields) > width
        or (len(fields) < width and _is_header(rows[index + 1 :]))
    )


def _end_columns(names: list[str]) -> tuple[int, int] | None:
    source = next((i for i, name in enumerate(names) if _SOURCE.fullmatch(name)), None)
    target = next((i for i, name in enumerate(names) if _TARGET.fullmatch(name)), None)
    return None if source is None or target is None else (source, target)


def _is_header(rows: list[_Row]) -> bool:
    first, rest = rows[0][1], [fields for _, fields in rows[1:200]]
    if _end_columns(first):
        return True
    if any(name in fields[:2] for fields in rest for name in first[:2]):
        return False
    return bool(_NUMBERED_COLUMNS.fullmatch(",".join(first[:2]))) or any(
        not _NUMBER.fullmatch(name)
        and (below := [fields[column] for fields in rest if len(fields) > column])
        and all(map(_NUMBER.fullmatch, below))
        for column, name in enumerate(first)
    )


def _check_first_row(text: Text, rows: list[_Row]) -> None:
    """Speak up where the table could be something other than the edges that it is read as."""
    line, first = rows[0]
    if len(rows) > 2 and all(len(f) == len(rows) and set(f) <= {"0", "1"} for _, f in rows):
        raise text.error_on_line(line, "this looks like an adjacency matrix, not an edge list")
    widths = {len(fields) for _, fields in rows}
    if len(widths) > 2 or (len(widths) == 2 and max(widths) > 3):
        odd = next(number for number, fields in rows if len(fields) != len(first))
        raise text.error_on_line(odd, "rows differ in length; --no-header reads two fields of each")
    is_isolated = not any(name in fields[:2] for _, fields in rows[1:] for name in first[:2])
    could_be_counts = len(rows) > 3 and first[1:] == [str(len(rows) - 1)]
    if could_be_counts or (len(rows) > 1 and is_isolated and not _NUMBER.fullmatch(first[0])):
        text.notices.append(f"{text.name}, line {line}: read as an edge; --header skips it")


def _whole_numbers(names: list[str]) -> dict[str, str]:
    """Plain integers for all names, if some are written as floats, as NumPy and pandas do."""
    floats = [name for name in names if not _INTEGER.fullmatch(name)]
    if floats and all(_WHOLE_FLOAT.fullmatch(name) and float(name).is_integer() for name in floats):
        return {name: name for name in names} | {name: str(int(float(name))) for name in floats}
    return {}


def _note_odd_name(text: Text, rows: list[_Row], names: list[str]) -> None:
    """A word among numbered vertices may be a footer or a slip."""
    words = [name for name in names if not _INTEGER.fullmatch(name)]
    if words and 2 * len(words) < len(names):
        line = next(number for number, fields in rows if words[0] in fields)
        text.notices.append(
            f"{text.name}, line {line}: {excerpt(words[0])} is read as a vertex's name, "
            "though most are plain numbers"
        )

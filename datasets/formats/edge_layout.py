"""Which rows and columns of a table hold its edges."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..text import Text, excerpt
from .table import INTEGER, NUMBER, Row

_SOURCE = re.compile(r"(source|src|from|tail|start)([ _]?(node|vertex))?([ _]?id)?", re.I)
_TARGET = re.compile(
    r"(target|dst|dest|destination|to|head|end)([ _]?(node|vertex))?([ _]?id)?", re.I
)
_NUMBERED_COLUMNS = re.compile(
    r"(node|vertex|id|name|protein|gene|v|x|var|column)[ _]?[1a],\1[ _]?[2b]", re.I
)
_INDEX_NAMES = ("", "unnamed: 0", "index", "...1")

Columns = Sequence[str | int]


@dataclass
class Layout:
    rows: list[Row]  # below any title and header
    columns: tuple[int, int] = (0, 1)
    header: Row | None = None
    is_named: bool = False  # the header or the user said which columns hold the ends


def find_layout(text: Text, rows: list[Row], header: bool | None, chosen: Columns | None) -> Layout:
    names = [each for each in chosen or () if isinstance(each, str) and not each.isdigit()]
    rows = _without_title(text, rows, names)
    if not rows:
        raise text.error_on_line(1, "the file holds no edges")
    if not (header or (header is None and (names or _is_header(rows)))):
        layout = Layout(rows)
    else:
        (line, titles), body = rows[0], rows[1:]
        if body and _lacks_index_title(titles, body):  # as R's write.table has it
            titles = ["", *titles]
        ends = _end_columns(titles)
        has_index = titles[0].lower() in _INDEX_NAMES and len(titles) > 2
        layout = Layout(body, ends or ((1, 2) if has_index else (0, 1)), (line, titles), bool(ends))
        if header is None and not (ends or chosen):
            kept = "its first column numbers the rows" if has_index else "--no-header keeps it"
            text.notices.append(f"{text.name}, line {line}: read as a header; {kept}")
    if chosen:
        first, second = (_column(text, layout, each) for each in chosen)
        layout.columns, layout.is_named = (first, second), True
    return layout


def is_row_index(values: list[str]) -> bool:
    return any(values == list(map(str, range(start, start + len(values)))) for start in (0, 1))


def _column(text: Text, layout: Layout, name: str | int) -> int:
    line, titles = layout.header or (1, [])
    if isinstance(name, int) or name.isdigit():
        if int(name) < 1:
            raise text.error_on_line(line, "columns are counted from 1")
        return int(name) - 1
    if name not in titles:
        raise text.error_on_line(line, f"no column is headed {excerpt(name)}")
    return titles.index(name)


def _lacks_index_title(titles: list[str], body: list[Row]) -> bool:
    sample = [fields for _, fields in body[:200]]
    is_wider = len(titles) > 1 and all(len(fields) == len(titles) + 1 for fields in sample)
    if not is_wider or not is_row_index([fields[0] for fields in sample]):
        return False
    # Or else it is a path or a tree under a short header, with weights.
    is_path = all(INTEGER.fullmatch(f[1]) and int(f[1]) == int(f[0]) + 1 for f in sample)
    return not is_path and all(
        bool(INTEGER.fullmatch(f[1])) == bool(INTEGER.fullmatch(f[2])) for f in sample
    )


def _without_title(text: Text, rows: list[Row], names: list[str]) -> list[Row]:
    """Drop the leading rows that are not part of the table, with a notice."""
    if not rows:
        return rows
    width = Counter(len(fields) for _, fields in rows[:500][::-1]).most_common(1)[0][0]
    headers = (
        index
        for index, (_, fields) in enumerate(rows[:6])
        if (set(names) <= set(fields) if names else _end_columns(fields))
    )
    start = next(headers, None)
    if start is None:
        start = 0
        while start < min(5, len(rows) - 1) and _is_title(rows, start, width):
            start += 1
    for line, fields in rows[:start]:
        skipped = excerpt(" ".join(fields))
        text.notices.append(f"{text.name}, line {line}: skipped {skipped} as a title")
    return rows[start:]


def _is_title(rows: list[Row], index: int, width: int) -> bool:
    fields, rest = rows[index][1], rows[index + 1 :]
    if all(map(NUMBER.fullmatch, fields[:2])):
        return False
    known = {name for _, others in rest[:500] for name in others[:2]}
    if len(fields) > 1 and all(name in known for name in fields[1:]):  # a row of vertices
        return False
    return len(fields) == 1 or len(fields) > width or (len(fields) < width and _is_header(rest))


def _end_columns(names: list[str]) -> tuple[int, int] | None:
    source = next((i for i, name in enumerate(names) if _SOURCE.fullmatch(name)), None)
    target = next((i for i, name in enumerate(names) if _TARGET.fullmatch(name)), None)
    return None if source is None or target is None else (source, target)


def _is_header(rows: list[Row]) -> bool:
    first, rest = rows[0][1], [fields for _, fields in rows[1:200]]
    if _end_columns(first) or (first[0].lower() in _INDEX_NAMES[:2] and len(first) > 2):
        return True
    if any(name in fields[:2] for fields in rest for name in first[:2]):
        return False
    if rest and len(first) > 1 and is_row_index(first) and first[0] == "0":  # pandas's default
        return not any(NUMBER.fullmatch(name) for fields in rest for name in fields[:2])
    if rest and not NUMBER.fullmatch(first[0]) and _lacks_index_title(first, rows[1:]):
        return True
    return bool(_NUMBERED_COLUMNS.fullmatch(",".join(first[:2]))) or any(
        not NUMBER.fullmatch(name)
        and (below := [fields[column] for fields in rest if len(fields) > column])
        and all(map(NUMBER.fullmatch, below))
        for column, name in enumerate(first)
    )

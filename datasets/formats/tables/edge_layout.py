"""Which rows and columns of a table hold its edges."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import FormatError
from ...text import Text, excerpt
from .end_columns import Choice, Pair, choose_ends
from .headers import INDEX_TITLES, header_in_comments, is_header, lacks_index_title, without_title
from .table import Row, Table

Columns = Sequence[str | int]

_MOST_WEIGHED = 3000  # rows that are looked at to choose the columns
_MOST_OFFERED = 3  # other pairs of columns that an error offers


@dataclass
class Layout:
    rows: list[Row]  # below any title and header
    columns: Pair = (0, 1)
    header: Row | None = None  # it may stand in a comment
    has_header_row: bool = False
    is_named: bool = False  # the header says which columns hold the ends
    is_chosen: bool = False  # the user said which columns hold them
    rivals: list[Pair] = field(default_factory=list)  # other columns that are as likely

    def title(self, column: int) -> str:
        titles = self.header[1] if self.header else []
        return titles[column] if column < len(titles) else ""


def find_layout(
    text: Text,
    table: Table,
    rows: list[Row],
    header: bool | None,
    chosen: Columns | None,
    two_mode: bool,
    sample: list[Row] | None = None,
) -> Layout:
    """Find a table's header, its rows of edges, and the two columns that hold their ends.

    `sample` has rows from all over the file, where `rows` are only its first.
    """
    names = [each for each in chosen or () if isinstance(each, str) and not each.isdigit()]
    commented = None  # a header that stands in a comment
    if rows and header is not False:
        commented = header_in_comments(table, rows, names)
    if not commented:
        rows = without_title(text, rows, names)
    if not rows:
        raise text.error_on_line(1, "the file holds no edges")
    if header is not None:
        has_header_row = header and not commented
    elif names:
        has_header_row = not commented
    else:
        has_header_row = is_header(text, rows, bool(commented))
    layout = Layout(rows, header=commented)
    if has_header_row:
        line, titles = rows[0]
        body = rows[1:]
        if body and lacks_index_title(titles, body):  # as R's write.table has it
            titles = ["", *titles]
        layout = Layout(body, header=(line, titles), has_header_row=True)
    if chosen:
        first, second = (_column(text, layout, each) for each in chosen)
        layout.columns = (first, second)
        layout.is_chosen = True
        return layout
    line, titles = layout.header or (0, [])
    has_index = bool(titles and titles[0].lower() in INDEX_TITLES and len(titles) > 2)
    weighed = sample or layout.rows
    weighed = [fields for _, fields in weighed[:: len(weighed) // _MOST_WEIGHED + 1]]
    choice = choose_ends(weighed, titles, skipped=1 if has_index else 0)
    if two_mode and not choice.is_named:
        # The weighing looks for columns that are alike, which two modes need not be.
        layout.columns = (1, 2) if has_index else (0, 1)
        layout.is_chosen = True
        choice = Choice(layout.columns, [], is_named=False)
    layout.columns = choice.ends
    layout.rivals = choice.rivals
    layout.is_named = choice.is_named
    if has_header_row and header is None and not choice.is_named:
        kept = "its first column numbers the rows" if has_index else "--no-header keeps it"
        text.notices.append(f"{text.name}, line {line}: read as a header; {kept}")
    return layout


def unclear_columns(text: Text, layout: Layout, more: str) -> FormatError:
    """Make the error for a table with several likely readings. It names the option for each."""
    line, first_row = layout.rows[0]
    readings = []
    for pair in sorted([layout.columns, *layout.rivals[:_MOST_OFFERED]]):
        shown = [layout.title(at) or (first_row[at] if at < len(first_row) else "") for at in pair]
        option = f"--columns {pair[0] + 1},{pair[1] + 1}"
        readings.append(f"{option} ({' and '.join(map(excerpt, shown))})")
    cause = f"it is not clear which columns hold the edges; choose {' or '.join(readings)}{more}"
    return text.error_on_line(layout.header[0] if layout.header else line, cause)


def _column(text: Text, layout: Layout, name: str | int) -> int:
    line, titles = layout.header or (1, [])
    if isinstance(name, int) or name.isdigit():
        if isinstance(name, int):
            number = name
        else:
            # A digit such as "²" is no number, and is refused below.
            number = int(name[:18]) if name.isascii() else 0
        if number < 1:
            raise text.error_on_line(line, "columns are counted from 1")
        return number - 1
    if name not in titles:
        raise text.error_on_line(line, f"no column is headed {excerpt(name)}")
    return titles.index(name)

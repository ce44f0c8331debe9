"""Tables that would pass for edge lists, and are or may be something else."""

from ...errors import FormatError
from ...text import Text
from .edge_layout import Layout, unclear_columns
from .table import INTEGER, NUMBER, Row

_AS_EDGES = "--columns 1,2 reads its first two columns as edges"
_AS_LISTS = "--format adjlist reads each row as a vertex and its neighbours"
# The usual titles of a table of vertices: of its first column, and of one with labels.
_KEYS = {"id", "suid", "node", "node_id", "node id", "vertex", "name", "key"}
_LABELS = {"label", "name", "shared name"}


def refuse_lookalikes(text: Text, layout: Layout, is_whole: bool, header: bool | None) -> None:
    """Raise FormatError if the table is, or may be, something other than an edge list.

    `is_whole` is false where the rows are only the first of the file's.
    """
    line, _ = layout.header or layout.rows[0]
    if layout.is_chosen:
        return
    if not layout.rows:
        if not layout.is_named:
            raise text.error_on_line(line, "this is a header without its table")
        return
    checks = [_vertex_table, _transposed, _broken_matrix, _zeros_and_ones, _header_alone]
    if layout.is_named:
        checks = [_broken_matrix]
    for check in checks:
        if cause := check(layout):
            raise text.error_on_line(line, cause)
    as_lists = None if layout.is_named else _adjacency_lists(text, layout, is_whole)
    if layout.rivals:
        raise unclear_columns(text, layout, f"; or {_AS_LISTS}" if as_lists else "")
    # `as_lists` is an error. If the user has spoken of a header, it is only a notice.
    if as_lists and header is None:
        raise as_lists
    if as_lists:
        text.notices.append(f"{as_lists}; the first two columns were taken")


def _column(rows: list[Row], index: int) -> list[str]:
    return [fields[index] for _, fields in rows[:5000] if len(fields) > index]


def _are_words(values: list[str]) -> bool:
    return bool(values) and not any(map(NUMBER.fullmatch, values))


def _vertex_table(layout: Layout) -> str | None:
    """Recognise a table that lists vertices, or Cytoscape's table of edges, by its titles."""
    titles = [title.lower() for title in (layout.header or layout.rows[0])[1]]
    if "interaction" in titles and "shared name" in titles:
        return (
            "this is Cytoscape's edge table, with both ends in one name; export the network as SIF"
        )
    if titles[0] in _KEYS and _LABELS & set(titles[1:]) and len(set(titles)) == len(titles):
        keys = _column(layout.rows, 0)
        if len(set(keys)) == len(keys):
            return "this is a table of vertices with their labels; give the table of edges"
    return None


def _transposed(layout: Layout) -> str | None:
    """Recognise two long rows that hold the sources and the targets, as an edge_index does."""
    rows = [fields for _, fields in layout.rows]
    if len(rows) != 2 or len(rows[0]) != len(rows[1]) or len(rows[0]) < 4:
        return None
    entries = [*rows[0], *rows[1]]
    is_numbered = all(map(INTEGER.fullmatch, entries))
    # Two rows of four numbers may be edges with weights and times, unless all are small.
    is_of_numbers = is_numbered and (len(rows[0]) > 4 or max(map(int, entries)) <= 8)
    is_of_names = _are_words(entries) and not set(rows[0][2:]).isdisjoint(rows[1])
    if is_of_numbers or is_of_names:
        return "these are two long rows, as in an edge_index; transpose them to one edge a row"
    return None


def _broken_matrix(layout: Layout) -> str | None:
    """Recognise a faulty matrix: the names above the columns recur at one end of the rows."""
    titles = set(layout.header[1]) - {""} if layout.header else set()
    if len(titles) < 3 or len(layout.rows) > 2 * len(titles):
        return None
    shared = max((titles & {row[end] for _, row in layout.rows} for end in (0, -1)), key=len)
    # Numbers match by chance more easily than words, so they need one more.
    if len(shared) >= max(3 if _are_words(list(shared)) else 4, len(titles) / 2):
        return (
            "this looks like an adjacency matrix with a row or column too many or too few, "
            "or a cell that is no number; leave only the names, top and left, and the numbers"
        )
    return None


def _zeros_and_ones(layout: Layout) -> str | None:
    """Recognise a matrix that is not square, or whose rows and columns have other names."""
    rows = [fields for _, fields in layout.rows[:500]]
    entries = {entry for fields in rows for entry in fields[1:]}
    width = min(map(len, rows))
    if len(rows) > 2 and width > 2 and entries <= {"0", "1", "0.0", "1.0"}:
        firsts = [fields[0] for fields in rows]
        # Three columns of numbers may still be edges with weights.
        if width > 3 or _are_words(firsts):
            return (
                "this looks like a matrix, but not an adjacency matrix, whose rows and columns "
                "are the same vertices; write one edge a row"
            )
    return None


def _header_alone(layout: Layout) -> str | None:
    """Recognise a header without rows. A row of words is an edge only among others like it."""
    fields = layout.rows[0][1]
    if len(layout.rows) == 1 and not layout.header and len(fields) > 2 and _are_words(fields):
        return f"this is one row of names, like a header without its table; {_AS_EDGES}"
    return None


def _is_symmetric(lists: dict[str, list[str]]) -> bool:
    """Tell whether each listed neighbour lists the vertex in turn, and none lists itself."""
    sets = {name: set(others) for name, others in lists.items()}
    return all(u in sets.get(v, ()) and u != v for u in sets for v in sets[u])


def _adjacency_lists(text: Text, layout: Layout, is_whole: bool) -> FormatError | None:
    """Recognise adjacency lists: each vertex starts one row, and all later fields are vertices."""
    rows = layout.rows
    may_be_lists = is_whole and layout.columns == (0, 1)
    # Read as lists, each row maps its first field to the others.
    lists = {fields[0]: fields[1:] for _, fields in rows}
    widths = {len(fields) for _, fields in rows}
    further = {name for others in lists.values() for name in others[1:]}  # from the third column on
    known = {*lists, *(others[0] for others in lists.values() if others)}  # in the first two
    is_each_once = may_be_lists and len(lists) == len(rows) > 1
    if len(widths) == 1:
        are_mostly_vertices = _are_words(list(further)) and 2 * len(further & known) > len(further)
        is_listed = is_each_once and bool(further) and (are_mostly_vertices or _is_symmetric(lists))
    else:  # rows of different lengths are lists, or edges that lack some of their values
        are_alike = _are_words([*further, *known]) or all(map(INTEGER.fullmatch, further | known))
        is_listed = is_each_once and (1 in widths or bool(further & known)) and are_alike
        # Without a header, many lengths or long rows are more than a missing weight can explain.
        is_listed |= not layout.header and (len(widths) > 2 or max(widths) > 3)
    # With two fields at most, only a vertex that stands alone at the end speaks for lists.
    if not is_listed or (not further and len(rows[-1][1]) > 1):
        return None
    odd = next((line for line, fields in rows if len(fields) != len(rows[0][1])), rows[0][0])
    sign = "rows differ in length" if len(widths) > 1 else "every field is a vertex"
    edges_option = f", and {_AS_EDGES}" if 1 not in widths else ""
    return text.error_on_line(odd, f"{sign}: {_AS_LISTS}{edges_option}")

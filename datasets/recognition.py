"""Telling a file's format from its content, and then from its name."""

import re
from itertools import islice

from .errors import FormatError
from .formats import hypergraphs, metis
from .formats.tables import adjacency_matrix
from .text import Text

# A line, anywhere near the start, that only this format has.
_SIGNATURES = {
    "mtx": r"\A\s*%%?matrixmarket",
    "pajek": r"^[ \t]*\*(vertices[ \t]+\d|network\b|partition\b|vector\b|(edges|arcs)(list)?\s*$)",
    "pace": r"^p[ \t]+tw[ \t]+\d+[ \t]+\d",
    "dimacs": r"^p[ \t]+(edges?|col|sp)[ \t]+\d+[ \t]+\d",
    "cnf": r"^p[ \t]+w?cnf[ \t]+\d+[ \t]+\d",
    "pace-hypergraph": r"^p[ \t]+(htd|hs)[ \t]+\d+[ \t]+\d",
    "graph6": r"\A>>graph6<<",
    "sparse6": r"\A>>sparse6<<",
    "konect": r"\A\s*%\s*(sym|asym|bip)([ \t]+\w+)?[ \t\r]*$",
}
# What may stand before the first element of XML: declarations, comments and a document type.
_PROLOGUE = r"\s*+((?><\?.*?\?>|<!--.*?-->|<!doctype (?!html)[^>\[]*(\[.*?\])?\s*>)\s*+)*+"
# Any comments of the forms /* */, // and #.
_COMMENTS = r"\s*+((?>/\*.*?\*/|(//|#)[^\n]*\n)\s*+)*+"
_OPENINGS = {
    "graphml": rf"{_PROLOGUE}<(\w+:)?graphml",
    "gexf": rf"{_PROLOGUE}<(\w+:)?gexf",
    "gml": rf'{_COMMENTS}((creator|version)\s+("[^"]*"|\S+)\s+)*graph\s*\[',
    "bif": rf'{_COMMENTS}(network|variable)\s+("[^"]*"|[^\s{{}}]+)?\s*\{{\s*(\}}\s|prop|type)',
    "uai": rf"{_COMMENTS}(markov|bayes)[ \t\r]*\n\s*\d+\s+\d",
    # An atom such as r(x,y), with a comma that ends its line or a full stop that ends the file.
    "hyperbench": r"\s*+(%[^\n]*\n\s*+)*+[^\s(),]+\s*\([^()]*\)\s*(,\s*\n|\.\s*\Z)",
}
_UNSUPPORTED = {
    rf"{_PROLOGUE}<(!doctype html|html|head|body)": "an HTML page",
    r"\s*<\?xml": "XML, but neither GraphML nor GEXF",
    r'\s*[\[{]\s*[\[{"]': "JSON",
    rf'{_COMMENTS}(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]*)\s*\{{': "DOT",
    # Its third line starts with a type of three letters, such as RSA.
    r"[^\n]*\n[\d\s]+\n[rcpi][suhzr][ae][ \t]+\d+[ \t]+\d": "a Harwell-Boeing matrix",
    r"\s*dl\b[\s,]*n\w*\s*=": "UCINET's DL",
    r"\s*(#[^\n]*\n\s*)*leda\.graph": "LEDA's format",
    r"\s*nodedef>": "GDF",
    r"\s*(c[^\n]*\n\s*)*s td \d": "a tree decomposition",
    # Each line is "(row, column)", a tab and a value. A large matrix is printed only in part.
    r"\s*(<[^>]*sparse[^>]*>|(\(\d+, \d+\)[ \t]+[-+.\de]+\s*(\n\s*|\Z)){2})": (
        "a matrix as SciPy prints it (save it with scipy.io.mmwrite)"
    ),
    r"version https://git-lfs": "a Git LFS pointer",
}
# The line that starts DIMACS and PACE files. What follows tells it from an edge of a vertex "p".
_PROBLEM_LINE = re.compile(
    r"\s*+(c(\s[^\n]*)?\n\s*+)*+"  # any comment lines
    r"p[ \t]+[a-z][\w-]+([ \t]+\d+){2,}[ \t\r]*"  # "p", a kind, and two or more counts
    r"(\n\s*+(c\s|([a-z][ \t]+)?-?\d|\Z)|\Z)"  # then a comment, a line of numbers, or the end
)
_UNSUPPORTED_NAMES = {".dot": "DOT", ".gv": "DOT", ".tgf": "TGF", ".lgl": "LGL", ".mesh": "a mesh"}


def recognise(text: Text, named: str | None, header: bool | None, has_columns: bool) -> str:
    """Name a text's format.

    `named` is the format that the file's name says. `header` and `has_columns` are what the user
    said about its edges.
    """
    head = text.data[:20_000].decode(errors="ignore")
    if not text.data or text.data.isspace():
        raise text.error(0, "the file is empty")
    for name, opening in _OPENINGS.items():
        if re.match(opening, head, re.IGNORECASE | re.DOTALL):
            return name
    what = _unsupported_kind(text, head, named)
    if what and not (named == "graph6" and what == "JSON"):  # its alphabet has brackets
        raise text.error(0, f"this is {what}, not a graph file of a supported format")
    signed = (name for name, mark in _SIGNATURES.items() if re.search(mark, head, re.I | re.M))
    name = next(signed, None)
    # A KONECT file with one mode is a plain edge list, to which the user's options apply.
    if name == "konect" and "bip" not in head[:20] and (header is not None or has_columns):
        return "edges"
    if name:
        return name
    if _PROBLEM_LINE.match(head):  # that reader says which kinds it takes
        return "dimacs"
    if named == "sif" and has_columns:
        return "edges"
    # These names are given to several kinds of table. Any other is trusted.
    if named not in (None, "csv", "edges", "metis"):
        return named
    try:
        kind = None if has_columns else _other_kind_of_table(text, named)
    except FormatError:  # it could be edges, and the user has spoken of their header
        if header is None:
            raise
        kind = None
    return kind or ("csv" if named == "csv" else "edges")


def _unsupported_kind(text: Text, head: str, named: str | None) -> str | None:
    for mark, what in _UNSUPPORTED.items():
        if re.match(mark, head, re.IGNORECASE | re.DOTALL):
            return what
    if text.suffix in _UNSUPPORTED_NAMES:
        return _UNSUPPORTED_NAMES[text.suffix]
    if named in (None, "edges") and _is_tgf(text):
        return "TGF"
    return None


def _other_kind_of_table(text: Text, named: str | None) -> str | None:
    """Tell a METIS graph or a matrix from an edge list. Returns None for an edge list."""
    rows = [line.split() for _, line in islice(text.lines(("%", "#")), 1000)]
    widths = {len(row) for row in rows[1:]}
    if metis.is_metis(text, named == "metis"):
        if named != "metis" and widths == {2} and len(rows[0]) == 2:
            raise text.error(
                0,
                "this is either a METIS graph (use --format metis), or counts and then "
                "edges (use --header)",
            )
        return "metis"
    if adjacency_matrix.is_matrix(text):
        return "matrix"
    if named != "metis" and hypergraphs.may_be_hmetis(text):
        raise text.error(
            0,
            "this is either an hMETIS hypergraph (use --format hmetis), or edges in its first two "
            "columns (use --columns 1,2)",
        )
    # Other programs call an edge list .graph too. A broken METIS file must not pass for one.
    if named == "metis" and rows and rows[0][0].isdecimal():
        stated = int(rows[0][0][:18])
        has_a_line_each = len(rows) > 3 and abs(stated - text.data.count(b"\n")) <= 1
        # No edge list has such rows, so let the METIS reader report the fault.
        if len(widths) > 1 or widths - {2, 3} or has_a_line_each:
            return "metis"
    return None


def _is_tgf(text: Text) -> bool:
    """Recognise TGF: vertices with their labels, a line with # alone, and then their edges."""
    mark = re.search(rb"\n#[ \t\r]*\n", text.data[: 1 << 22])
    if not mark or text.data.count(b"#", 0, 1 << 22) > 1:
        return False
    above = text.data[: mark.start()]
    below = text.data[mark.end() : mark.end() + 2000]
    ids = [line.split()[0] for line in above.split(b"\n") if line.strip()]
    ends = {end for line in below.split(b"\n")[:-1] for end in line.split()[:2]}
    return len(set(ids)) == len(ids) > 0 and bool(ends) and ends <= set(ids)

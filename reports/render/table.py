"""A table of text, and its CSV, Markdown and LaTeX forms. Cells stay text in every one."""

import csv
import io
import math
import re
import urllib.parse
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...datasets.spreadsheet import guard_cell
from ...harness.metrics import Metric
from .latex_symbols import latex_symbol

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
    "*": "{*}", "`": "{\\textasciigrave}", "“": "``", "”": "''",
}  # fmt: skip
_LONG = 20  # rows; a longer table can be sorted and filtered on a page
_LATEX_LINE = 90  # characters across a page; a wider table has its long columns wrapped
# Shares of the line: what the gaps between columns leave, and the least that the wrapped columns
# get together and each.
_LATEX_TEXT = 0.85
_LATEX_LEAST_ROOM = 0.4
_LATEX_LEAST_COLUMN = 0.14
# Special characters, and any underscore that is not inside a word. [^\W_] is a letter or a digit.
_MARKDOWN_INLINE = re.compile(r"[\\`*\[\]<>|&$~#@]|(?<![^\W_])_|_(?![^\W_])")
_MARKDOWN_LIST = re.compile(r"^[-+](?=\s|-)")  # what would start a list
_MARKDOWN_NUMBERED_LIST = re.compile(r"^(\d+)([.)]\s)")
# A number, and perhaps its unit or its interval, as in "12 N ns" or "1.5 (1.4 to 1.6)".
_NUMERIC = re.compile(r"[-+]?\d[\d.e+\-]*(\s?[%×±(N].*)?")


class Link(str):
    """The text of a cell, which on a page leads to a file of the run folder."""

    target: str

    def __new__(cls, text: str, target: str) -> "Link":
        link = super().__new__(cls, text)
        link.target = urllib.parse.quote(target)
        return link


@dataclass
class Table:
    name: str  # of its files
    title: str
    columns: list[str]
    rows: list[list[str]] = field(default_factory=list)
    note: str = ""

    @property
    def numeric(self) -> list[bool]:
        """Tell for each column whether at least half of its filled cells are numbers."""
        found = []
        for index in range(len(self.columns)):
            cells = [row[index] for row in self.rows if row[index]]
            numbers = [cell for cell in cells if _NUMERIC.fullmatch(cell)]
            found.append(bool(cells) and len(numbers) >= len(cells) / 2)
        return found

    @property
    def is_long(self) -> bool:
        return len(self.rows) > _LONG

    def without_empty_columns(self) -> "Table":
        kept = [index for index in range(len(self.columns)) if any(row[index] for row in self.rows)]
        rows = [[row[index] for index in kept] for row in self.rows]
        return Table(self.name, self.title, [self.columns[i] for i in kept], rows, self.note)

    def csv(self) -> str:
        text = io.StringIO()
        csv.writer(text).writerows(map(guard_cell, row) for row in [self.columns, *self.rows])
        return text.getvalue()

    def markdown(self, run_folder: str = "") -> str:
        """Write the table for a file from which `run_folder` leads to that folder."""
        header = list(map(markdown_text, self.columns))
        rule = ["---:" if is_number else "---" for is_number in self.numeric]
        body = [[_markdown_cell(cell, run_folder) for cell in row] for row in self.rows]
        return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])

    def latex(self) -> str:
        lines = [
            r"\begin{tabular}{" + "".join(self._latex_columns()) + "}",
            r"\toprule",
            _latex_row(self.columns),
            r"\midrule",
            *map(_latex_row, self.rows),
            r"\bottomrule",
            r"\end{tabular}",
        ]
        columns = zip(self.columns, *self.rows, strict=True)
        if sum(max(map(len, column)) + 2 for column in columns) > _LATEX_LINE:
            lines = [
                r"% With \usepackage{graphicx}, it is scaled to the width of the text.",
                r"{\providecommand{\resizebox}[3]{#3}\resizebox{\linewidth}{!}{%",
                *lines,
                "}}",
            ]
        return "\n".join([r"% Needs \usepackage{booktabs}.", *lines]) + "\n"

    def _latex_columns(self) -> list[str]:
        """Choose each column's type. In a table too wide for a page, long text is wrapped."""
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        kinds = ["r" if is_number else "l" for is_number in self.numeric]
        if sum(widths) <= _LATEX_LINE:
            return kinds
        fair_width = _LATEX_LINE / len(widths)
        in_short_columns = sum(width for width in widths if width <= fair_width)
        in_long_columns = sum(widths) - in_short_columns
        room = max(_LATEX_TEXT - in_short_columns / _LATEX_LINE, _LATEX_LEAST_ROOM)
        for index, width in enumerate(widths):
            if width > fair_width and kinds[index] == "l":
                share = max(room / in_long_columns * width, _LATEX_LEAST_COLUMN)
                kinds[index] = rf"p{{{share:.2f}\linewidth}}"
        return kinds


def one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+", " ", text)


def markdown_text(text: str) -> str:
    """Escape whatever Markdown would take for markup."""
    text = _MARKDOWN_INLINE.sub(r"\\\g<0>", one_line(text))
    text = _MARKDOWN_NUMBERED_LIST.sub(r"\1\\\2", text)
    return _MARKDOWN_LIST.sub(r"\\\g<0>", text)


def _markdown_cell(cell: str, run_folder: str) -> str:
    if isinstance(cell, Link):
        return f"[{markdown_text(cell)}]({run_folder}{cell.target})"
    return markdown_text(cell)


def _latex_row(row: list[str]) -> str:
    return " & ".join(map(_latex_text, row)) + r" \\"


def _latex_text(text: str) -> str:
    return "".join(map(_latex_character, one_line(text)))


def _latex_character(character: str) -> str:
    return _LATEX.get(character) or latex_symbol(character) or character


def count_text(instances: float) -> str:
    return f"{round(instances, 2):g}"


def figure_text(value: float | None, digits: int = 3) -> str:
    """Format a number to `digits` significant digits, with an exponent if it is tiny or huge."""
    if value is None:
        return ""
    if not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits}g}"
    whole_digits = math.floor(math.log10(abs(value))) + 1
    return f"{value:.{max(digits - whole_digits, 0)}f}"


def span_text(values: Sequence[float], digits: int = 2) -> str:
    if not values:
        return ""
    low = figure_text(min(values), digits)
    high = figure_text(max(values), digits)
    return low if low == high else f"{low} to {high}"


def milliseconds(seconds: float | None) -> str:
    return figure_text(None if seconds is None else seconds * 1e3)


def cost_text(figure: float | None, metric: Metric) -> str:
    """Format a figure in the unit that the metric's label names."""
    if figure is None:
        return ""
    return f"{figure:.0f}" if metric.scale == 1 else figure_text(figure * metric.scale)


def percent(share: float) -> str:
    """Format a share with two significant digits, or one decimal if it rounds to under 10%."""
    return f"{100 * share:.0f}%" if share >= 0.0995 else f"{100 * share:.1f}%"

"""Splitting a text into rows of fields, as scripts and spreadsheets write them."""

import csv
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

from ...text import Text, excerpt

NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?")
INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,17})")

_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
# A row such as "#tag,b", which starts like a comment but has a separator after its first word.
_HASHTAG_ROW = re.compile(r"#\w+[,;|\t ]\S+$|#\w+[,;|\t]")
_ATTRIBUTES = re.compile(r"\s\{.*\}$")  # networkx's write_edgelist ends a row with a dict
_TUPLE = r"\((?:[^()]|\([^()]*\))*\)"  # parentheses, which may hold one more level of them
# (?<![^\s,;|]) and (?![^\s,;|]) say that a separator, or nothing, stands before and after.
_TUPLE_FIELD = re.compile(rf"(?<![^\s,;|])({_TUPLE})(?![^\s,;|])")
_QUOTED = re.compile(r'(?<![^\s,;|])"(?:[^"]|"")*+"')
_ARROW = r"<?[-=]{1,3}>|<?-{2,3}|<-|[→↔]"
# No other separator stands before the arrow, and no second arrow after it.
_ARROW_ROW = re.compile(rf'((?:(?!{_ARROW})[^,;|\t"])++)(?>{_ARROW})((?:(?!{_ARROW}).)++)')
_DECIMAL_COMMA = r"\S+ +\S+ +-?\d+,\d+"  # "1 2 0,5"
_BAR_IN_BOTH_NAMES = r"[^|\s]*+\|\S*+ ++[^|\s]*+\|\S*+( .*)?"  # "sp|P1 sp|P2 0.5"
_BAR_IN_SECOND_NAME = r"[^|\s]+ +[^|\s]+\|\S*"  # "a sp|P2"
_HASHTAG_SECOND = re.compile(r"[^\s,;|]+[,;|\t]#\w|\S+ #\w+$")  # "a,#tag" or "a #tag"

Row = tuple[int, list[str]]  # the line's number, and its fields


@dataclass
class Table:
    rows: list[Row]
    delimiter: str
    is_plain: bool  # its fields are as they stand in the file
    comments: list[tuple[int, str]]  # above the first row
    may_shift: bool  # a missing value or a space in a text moves the later fields


def clean(text: str) -> str:
    """Normalise accents and no-break spaces, so that spellings which look alike name one vertex."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def notice_cleaning(text: Text) -> None:
    if not text.data.isascii() and (source := text.data.decode()) != clean(source):
        lines = enumerate(source.split("\n"), 1)
        first = next((number for number, line in lines if line != clean(line)), 1)
        cause = (
            "accents and no-break spaces are normalised, so names that look alike are one vertex"
        )
        text.notices.append(f"{text.name}, line {first}: {cause}")


def split_rows(text: Text, end: int | None = None) -> Table:
    """Split `text.data[:end]` into rows of fields, without comments and blank lines."""
    written = clean(text.data[:end].decode()).split("\n")
    lines = [line.strip(" \r") for line in written]
    declared = re.fullmatch(r"sep=(.)", lines[0])  # Excel's way to name the separator
    if declared:
        lines[0] = ""
    is_plain = _blank_comments(text, lines)
    # The comments are the lines before the first that was not emptied.
    above = takewhile(lambda each: not lines[each[0] - 1], enumerate(written, 1))
    comments = [(number, line.strip(" \r")) for number, line in above if line.strip()]
    is_plain &= not _replace_arrows(lines)
    # Rows may each end in a semicolon, as statements do.
    if all(line.endswith(";") and line.count(";") == 1 for line in lines if line):
        lines = [line.removesuffix(";") for line in lines]
        is_plain = False
    for index, line in enumerate(lines):
        if line.endswith("}"):
            line = _ATTRIBUTES.sub("", line)
            lines[index] = line
        if "(" in line and '"' not in line and re.search(r"\([^()]*,", line):  # networkx's tuples
            lines[index], count = _TUPLE_FIELD.subn(r'"\1"', line)
            is_plain &= not count
    delimiter = declared[1] if declared else _delimiter(lines)
    has_gaps = delimiter == " " and _are_gaps_fields(written, lines)
    if has_gaps:
        # Take the lines as written, since their outer spaces mark empty fields.
        lines = [line and raw.rstrip("\r") for line, raw in zip(lines, written, strict=True)]
        is_plain = False
    elif delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=not has_gaps)
    rows = []
    start = 1
    try:
        for raw in reader:
            is_long = reader.line_num > start  # the row runs over several lines
            if is_long and "".join(lines[start - 1 : reader.line_num]).count('"') % 2:
                raise text.error_on_line(start, "a quote is opened and never closed")
            fields = [field.strip() for field in raw]
            while fields and not fields[-1]:
                fields.pop()
            if fields:
                rows.append((start, fields))
            start = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise text.error_on_line(start, f"the row cannot be read ({error})") from None
    # A sheet may start in column B.
    if len(rows) > 1 and not any(fields[0] for _, fields in rows[:100]):
        rows = [(line, f[1:] if not f[0] else f) for line, f in rows]
        is_plain = False
    return Table(rows, delimiter, is_plain, comments, delimiter == " " and not has_gaps)


def _replace_arrows(lines: list[str]) -> bool:
    """Put a separator in place of each arrow if rows are written as a -> b, and tell if so."""
    sample = list(islice(filter(None, lines), 500))
    rows = sample[1:] or sample  # the first may be a header
    found = [match for match in takewhile(bool, map(_arrow_row, rows)) if match]
    if not found or len(found) < len(rows):
        return False
    separator = "\t" if any(" " in match[1].strip() for match in found) else " "
    for index, line in enumerate(lines):
        if match := _arrow_row(line):
            lines[index] = f"{match[1].strip()}{separator}{match[2].strip().removesuffix(';')}"
    return True


def _arrow_row(line: str) -> re.Match[str] | None:
    """Match a row with an arrow. In "Jean--Luc Ann" the dashes are no arrow, but part of a name."""
    match = _ARROW_ROW.fullmatch(line)
    is_in_a_name = match and " " in line and re.search(r"\w--+\w", line)
    return None if is_in_a_name else match


def _are_gaps_fields(written: list[str], lines: list[str]) -> bool:
    """Tell whether each space ends a field, so that two in a row stand around a missing value."""
    if not any("  " in raw or raw[:1] == " " or raw.endswith((" ", " \r")) for raw in written):
        return False
    kept = (raw.rstrip("\r") for raw, line in zip(written, lines, strict=True) if line)
    sample = [_QUOTED.sub("q", line) if '"' in line else line for line in kept]
    # It does if all lines have equally many spaces, but not equally many words.
    if len({line.count(" ") for line in sample}) > 1 or any("\t" in line for line in sample):
        return False
    return len({len(line.split()) for line in sample}) > 1


def _blank_comments(text: Text, lines: list[str]) -> bool:
    """Empty the lines that are comments. Returns True unless some names start with #.

    A row such as "#tag,b" is data if any row has such a name in its second place.
    """
    sample = [line for line in lines[:5000] if not line.startswith(("# ", "%", "//"))]
    are_hashtags_names = any(_HASHTAG_SECOND.match(line) for line in sample)
    hashtags = []  # the numbers of the comment lines that look like rows
    is_quoted = False
    has_data = False
    for index, line in enumerate(lines):
        if is_quoted:  # a name goes on from the line before
            is_quoted = not line.count('"') % 2
        elif _SPREADSHEET_ERROR.match(line):
            raise text.error_on_line(index + 1, f"{excerpt(line)} starts with a spreadsheet error")
        elif line.startswith(("#", "%", "//", "```")):
            if not (are_hashtags_names and re.match(r"#\w", line)):
                if has_data and _HASHTAG_ROW.match(line):
                    hashtags.append(index + 1)
                lines[index] = ""
        elif line:
            has_data = True
            is_quoted = '"' in line and bool(_opens_quote(line))
    if hashtags:
        advice = "quote a name that starts with #"
        if len(hashtags) > 1 and len(hashtags) >= sum(map(bool, lines)) - 1:
            cause = (
                f"most rows start with #, as comments do; {advice}, and put a space in a comment"
            )
            raise text.error_on_line(hashtags[0], cause)
        text.notices.append(f"{text.name}, line {hashtags[0]}: skipped as a comment; {advice}")
    return not are_hashtags_names


def _opens_quote(line: str) -> re.Match[str] | None:
    """Tell whether a field starts with a quote that this line does not close."""
    return re.search(r'(^|[\s,;|])"[^"]*$', line) if line.count('"') % 2 else None


def _delimiter(lines: list[str]) -> str:
    """Choose what separates the fields: a tab, a semicolon, a comma, a bar or else a space."""
    # A quoted field becomes a letter, so that separators inside it do not count.
    unquoted = _QUOTED.sub("q", "\n".join(lines[:500]))
    sample = [line for line in unquoted.split("\n") if line.strip()]
    # One that stands in every row goes before one that stands in most.
    for delimiter in sorted("\t;,|", key=lambda each: any(each not in line for line in sample)):
        holding = [line for line in sample if delimiter in line]
        # The sign may stand inside the fields of rows that spaces separate.
        inside = {",": _DECIMAL_COMMA, "|": f"{_BAR_IN_BOTH_NAMES}|{_BAR_IN_SECOND_NAME}"}
        is_inside = delimiter in inside and all(
            re.fullmatch(inside[delimiter], line) for line in holding[1:] or holding
        )
        if delimiter == "|" and is_inside and holding:  # see which split makes names recur
            is_inside = " " in holding[0] and _recurring(sample, " ") >= _recurring(sample, "|")
        is_usual = 2 * len(holding) >= len(sample) and not is_inside
        is_everywhere = len(holding) == len(sample)
        # If every row has a space and only some have a bar, the bar is part of names.
        if delimiter == "|" and not is_everywhere and all(" " in line for line in sample):
            continue
        # Numbers may be aligned by a mix of tabs and spaces, and then both separate them.
        if holding and is_usual and (delimiter != "\t" or is_everywhere or _has_words(holding)):
            return delimiter
    return " "


def _has_words(lines: list[str]) -> bool:
    return not all(NUMBER.fullmatch(token) for line in lines[1:] for token in line.split())


def _recurring(lines: list[str], delimiter: str) -> int:
    """Count the values that stand in several columns, as vertices do where the split is right."""
    places = {(field, at) for line in lines for at, field in enumerate(line.split(delimiter))}
    return sum(uses > 1 for uses in Counter(field for field, _ in places).values())

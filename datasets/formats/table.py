"""Splitting a text into rows of fields, as scripts and spreadsheets write them."""

import csv
import re
import unicodedata
from dataclasses import dataclass

from ..text import Text, excerpt

NUMBER = re.compile(r"[-+]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?")
INTEGER = re.compile(r"-?(0|[1-9][0-9]{0,17})")

_SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!)")
_HASHTAG_ROW = re.compile(r"#\w+[,;|\t ]\S+$|#\w+[,;|\t]")
_ATTRIBUTES = re.compile(r"\s\{.*\}$")  # networkx's write_edgelist ends a row with a dict
_TUPLE = r"\((?:[^()]|\([^()]*\))*\)"
_TUPLE_FIELD = re.compile(rf"(?<![^\s,;|])({_TUPLE})(?![^\s,;|])")

Row = tuple[int, list[str]]  # the line's number, and its fields


@dataclass
class Table:
    rows: list[Row]
    delimiter: str
    is_plain: bool  # its fields are as they stand in the file


def clean(text: str) -> str:
    """Spellings that look alike name one vertex."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ")


def split_rows(text: Text, end: int | None = None) -> Table:
    """The rows of text.data[:end], without comments and blank lines."""
    lines = [line.strip(" \r") for line in clean(text.data[:end].decode()).split("\n")]
    declared = re.fullmatch(r"sep=(.)", lines[0])
    if declared:
        lines[0] = ""
    is_plain = _blank_comments(text, lines)
    for index, line in enumerate(lines):
        if line.endswith("}"):
            line = lines[index] = _ATTRIBUTES.sub("", line)
        if "(" in line and '"' not in line and re.search(r"\([^()]*,", line):  # networkx's tuples
            lines[index], count = _TUPLE_FIELD.subn(r'"\1"', line)
            is_plain &= not count
    delimiter = declared[1] if declared else _delimiter(lines)
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for raw in reader:
            is_long = reader.line_num > start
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
    if rows and not any(fields[0] for _, fields in rows[:100]):  # a sheet that starts in column B
        rows, is_plain = [(line, f[1:] if not f[0] else f) for line, f in rows], False
    return Table(rows, delimiter, is_plain)


def _blank_comments(text: Text, lines: list[str]) -> bool:
    """A row such as "#tag,b" is data if any such name stands second. False if one does."""
    sample = [line for line in lines[:5000] if not line.startswith(("# ", "%", "//"))]
    are_names = any(re.match(r"[^\s,;|]+[,;|\t]#\w|\S+ #\w+$", line) for line in sample)
    hashtags, is_quoted, has_data = [], False, False
    for index, line in enumerate(lines):
        if is_quoted:  # a name goes on from the line before
            is_quoted = not line.count('"') % 2
        elif _SPREADSHEET_ERROR.match(line):
            raise text.error_on_line(index + 1, f"{excerpt(line)} starts with a spreadsheet error")
        elif line.startswith(("#", "%", "//", "```")):
            if not (are_names and re.match(r"#\w", line)):
                hashtags += [index + 1] if has_data and _HASHTAG_ROW.match(line) else []
                lines[index] = ""
        elif line:
            has_data, is_quoted = True, '"' in line and bool(_opens_quote(line))
    if hashtags:
        advice = "quote a name that starts with #"
        if len(hashtags) > 1 and len(hashtags) >= sum(map(bool, lines)) - 1:
            cause = (
                f"most rows start with #, as comments do; {advice}, and put a space in a comment"
            )
            raise text.error_on_line(hashtags[0], cause)
        text.notices.append(f"{text.name}, line {hashtags[0]}: skipped as a comment; {advice}")
    return not are_names


def _opens_quote(line: str) -> re.Match[str] | None:
    return re.search(r'(^|[\s,;|])"[^"]*$', line) if line.count('"') % 2 else None


def _delimiter(lines: list[str]) -> str:
    unquoted = re.sub(r'(?<![^\s,;|])"(?:[^"]|"")*"', "q", "\n".join(lines[:500]))
    sample = [line for line in unquoted.split("\n") if line.strip()]
    for delimiter in "\t;,|":
        holding = [line for line in sample if delimiter in line]
        # In "1 2 0,5" the comma is a decimal one, and in "sp|P1 sp|P2" the bar is in a name.
        inside = {
            ",": r"\S+ +\S+ +-?\d+,\d+",
            "|": r"\S*\|\S* +\S*\|\S*( .*)?|[^|\s]+ +[^|\s]+\|\S*",
        }
        is_inside = delimiter in inside and all(
            re.fullmatch(inside[delimiter], line) for line in holding[1:] or holding
        )
        is_usual = 2 * len(holding) >= len(sample) and not is_inside
        is_everywhere = len(holding) == len(sample)
        if delimiter == "|" and not is_everywhere and all(" " in line for line in sample):
            continue
        if holding and is_usual and (delimiter != "\t" or is_everywhere or _has_words(holding)):
            return delimiter
    return " "


def _has_words(lines: list[str]) -> bool:
    return not all(NUMBER.fullmatch(token) for line in lines[1:] for token in line.split())

"""From the fields that name vertices to a graph, with every odd field accounted for."""

import re
import unicodedata
from collections import Counter
from decimal import Decimal

import numpy as np

from ....algorithms.jit.compiler import Array
from ...spreadsheet import unguard_cell
from ...text import Text, excerpt
from ..scanner import RawGraph
from .columns import MISSING
from .table import INTEGER, clean

# A float that may be a whole number, such as 7.0 or R's 1e+05.
WHOLE_FLOAT = re.compile(r"-?[0-9]+\.0{1,2}|-?[0-9](\.[0-9]+)?[eE]\+?[0-9]{1,2}")

_PUNCTUATION = "[](){};,"
_ARROW = re.compile(r"[-=<>|:;,\[\](){}→↔—–]+")
# A name that starts with an arrow's part or an opening bracket, or ends in a closing one or ":;,".
_ODD_END = re.compile(r"^(?:[-=<>|:;,\[({→↔—–].*|.*[:;,\])}])$", re.MULTILINE)
_SEPARATOR = re.compile(r"[\s,;:|]|--|->")


def graph_from_names(text: Text, edges: Array, names: list[str]) -> RawGraph:
    """Make a graph of edges that index `names`. The names are sorted if all are whole numbers."""
    names = [clean(name).strip() for name in names]
    if gaps := _gaps(text, names):
        edges, names = _without(gaps, edges, names)
    # "-0" is another spelling of 0, like "0.0".
    non_integers = [name for name in names if not INTEGER.fullmatch(name) or name == "-0"]
    keys = _as_numbers(text, edges, names, non_integers)
    if keys is not None:
        distinct = sorted(set(keys))
        labels = distinct
    else:
        keys = names
        distinct = list(dict.fromkeys(names))
        labels = list(map(unguard_cell, distinct))
        _refuse_punctuation(text, non_integers)
        if 2 * len(non_integers) < len(names):  # a word among numbers may be a footer or a slip
            _notice(
                text, non_integers[0], "is read as a vertex's name, though most are plain numbers"
            )
        _notice_misspelling(text, distinct)
    if keys != distinct:  # some names were merged or reordered, so the edges are renumbered
        index = {key: v for v, key in enumerate(distinct)}
        edges = np.array([index[key] for key in keys], np.int32)[edges]
    if not len(edges):
        _refuse_unsplit_lines(text, non_integers)
    return RawGraph(len(labels), edges, labels)


def is_doubtful(name: str) -> bool:
    """Tell whether a name must be quoted, to be read as the name that it is."""
    return name in MISSING or bool(
        WHOLE_FLOAT.fullmatch(name)
        or _ODD_END.match(name)
        or ":" in name
        or "--" in name
        or "->" in name
    )


def _gaps(text: Text, names: list[str]) -> set[str]:
    """Find the fields that stand for a missing value, and not for a vertex."""
    markers = MISSING.intersection(names)
    others = [name for name in names if name not in markers] if markers else []
    are_numbers = bool(others) and all(
        INTEGER.fullmatch(e) or WHOLE_FLOAT.fullmatch(e) for e in others
    )
    forms = {_form(name) for name in others[:1000]}
    gaps = set()
    for marker in sorted(markers - {""}):
        is_like_others = len(others) > 2 and forms == {_form(marker)}  # NA, among country codes
        if not are_numbers and (is_like_others or _is_only_quoted(text, marker)):
            _notice(
                text, marker, "is read as a vertex's name; for a missing one, leave the field empty"
            )
        else:
            gaps.add(marker)
            _notice(
                text,
                marker,
                "is read as a missing value, so as no vertex; quote it if it is a name",
            )
    return gaps | (markers & {""})


def _form(name: str) -> str:
    """Reduce each letter of a name to its case, so that "NA" and "US" are both "AA"."""
    form = ""
    for char in name:
        if char.isupper():
            form += "A"
        elif char.islower():
            form += "a"
        else:
            form += char
    return form


def _without(gaps: set[str], edges: Array, names: list[str]) -> tuple[Array, list[str]]:
    """Drop the missing values and their edges. The other end of such an edge stays a vertex."""
    is_kept = np.array([name not in gaps for name in names])
    numbers = (np.cumsum(is_kept) - 1).astype(np.int32)
    return numbers[edges[is_kept[edges].all(axis=1)]], [name for name in names if name not in gaps]


def _as_numbers(
    text: Text, edges: Array, names: list[str], non_integers: list[str]
) -> list[int] | None:
    """Turn the names into whole numbers, or return None if they are not all such.

    A program may write one column as 7 and the other as 7.0, but it writes each in one way.
    """
    if not all(WHOLE_FLOAT.fullmatch(name) and float(name).is_integer() for name in non_integers):
        return None
    keys = [int(name) if INTEGER.fullmatch(name) else int(Decimal(name)) for name in names]
    if not non_integers:
        return keys
    spellings = Counter(keys)
    twins = [v for v, key in enumerate(keys) if spellings[key] > 1]
    if not twins:
        return keys
    one, other = [names[v] for v in twins if keys[v] == keys[twins[0]]][:2]
    if _is_only_quoted(text, max(one, other, key=len)):
        _notice(text, other, f"and {excerpt(one)} are read as two vertices, as they are quoted")
        return None
    for column in edges.T:  # two spellings within one column are not a program's doing
        used = np.unique(column[np.isin(column, twins)]).tolist()
        for key, uses in Counter(keys[v] for v in used).most_common(1):
            if uses > 1:
                one, other = [names[v] for v in used if keys[v] == key][:2]
                cause = (
                    "may be one vertex or two; write them alike, or quote them to keep them apart"
                )
                raise text.error_on_line(
                    _line_of(text, other), f"{excerpt(other)} and {excerpt(one)} {cause}"
                )
    _notice(text, other, f"and {excerpt(one)} are read as one vertex, as are others like them")
    return keys


def _refuse_punctuation(text: Text, non_integers: list[str]) -> None:
    """Refuse an arrow as a name, and a known name or number with a bracket or colon stuck on."""
    odd_names = _ODD_END.findall("\n".join(non_integers))
    known = set(non_integers) if odd_names else set()
    for name in odd_names:
        bare = name.strip(_PUNCTUATION).removesuffix(":")
        is_stuck = bare != name and (bare in known or INTEGER.fullmatch(bare))
        if (
            name in known
            and (_ARROW.fullmatch(name) or is_stuck)
            and not _is_only_quoted(text, name)
        ):
            if is_stuck and _are_all_wrapped(non_integers, name):
                return
            raise text.error_on_line(
                _line_of(text, name),
                f"{excerpt(name)} has punctuation that belongs to no name; quote it if it does, or "
                "give --format adjlist for a vertex and its neighbours on each line",
            )


def _are_all_wrapped(non_integers: list[str], name: str) -> bool:
    """Tell whether all words stand in the same brackets as `name`, as in [1], [2]."""
    is_wrapped = name[0] in "[({" and name[-1] in "])}"
    return is_wrapped and all(word[0] == name[0] and word[-1] == name[-1] for word in non_integers)


def _refuse_unsplit_lines(text: Text, non_integers: list[str]) -> None:
    """Refuse a file without edges if one of its names holds something like a separator."""
    for name in non_integers:
        if _SEPARATOR.search(name) and not _is_only_quoted(text, name):
            cause = "seems to hold several names, yet no line gives an edge; separate them by tabs"
            raise text.error_on_line(_line_of(text, name), f"{excerpt(name)} {cause}")


def _notice_misspelling(text: Text, names: list[str]) -> None:
    """Point out a name with terminal colour codes, or two spellings of one name.

    Either makes two vertices of one, which can open a cycle and so hide a hole.
    """
    spellings: dict[str, str] = {}
    for name in names:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        if "\x1b" in name:
            return _notice(text, name, "is read as a name, with its terminal colour codes")
        if (other := spellings.setdefault(plain.casefold().rstrip("."), name)) != name:
            return _notice(text, name, f"and {excerpt(other)} are read as two vertices")


def _as_field(name: str) -> re.Pattern[bytes]:
    """Make a pattern for the name as a whole field, with a separator or nothing on each side."""
    escaped = re.escape(name.encode())
    # The name comes first and the look back after it, as a search for a literal start is fast.
    nothing_before = rb"(?<![^\s,;|]" + escaped + rb")"
    nothing_after = rb"(?![^\s,;|])"
    return re.compile(escaped + nothing_before + nothing_after)


def _is_only_quoted(text: Text, name: str) -> bool:
    """Tell whether the name stands in the file in quotes, and nowhere without."""
    quoted = b'"' + name.replace('"', '""').encode() + b'"'
    return quoted in text.data and not _as_field(name).search(text.data.replace(quoted, b'""'))


def _line_of(text: Text, name: str) -> int:
    found = _as_field(name).search(text.data)
    # Failing that, look for the bare text, below any header.
    offset = found.start() if found else text.data.find(name.encode(), text.data.find(b"\n"))
    return text.line_number(max(offset, 0))


def _notice(text: Text, name: str, remark: str) -> None:
    text.notices.append(f"{text.name}, line {_line_of(text, name)}: {excerpt(name)} {remark}")

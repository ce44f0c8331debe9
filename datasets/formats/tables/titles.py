"""What the titles of a table's columns say about them."""

import re
from collections.abc import Sequence
from typing import Literal

Match = Literal["certain", "likely", ""]

# A word of a title, as in "SourceID", "from_bus" or "node1": capitals, a word, or a number.
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+")
_SOURCES = {"source", "src", "from", "tail", "origin", "sender"}
_TARGETS = {
    "target",
    "tgt",
    "trg",
    "dst",
    "dest",
    "destination",
    "to",
    "head",
    "receiver",
    "recipient",
}
# These name the ends of much else, such as a span of time.
_OTHER_PAIRS = [
    *({"start", "end"}, {"left", "right"}, {"first", "second"}, {"parent", "child"}),
    *({"u", "v"}, {"i", "j"}, {"a", "b"}, {"0", "1"}, {"1", "2"}, {"f", "t"}),
]
_OF_A_VERTEX = {"node", "vertex", "id"}
_MEASURES = {
    *("weight", "w", "wt", "score", "rating", "count", "value", "cost", "length", "distance"),
    *("capacity", "time", "timestamp", "ts", "date", "datetime", "year", "duration"),
    *("lat", "lon", "lng", "latitude", "longitude"),
}
_ROW_NAMES = re.compile(r"((edge|link|line|row|record|interaction) ?)?(id|index|idx|key|no|number)")


def words_of(title: str) -> list[str]:
    return [word.lower() for word in _WORD.findall(title)]


def is_measure(title: str) -> bool:
    """Tell whether a title names a weight, a time or a place."""
    return not _MEASURES.isdisjoint(words_of(title))


def is_row_name(title: str) -> bool:
    return bool(_ROW_NAMES.fullmatch(" ".join(words_of(title))))


def matching_pairs(titles: Sequence[str]) -> dict[tuple[int, int], Match]:
    """Find the columns whose titles differ in one word, as from_bus and to_bus do; source first."""
    words = [_split(title) for title in titles]
    found = {}
    for second, later in enumerate(words):
        for first, earlier in enumerate(words[:second]):
            if len(earlier) != len(later):
                continue
            differing = [at for at in range(len(later)) if earlier[at] != later[at]]
            if len(differing) != 1:
                continue
            (at,) = differing
            one = earlier[at]
            other = later[at]
            if _are_opposite(one, other) or _are_opposite(other, one):
                pair = (first, second) if _are_opposite(one, other) else (second, first)
                # Longer titles, such as from_date and to_date, may name something else.
                found[pair] = "certain" if len(later) == 1 else "likely"
            elif len(later) == 1 and one.isdigit():  # bare numbers are more likely vertices
                continue
            elif {one, other} in _OTHER_PAIRS and not _is_a_series(words, later, at):
                found[first, second] = "likely"
    return found


def _split(title: str) -> list[str]:
    """Split a title into words, less "node" and the like if only a direction is then left."""
    words = words_of(title)
    directions = "|".join(_SOURCES | _TARGETS)
    if len(words) == 1 and (joined := re.fullmatch(f"({directions})(node|vertex|id)+", words[0])):
        return [joined[1]]
    rest = [word for word in words if word not in _OF_A_VERTEX]
    return rest if len(rest) == 1 and rest[0] in _SOURCES | _TARGETS | {"start", "end"} else words


def _are_opposite(source: str, target: str) -> bool:
    is_usual = source in _SOURCES and target in _TARGETS
    return (
        is_usual
        or (source == "start" and target in _TARGETS)
        or (source in _SOURCES and target == "end")
    )


def _is_a_series(words: list[list[str]], title: list[str], at: int) -> bool:
    """Tell whether the word at `at` only numbers the columns, as in V1, V2, V3 or a, b, c."""
    siblings = {
        each[at]
        for each in words
        if [*each[:at], *each[at + 1 :]] == [*title[:at], *title[at + 1 :]]
        and len(each) == len(title)
    }
    return any(
        series <= siblings and title[at] in series
        for series in ({"0", "1", "2"}, {"1", "2", "3"}, {"a", "b", "c"})
    )

"""Where PACE's own checkers are stricter than we are, about the layout of a valid answer."""

import re

# td-validate splits at each single space. Only a bag may have spaces after its last number.
_TD_LINE = re.compile(rb"s td \d+ \d+ \d+|b( \d+)+ *|\d+ \d+")


def pace_warning(kind: str | None, answer: bytes) -> str:
    """Say why PACE's checker would reject a valid answer. The text is empty if it would not."""
    lines = answer.removesuffix(b"\n").split(b"\n")
    objection = None
    if kind == "td":
        objection = _objection_to_td(lines)
    elif kind == "tree":
        objection = _objection_to_tree(lines)
    if objection is None:
        return ""
    number, what = objection
    return f"PACE's own checker would reject it, as line {number} {what}"


def _objection_to_td(lines: list[bytes]) -> tuple[int, str] | None:
    has_seen_edge = False
    for number, line in enumerate(lines, 1):
        if line == b"c" or line.startswith(b"c "):
            continue
        if not line.strip():
            return number, "is blank"
        if _is_comment(line):
            return number, 'is a comment that does not start with "c "'
        if not _TD_LINE.fullmatch(line):
            return number, "has other than single spaces between its words, or around them"
        if line.startswith(b"b") and has_seen_edge:
            return number, "is a bag after an edge"
        if line[:1].isdigit():
            has_seen_edge = True
    return None


def _objection_to_tree(lines: list[bytes]) -> tuple[int, str] | None:
    for number, line in enumerate(lines, 1):
        if _is_comment(line):
            return number, "is a comment"
    return None


def _is_comment(line: bytes) -> bool:
    return line.lstrip().startswith((b"c", b"#"))

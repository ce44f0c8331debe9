"""Whether two versions gave the same answer."""

from typing import Literal

from ...harness.model.attempt import Attempt
from ..results import Result

AnswerChange = Literal["right", "same", "changed", "varies", "not comparable"]


def compare_answers(old: Result, new: Result) -> AnswerChange:
    if new.answer is not None:  # it passed a check, so it need not be the same
        return "right"
    if new.check_fault or why_not_comparable(old, new):
        return "not comparable"
    before = {attempt.digest for attempt in _digested(old)}
    after = {attempt.digest for attempt in _digested(new)}
    if before == after:
        # Equal digests prove nothing about a part that was not read.
        return "not comparable" if _unread_types(new) else "same"
    # If one side's own answers differ, a difference between the sides proves nothing.
    return "changed" if len(before) == len(after) == 1 else "varies"


def why_not_comparable(old: Result, new: Result) -> str:
    """Say why even different digests would show nothing. It is empty if they would."""
    if not (_digested(old) and _digested(new)):
        return "one of them has no digest"
    # `digest_since` is None for a digest that was stored before format 4. It is 4 for an answer of
    # a kind that those formats digested in another way. Two such digests never match.
    formats = {attempt.digest_since for attempt in [*_digested(old), *_digested(new)]}
    if {None, 4} <= formats:
        return "an earlier chordalbench digested only a part of such an answer"
    if _unread_types(old) != _unread_types(new):
        return "they are of different types"
    return ""


def remark_on_answers(old: Result, new: Result) -> str:
    """Tell the reader of an answer that was not compared, or only in part."""
    if new.check_fault or compare_answers(old, new) != "not comparable":
        return ""
    if unread := _unread_types(old) | _unread_types(new):
        return f"the answers are not compared in full: we cannot read the type {min(unread)}"
    return f"the answers are not compared: {why_not_comparable(old, new)}"


def _digested(result: Result) -> list[Attempt]:
    """List the attempts whose answer was read. A count may be taken without that."""
    return [attempt for attempt in result.finished if attempt.digest]


def _unread_types(result: Result) -> set[str]:
    return {attempt.unread for attempt in _digested(result) if attempt.unread}

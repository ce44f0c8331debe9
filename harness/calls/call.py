"""The interface that every kind of call has."""

import contextlib
from collections.abc import Callable, Collection
from typing import Any

from ..checks.basics import Facts, WrongAnswer
from ..failures import CellFailure, describe


class Call:
    """One subject with its input ready, inside a worker.

    `cold` says what each call gets anew: nothing, its "input", or a whole "process".
    """

    def __init__(self, subject: Any, cold: str) -> None:
        self.subject, self.cold = subject, cold
        self.seconds, self.waits = 0.0, False  # of the latest timed call
        self.limits: Callable[[], Any] = contextlib.nullcontext

    def first_call(self) -> tuple[Any, float]:
        """The answer and its seconds."""
        raise NotImplementedError

    def examine(self, answer: Any, verified: Collection[str]) -> dict[str, Any]:
        """Check an answer, unless an equal one has passed before. Gives the sample's fields."""
        raise NotImplementedError

    def time(self, loops: int) -> float:
        """Seconds for `loops` calls. Making their inputs is not timed."""
        raise NotImplementedError

    def release(self) -> None:
        """Undo what the call has set up. It can still be made again."""


def checked(check: Callable[[], Facts | None]) -> dict[str, Any]:
    """A sample's fields from the check of an answer. A fault of the check is not the subject's."""
    try:
        return {"answer": check()}
    except WrongAnswer as error:
        raise CellFailure("wrong", str(error)[:300]) from None
    except Exception as error:
        return {"detail": f"chordalbench's own check failed ({describe(error)})"}

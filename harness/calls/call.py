"""The interface that every kind of call has."""

import contextlib
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from ..checks.basics import Facts, WrongAnswer
from ..checks.digest import Digest
from ..failures import CellFailure, describe
from ..model.readings import Trace
from ..subjects.specs import SubjectSpec


@dataclass
class Examined:
    """What was learnt from an answer."""

    digest: Digest | None = None
    facts: Facts | None = None  # what the check found, if one was made
    check_fault: str = ""  # how our own check failed, if it did
    warning: str = ""  # on an answer that is valid
    fill: int | None = None  # of the input's order, if the subject's claims need that

    def check(self, check: Callable[[], Facts | None]) -> None:
        """Run a check. A wrong answer raises CellFailure, and any other error is our own fault."""
        try:
            self.facts = check()
        except WrongAnswer as error:
            raise CellFailure("wrong", str(error)[:300]) from None
        except Exception as error:
            self.check_fault = f"chordalbench's own check failed ({describe(error)})"


class Call:
    """One subject with its input ready, inside a worker."""

    def __init__(self, subject: SubjectSpec) -> None:
        self.subject = subject
        self.is_fresh = False  # each call gets a new input
        self.limits: Callable[[], Any] = contextlib.nullcontext  # entered while the subject runs
        # These are of the latest call that was timed.
        self.seconds = 0.0
        self.waits = False
        self.trace = Trace()

    def first_call(self) -> Any:
        """Call it on an input that it has not changed, and return the answer."""
        raise NotImplementedError

    def examine(self, answer: Any, verified: Collection[str]) -> Examined:
        """Check an answer, unless its digest is among those of the `verified` answers."""
        raise NotImplementedError

    def fill(self) -> int | None:
        """Count the fill of the input's order, if the subject's claims need that."""
        return None

    def time(self, loops: int) -> float:
        """Return the seconds that `loops` calls take. Making their inputs is not timed."""
        raise NotImplementedError

    def release(self) -> None:
        """Undo what the call has set up. It can still be made again."""

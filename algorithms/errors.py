"""What is raised for input that cannot be handled."""

import difflib
from collections.abc import Callable, Iterable
from typing import Any


class InputError(ValueError):
    """Bad input. The message is complete, and fit to show to a user."""


class GraphClassError(InputError):
    """The graph is outside the class that the algorithm is defined on."""


class NotChordalError(GraphClassError):
    """The graph is not chordal. `hole` is a chordless cycle, in order."""

    def __init__(self, hole: Any) -> None:
        super().__init__(hole)
        self.hole = hole

    def __str__(self) -> str:
        return f"the graph is not chordal: {describe_hole(self.hole)}"


def describe_hole(hole: Any, name: Callable[[Any], str] = str) -> str:
    shown = ", ".join(map(name, hole[:12])) + (", ..." if len(hole) > 12 else "")
    return f"the cycle {shown} has no chord"


class NotIntervalError(GraphClassError):
    """The graph is chordal, but not an interval graph.

    `triple` is an asteroidal triple: each two of its vertices are joined by a path that avoids
    the third and its neighbours.
    """

    def __init__(self, *args: Any, triple: Any = None) -> None:
        super().__init__(*args)
        self.triple = triple


class TooLargeError(InputError, MemoryError):
    """The result would not fit in memory. `size` is what it needs, in bytes."""

    def __init__(self, message: str, size: int) -> None:
        # Both are passed on, so that the error survives pickling.
        super().__init__(message, size)
        self.size = size

    def __str__(self) -> str:
        return self.args[0]


def unknown(kind: str, name: str, known: Iterable[str]) -> InputError:
    known = list(known)
    close = difflib.get_close_matches(name, known, 1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
    return InputError(f"unknown {kind} {name!r}; {hint}")

"""What is raised for input that cannot be handled."""

from .compiler import Array


class InputError(ValueError):
    """Bad input. The message is complete, and fit to show to a user."""


class GraphClassError(InputError):
    """The graph is outside the class that the algorithm is defined on."""


class NotChordalError(GraphClassError):
    """The graph is not chordal. `hole` is a chordless cycle, in order."""

    def __init__(self, hole: Array) -> None:
        super().__init__(hole)
        self.hole = hole

    def __str__(self) -> str:
        shown = ", ".join(map(str, self.hole[:12])) + (", ..." if len(self.hole) > 12 else "")
        return f"the graph is not chordal: the cycle {shown} has no chord"


class NotIntervalError(GraphClassError):
    """The graph is chordal, but not an interval graph."""


class TooLargeError(InputError, MemoryError):
    """The result would not fit in memory. `size` is what it needs, in bytes."""

    def __init__(self, message: str, size: int) -> None:
        super().__init__(message, size)
        self.size = size

    def __str__(self) -> str:
        return self.args[0]

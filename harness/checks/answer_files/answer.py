"""The lines of an answer, and the numbers and vertices on them."""

import io
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from ....datasets.text import excerpt
from ..basics import WrongAnswer

# Any number of so many digits fits into an int64.
_LONGEST_NUMBER = 18


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.split()

    def fault(self, cause: str) -> WrongAnswer:
        return WrongAnswer(f"line {self.number}: {cause}")

    def unexpected(self, wanted: str) -> WrongAnswer:
        return self.fault(f"expected {wanted}, found {excerpt(self.text)}")

    def whole_number(
        self, word: str, what: str, lowest: int = 0, highest: int | None = None
    ) -> int:
        if not (word.isascii() and word.isdigit() and len(word) <= _LONGEST_NUMBER):
            raise self.fault(f"expected a {what}, found {excerpt(word)}")
        value = int(word)
        if highest is not None and not lowest <= value <= highest:
            raise self.fault(f"{what} {value} is not between {lowest} and {highest}")
        return value


@dataclass(frozen=True)
class Answer:
    data: bytes
    names: Mapping[str, int] | None = None  # of the vertices; by default they count from 1
    unshown: Collection[int] = ()  # vertices that the input could not show, so none need be named

    def lines(self) -> Iterator[Line]:
        """Yield each line that is neither blank nor a comment."""
        stream = io.TextIOWrapper(io.BytesIO(self.data), "utf-8-sig", errors="replace")
        for number, text in enumerate(stream, 1):
            text = text.strip()
            if text and not self._is_comment(text):
                yield Line(number, text)

    def first_line(self, lines: Iterator[Line], wanted: str) -> Line:
        line = next(lines, None)
        if line is None:
            raise WrongAnswer(f"the answer is empty; expected {wanted}")
        return line

    def vertex(self, line: Line, word: str, n: int) -> int:
        if self.names is None:
            return line.whole_number(word, "vertex", 1, n) - 1
        if word not in self.names:
            raise line.fault(f"the graph has no vertex {excerpt(word)}")
        return self.names[word]

    def name(self, vertex: int) -> str:
        if self.names is None:
            return str(vertex + 1)
        return next(name for name, index in self.names.items() if index == vertex)

    def _is_comment(self, text: str) -> bool:
        if self.names is None:
            return text.startswith(("c", "#"))
        first = text.split(maxsplit=1)[0]
        # A vertex may be called "c" or "#1", and its line is then no comment.
        is_vertex = text in self.names or first in self.names
        return not is_vertex and (first == "c" or first.startswith("#"))

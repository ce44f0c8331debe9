"""The UAI competition's graphical models. Each factor's scope becomes a clique."""

import math
import re

from ..text import Text, excerpt
from .primal import primal_graph
from .scanner import RawGraph, check_vertex_count, parse_count


class _Tokens:
    def __init__(self, text: Text) -> None:
        self._text = text
        self._matches = re.finditer(rb"#[^\n]*|(\S+)", text.data)
        self.offset = 0

    def word(self) -> str:
        """Give the next word, or "" at the end."""
        for match in self._matches:
            if match[1]:
                self.offset = match.start()
                return match[1].decode()
        return ""

    def count(self, what: str) -> int:
        word = self.word()
        if not word:
            raise self._text.error(self.offset, f"expected {what}, but the file ends")
        return parse_count(self._text, self.offset, word, what)


def read(text: Text) -> RawGraph:
    tokens = _Tokens(text)
    kind = tokens.word()
    if kind.upper() not in ("MARKOV", "BAYES"):
        raise text.error(tokens.offset, f"expected MARKOV or BAYES, found {excerpt(kind)}")
    n = check_vertex_count(text, tokens.offset, tokens.count("the number of variables"))
    states = []
    for variable in range(n):
        states.append(tokens.count("a number of states"))
        if not states[-1]:
            raise text.error(tokens.offset, f"variable {variable} has no states")
    scopes = [_scope(text, tokens, n) for _ in range(tokens.count("the number of factors"))]
    # The size of the first table shows whether the scopes have ended where they should.
    if scopes and (size := tokens.word()):
        entries = math.prod(states[v] for v in scopes[0])
        if size != str(entries):
            cause = f"expected {entries}, the size of the first table, found {excerpt(size)}"
            raise text.error(tokens.offset, cause)
    return primal_graph(n, scopes, "factors", range(n), states)


def _scope(text: Text, tokens: _Tokens, n: int) -> list[int]:
    scope = []
    for _ in range(tokens.count("the size of a scope")):
        scope.append(tokens.count("a variable"))
        if scope[-1] >= n:
            cause = f"variable {scope[-1]} is out of range: they run from 0 to {n - 1}"
            raise text.error(tokens.offset, cause)
    return scope

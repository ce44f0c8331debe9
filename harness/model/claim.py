"""Complexity claims such as "n log n" or "O(V+E)". They are parsed, and never run as code."""

import functools
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ...algorithms.errors import InputError

_Term = Callable[[Mapping[str, float]], float]

_MAX_LENGTH = 120
_FUNCTION = re.compile(r"(log(?:_?(?:2|10))?|lg|ln|sqrt|min|max)")
# A number, a word (in which "log2" and "log10" keep their digits), or a sign.
_TOKEN = re.compile(r"\s*(\d+\.?\d*|\.\d+|(?:log_?(?:2|10)|[a-z_])+|[()+\-*/^,])")
# A word is a product of sizes if it has at most two letters, as "nk", or only the letters of a
# graph's sizes, as "nnm". Any other word, such as "width", names one size.
_LETTERS = re.compile(r"[a-z]{0,2}|[nmfve]+")
_SPELLINGS = {"**": "^", "²": "^2", "³": "^3", "⁴": "^4", "·": "*", "×": "*", "√": "sqrt", "|": ""}
_ALIASES = {"v": "n", "e": "m"}
_TYPICAL_GRAPH = {"n": 1e4, "m": 3e4, "f": 1e5}
GRAPH_SIZES = frozenset("nmf")  # vertices, edges and fill


@dataclass(frozen=True)
class Claim:
    text: str
    variables: frozenset[str]
    _term: _Term

    def __call__(self, /, n: float = 0, m: float = 0, f: float = 0, **others: float) -> float:
        """Evaluate the bound at these sizes. The result is at least 1."""
        try:
            return min(max(self._term({"n": n, "m": m, "f": f, **others}), 1.0), 1e300)
        # A huge number stands for infinity, and keeps ratios and logarithms finite.
        except (OverflowError, ZeroDivisionError):
            return 1e300


def size_name(word: str) -> str:
    """Translate a variable or a generator's parameter into the name that claims have for it."""
    return _ALIASES.get(word.lower(), word.lower())


@functools.cache
def parse_claim(text: str) -> Claim:
    try:
        parser = _Parser(text)
        term = parser.sum()
        if parser.tokens:
            raise ValueError(f"unexpected {parser.tokens[0]!r}")
        # Try it once, to refuse a bound that is negative or absurdly large.
        if not 0 < term(dict.fromkeys(parser.variables, 1e3) | _TYPICAL_GRAPH) < 1e200:
            raise ValueError("it is not a positive, polynomial bound")
    except (ValueError, ArithmeticError) as error:
        cause = error if isinstance(error, ValueError) else "it has no finite value"
        raise InputError(
            f"claim {text[:_MAX_LENGTH]!r}: {cause}; write it as in 'n+m', 'n*k' or 'n^2 log n'"
        ) from None
    return Claim(text.strip(), frozenset(parser.variables), term)


def _split(word: str) -> list[str]:
    """Split a product such as "nk" or "nlogk" into its factors. A name such as "rows" stays."""
    parts = _FUNCTION.split(word)  # the functions are at the odd places
    if not all(map(_LETTERS.fullmatch, parts[::2])):
        return [word]
    tokens = []
    for place, part in enumerate(parts):
        if place % 2:
            tokens.append(part)
        else:
            tokens += list(part)
    return tokens


class _Parser:
    """A recursive descent. Each rule takes some tokens, and returns a function of the sizes."""

    def __init__(self, text: str) -> None:
        if len(text) > _MAX_LENGTH:
            raise ValueError(f"it is longer than {_MAX_LENGTH} characters")
        text = re.sub(r"^(o|θ|theta)\s*(?=\()", "", text.strip().lower())
        for spelling, plain in _SPELLINGS.items():
            text = text.replace(spelling, plain)
        self.tokens: list[str] = []
        self.variables: list[str] = []
        at = 0
        while at < len(text.rstrip()):
            token = _TOKEN.match(text, at)
            if not token:
                raise ValueError(f"cannot read {text[at:].strip()[:12]!r}")
            self.tokens += _split(token[1])
            at = token.end()

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in choices else None

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise ValueError(f"{token!r} is missing")

    def sum(self) -> _Term:
        terms = [(1, self.product())]
        while sign := self.take("+", "-"):
            terms.append((1 if sign == "+" else -1, self.product()))
        return lambda at: sum(sign * term(at) for sign, term in terms)

    def product(self) -> _Term:
        factors = [(1, self.power())]
        while self.tokens and self.tokens[0] not in "+-),":
            operator = self.take("*", "/")
            if not operator and not self.tokens[0][0].isalpha() and self.tokens[0][-1].isdigit():
                raise ValueError(f"put ^ or * before {self.tokens[0]}")  # is "n2" 2n, or n²?
            factors.append((-1 if operator == "/" else 1, self.power()))
        return lambda at: math.prod(factor(at) ** exponent for exponent, factor in factors)

    def power(self) -> _Term:
        base = self.atom()
        exponent = self.exponent()
        if exponent == 1:
            return base
        # A negative base could give a complex number.
        return lambda at: max(base(at), 0.0) ** exponent

    def exponent(self) -> float:
        if not self.take("^"):
            return 1.0
        known = len(self.variables)
        term = self.atom()
        if len(self.variables) > known:
            raise ValueError("an exponent must be a number")
        return term({})

    def atom(self) -> _Term:
        if not self.tokens:
            raise ValueError("it ends too soon")
        token = self.tokens.pop(0)
        if token == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        if token in ("min", "max"):
            self.expect("(")
            first = self.sum()
            self.expect(",")
            second = self.sum()
            self.expect(")")
            choose = min if token == "min" else max
            return lambda at: choose(first(at), second(at))
        if _FUNCTION.fullmatch(token):
            exponent = self.exponent()
            # "log(n)^2" squares the logarithm, and "log n^2" squares n.
            argument = self.atom() if self.tokens[:1] == ["("] else self.power()
            function = math.sqrt if token == "sqrt" else math.log2
            # With this floor a logarithm is at least 1, and never makes a product 0.
            return lambda at: function(max(argument(at), 2.0)) ** exponent
        if token[0].isdigit() or token[0] == ".":
            return lambda at: float(token)
        if token[0].isalpha():
            name = size_name(token)
            self.variables.append(name)
            return lambda at: float(at[name])
        raise ValueError(f"unexpected {token!r}")

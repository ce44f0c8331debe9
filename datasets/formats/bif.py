"""Bayesian networks in BIF, as their moral graph: each variable and its parents are a clique."""

import re

from ..text import Text, excerpt
from .primal import primal_graph
from .scanner import RawGraph

# What is skipped: a comment, or a property, whose text may hold anything. A quoted name is not.
_SKIPPED = re.compile(
    rb'("[^"\n]*")|//[^\n]*|/\*.*?\*/|(?<=[{;])\s*property\b(?:"[^"]*"|[^;"])*;', re.DOTALL
)
_NAME = rb'"[^"\n]*"|[^\s"(){}|,;]+'
# A block's kind, its head, and its body, which may have one more level of braces.
_BLOCK = re.compile(
    rb'\s*(network|variable|probability)\b((?:"[^"\n]*"|[^{}"])*+)\{((?:[^{}]++|\{[^{}]*+\})*+)\}',
    re.IGNORECASE,
)
_STATES = re.compile(rb"type\s+discrete\s*\[\s*(\d{1,18})\s*\]", re.IGNORECASE)


def read(text: Text) -> RawGraph:
    states: dict[str, int] = {}
    families: list[tuple[int, list[str]]] = []  # an offset, and a variable with its parents
    declared_at: dict[str, int] = {}
    for block in _blocks(text):
        at = block.start(1)
        kind = block[1].lower()
        names = [name.decode().strip('"') for name in re.findall(_NAME, block[2])]
        if kind == b"probability":
            families.append((at, names))
        elif kind == b"variable":
            count = _STATES.search(block[3])
            if len(names) != 1 or not count or not int(count[1]):
                raise text.error(at, "expected 'variable NAME { type discrete [ STATES ] ...'")
            if names[0] in states:
                raise text.error(at, f"the variable {excerpt(names[0])} is declared twice")
            states[names[0]] = int(count[1])
            declared_at[names[0]] = at
    number = {name: v for v, name in enumerate(states)}
    for at, names in families:
        for name in names:
            if name not in number:
                raise text.error(at, f"the variable {excerpt(name)} is not declared")
    children = {names[0] for _, names in families if names}
    for name, at in declared_at.items():
        if name not in children:
            raise text.error(at, f"{excerpt(name)} has no probability, so the file may be cut")
    scopes = [[number[name] for name in names] for _, names in families]
    return primal_graph(len(states), scopes, "tables", list(states), list(states.values()))


def _blocks(text: Text) -> list[re.Match[bytes]]:
    # What is skipped is blanked, so that offsets stay as they are.
    data = _SKIPPED.sub(lambda match: match[1] or b" " * len(match[0]), text.data).rstrip()
    blocks = []
    at = 0
    while at < len(data):
        block = _BLOCK.match(data, at)
        if not block:
            at += len(data[at:]) - len(data[at:].lstrip())
            found = excerpt(text.line_at(at)[0])
            raise text.error(at, f"expected a whole variable or probability, found {found}")
        blocks.append(block)
        at = block.end()
    return blocks

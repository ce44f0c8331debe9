"""GML: keys with values, which may be lists of more in brackets."""

import html.entities
import re
from typing import NamedTuple

from ..errors import FormatError
from ..text import Text, excerpt
from .declared import Declared, pick
from .scanner import RawGraph

MOST_NESTING = 100

_STRING = r'"[^"]*+"'
_ESCAPED_STRING = r'"(?:[^"\\]|\\.)*+"'
_KEY = re.compile(r"[A-Za-z_][\w.-]*")
_ENTITY = re.compile(r"&(#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w{1,32});")
# Most of a large file is edges as programs write them, and each is taken in one step.
# It is "edge [ id N source N target N ... ]", with or without the id. The groups are the ends.
_PLAIN_EDGE = re.compile(
    r"\s*+edge\s*+\[\s*+(?:id\s++[0-9]++\s++)?source\s++([0-9]++)\s++target\s++([0-9]++)(?![^\s\]])"
    r'(?:\s++[A-Za-z_]\w*+\s++(?:[-+.\w]++|"[^"\\]*+"))*+\s*+\]',
    re.ASCII,
)


def read(text: Text, network: int | None = None, labels: str | None = None) -> RawGraph:
    """Read GML. It has no escapes, but some programs write a quote in a string as \\"."""
    try:
        graphs = _Parser(text, labels, _STRING).parse()
    except FormatError as error:
        if rb"\"" not in text.data:
            raise
        try:
            graphs = _Parser(text, labels, _ESCAPED_STRING).parse()
        except FormatError:
            raise error from None
        text.notices.append(f'{text.name}: \\" is read as a quote inside a string')
    graph = pick(text, graphs, network, labels)
    try:
        return graph.numbered()
    except KeyError as error:
        (id,) = error.args
        use = re.search(
            rb'(?i)(source|target)\s+"?%s(?![^\s\]"])' % re.escape(id.encode()), text.data
        )
        cause = f"an edge names {excerpt(id)}, which is no node"
        raise text.error(use.start() if use else 0, cause) from None


class _OpenList(NamedTuple):
    key: str
    offset: int
    values: dict[str, str]


def _is_in_graph(lists: list[_OpenList]) -> bool:
    return len(lists) == 1 and lists[0].key == "graph"


class _Parser:
    def __init__(self, text: Text, labels: str | None, string: str) -> None:
        self._text = text
        self._source = text.data.decode()
        self._labels = labels
        # A string, a comment, a bracket, a quote that is never closed, or a word.
        self._token = re.compile(rf'{string}|#[^\n]*|[\[\]"]|[^\s\[\]"]+', re.DOTALL)
        self._has_escapes = string == _ESCAPED_STRING
        self._graphs: list[Declared] = []

    def parse(self) -> list[Declared]:
        lists: list[_OpenList] = []  # the innermost last
        key = None  # the key whose value comes next
        at = 0
        while True:
            if _is_in_graph(lists) and key is None:
                at = self._plain_edges(at)
            if not (match := self._token.search(self._source, at)):
                break
            token = match[0]
            at = match.end()
            if token[0] == "#":
                continue
            if token == "]" and lists and key is None:
                closed = lists.pop()
                if _is_in_graph(lists):
                    self._add(*closed)
            elif key is None and _KEY.fullmatch(token):
                key = token
            elif key is None or token in ("]", '"'):
                wanted = "a key" if key is None else f"the value of {key}"
                raise self._error(at, f"expected {wanted}, found {excerpt(token)}")
            elif token == "[":
                if len(lists) == MOST_NESTING:
                    raise self._error(at, f"lists are nested over the limit of {MOST_NESTING} deep")
                if key.lower() == "graph" and not lists:
                    self._graphs.append(Declared())
                lists.append(_OpenList(key.lower(), at, {}))
                key = None
            else:
                if lists:
                    lists[-1].values.setdefault(key, token)
                key = None
        if lists or key:
            raise self._error(lists[-1].offset if lists else at, "the file ends too soon")
        return self._graphs

    def _plain_edges(self, at: int) -> int:
        source = self._source
        match_at = _PLAIN_EDGE.match
        add = self._graphs[-1].add_edge
        while match := match_at(source, at):
            add(match[1], match[2])
            at = match.end()
        return at

    def _add(self, kind: str, at: int, values: dict[str, str]) -> None:
        graph = self._graphs[-1]
        if kind == "edge":
            ends = self._value(values, "source"), self._value(values, "target")
            if ends[0] is None or ends[1] is None:
                raise self._error(at, "an edge lacks an end")
            graph.add_edge(ends[0], ends[1])
        elif kind == "node":
            graph.attributes.update(dict.fromkeys(values))
            id = self._value(values, "id")
            if id in graph.labels:
                raise self._error(at, f"the id {excerpt(id or '')} is used twice")
            keys = [self._labels] if self._labels else ["label", "name"]
            label = next(filter(None, (self._value(values, key) for key in keys)), id)
            if id is None:
                if "no id" not in graph.notices:
                    remark = "a node has no id, so it is read as a vertex without edges"
                    graph.note(self._text, self._line(at), "no id", remark)
                id = f"\0{at}"  # no file can hold that
            graph.labels[id] = label or f"node {len(graph.labels) + 1}"

    def _value(self, values: dict[str, str], key: str) -> str | None:
        """Look up a key's value, unquoted. If the key is absent, it may be spelt in any case."""
        token = values.get(key)
        if token is None:
            token = next((value for name, value in values.items() if name.lower() == key), None)
        if token is None or token[0] != '"':
            return token
        inside = re.sub(r'\\(["\\])', r"\1", token[1:-1]) if self._has_escapes else token[1:-1]
        return _ENTITY.sub(_character, inside) if "&" in inside else inside

    def _line(self, at: int) -> int:
        return self._source.count("\n", 0, at) + 1

    def _error(self, at: int, cause: str) -> FormatError:
        return self._text.error_on_line(self._line(at), cause)


def _character(entity: re.Match[str]) -> str:
    """Decode an entity. Only a whole one counts, so "cut&copy" has none."""
    if entity[1].startswith("#"):
        return html.unescape(entity[0])
    return html.entities.html5.get(f"{entity[1]};", entity[0])

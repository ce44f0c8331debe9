"""GML: keys with values, which may be lists of more in brackets."""

import html
import re

from ..text import Text, excerpt
from .declared import Declared, pick
from .scanner import RawGraph

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')


def read(text: Text, network: int | None = None) -> RawGraph:
    source, graphs = text.data.decode(), []
    lists: list[tuple[str, int, dict[str, str]]] = []  # the open ones, with their line and values
    key, line, counted = None, 1, 0
    for match in _TOKEN.finditer(source):
        token = match[0]
        line, counted = line + source.count("\n", counted, match.start()), match.start()
        if token[0] == "#":
            continue
        if token == "]" and lists and key is None:
            name, start, values = lists.pop()
            if [each[0] for each in lists] == ["graph"] and name == "node":
                graphs[-1].add_vertex(
                    start, values.get("id"), values.get("label", values.get("name"))
                )
            elif [each[0] for each in lists] == ["graph"] and name == "edge":
                graphs[-1].links.append((start, values.get("source"), values.get("target")))
        elif key is None and re.fullmatch(r"[A-Za-z_][\w.-]*", token):
            key = token.lower()
        elif key is None or token in ("]", '"'):
            wanted = "a key" if key is None else f"the value of {key}"
            raise text.error_on_line(line, f"expected {wanted}, found {excerpt(token)}")
        elif token == "[":
            graphs += [Declared(text)] if key == "graph" and not lists else []
            lists.append((key, line, {}))
            key = None
        else:
            if lists:
                lists[-1][2].setdefault(key, html.unescape(token.strip('"')))
            key = None
    if lists or key:
        raise text.error_on_line(lists[-1][1] if lists else line, "the file ends too soon")
    return pick(text, graphs, network)

"""Rows that name a vertex and then its neighbours: networkx's and Gephi's lists, and SIF."""

import numpy as np

from ..text import Text
from .edge_list import named
from .scanner import RawGraph
from .table import split_rows


def read(text: Text) -> RawGraph:
    rows = [fields for _, fields in split_rows(text).rows]
    if all(fields[0].endswith(":") for fields in rows):
        rows = [[fields[0][:-1], *fields[1:]] for fields in rows]
    return _graph(text, rows)


def read_sif(text: Text) -> RawGraph:
    """A relation stands second. Names may hold spaces if the file has any tab."""
    separator, rows = "\t" if b"\t" in text.data else None, []
    for offset, line in text.lines():
        fields = [field.strip() for field in line.split(separator) if field.strip()]
        if len(fields) == 2:
            raise text.error(offset, "expected a vertex alone, or a vertex, a relation and others")
        rows.append([fields[0], *fields[2:]])
    return _graph(text, rows)


def _graph(text: Text, rows: list[list[str]]) -> RawGraph:
    rows = [[name for name in fields if name] for fields in rows]
    names = list(dict.fromkeys(name for fields in rows for name in fields))
    index = {name: v for v, name in enumerate(names)}
    pairs = [(index[fields[0]], index[name]) for fields in rows for name in fields[1:]]
    return named(text, np.array(pairs, np.int32).reshape(-1, 2), names)

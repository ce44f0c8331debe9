"""Two-mode lists, whose two columns name different things even where the names are equal."""

from collections.abc import Sequence

import numpy as np

from ..scanner import RawGraph

SIDES = ("left", "right")


def keep_sides_apart(raw: RawGraph, ends: Sequence[str] = ()) -> RawGraph:
    """Give each column its own vertices, those of the first column first.

    `ends` has both fields of each row, if some rows name a vertex without an edge.
    """
    assert raw.labels is not None
    names = [str(label) for label in raw.labels]
    number = {name: v for v, name in enumerate(names)}
    labels: list[str] = []
    columns = []
    for index, side in enumerate(SIDES):
        named = [number[name] for name in ends[index::2] if name in number]
        used = np.unique(np.append(raw.edges[:, index], named).astype(np.int64))
        columns.append(len(labels) + np.searchsorted(used, raw.edges[:, index]))
        labels += [f"{side} {names[v]}" for v in used]
    return RawGraph(len(labels), np.column_stack(columns), labels, raw.columns)

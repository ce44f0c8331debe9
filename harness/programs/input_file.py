"""The file that a program reads. It is written once, outside the measurement."""

import io
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...algorithms.errors import InputError
from ...algorithms.structures.graph import Graph, trusted_graph
from ...datasets.files import FORMATS, WRITABLE, load
from ...datasets.folders import atomic_file
from ...datasets.formats.scanner import write_pairs
from ..subjects.instances import Instance, bad_input, fingerprint, no_directions
from ..subjects.specs import Generated, Source, StoredGraph


def _write_tdp(graph: Graph, stream: BinaryIO) -> None:
    stream.write(f"p tdp {graph.n} {graph.m}\n".encode())
    write_pairs(stream, graph.edges())


def _write_bare_edges(graph: Graph, stream: BinaryIO) -> None:
    """Write the input of PACE's track for fill. A solver would take a header for an edge."""
    write_pairs(stream, graph.edges())


WRITERS: dict[str, Callable[[Graph, Any], None] | None] = {
    **{name: FORMATS[name].write for name in WRITABLE},
    "edges": _write_bare_edges,
    "tdp": _write_tdp,
}
_READ_AS = {"tdp": "pace"}


class InputFile(Instance):
    """A graph is written with vertices from 1. A generator's text or bytes are left as they are."""

    def __init__(self, source: Source, format: str, scratch: Path) -> None:
        super().__init__(source)
        if self.arcs is not None:
            raise no_directions()
        self._format = format
        self._scratch = scratch
        self._made = self.generate() if isinstance(source, Generated) else None
        self._is_text = isinstance(self._made, (str, bytes))
        self.name = "input" + FORMATS[_READ_AS.get(format, format)].suffixes[0]

    @cached_property
    def path(self) -> Path:
        """Where the file is. Every worker of a run looks here, so only the first one writes it."""
        if isinstance(self._source, StoredGraph):
            stem = Path(self._source.path).stem
        else:
            stem = fingerprint([repr(self._source), self.sizes, self.fingerprint])
        path = self._scratch / f"{stem}.as-{self._format}"
        if not path.exists():
            with atomic_file(path) as stream:
                self._write(stream)
        return path

    @property
    def n(self) -> int:
        if isinstance(self._source, Generated):
            # If no size is called n, the first one stands for it.
            return self.sizes.get("n", next(iter(self.sizes.values())))
        return self.graph.n if self._source else 0

    @cached_property
    def checked_graph(self) -> Graph:
        """The graph that answers are checked on."""
        if not self._is_text:
            return self.graph
        format = _READ_AS.get(self._format, self._format)
        try:
            return load(io.BytesIO(self.path.read_bytes()), format).graph
        except InputError as error:
            cause = str(error).replace("<file>", "the generator's text")
            raise bad_input(f"an answer is checked on a graph, but {cause}") from None

    @property
    def names(self) -> dict[str, int] | None:
        """The number of each vertex by its name, if a generator's text has named them."""
        labels = self.checked_graph.labels
        if self._is_text and not isinstance(labels, range):
            return {str(label): v for v, label in enumerate(labels)}
        return None

    @property
    def unshown(self) -> list[int]:
        """The vertices that the file does not mention."""
        # Every other format has a header, which tells the program of isolated vertices.
        if self._format != "edges":
            return []
        return np.flatnonzero(np.diff(self.checked_graph.indptr) == 0).tolist()

    def require_usable(self, is_checked: bool) -> None:
        """Refuse a generator's input that cannot be written, or that the check cannot use."""
        if not self._is_text or is_checked:
            _ = self.checked_graph

    def _write(self, stream: BinaryIO) -> None:
        if isinstance(self._made, (str, bytes)):
            stream.write(self._made.encode() if isinstance(self._made, str) else self._made)
        elif self._source is not None:
            graph = self.graph
            write = WRITERS[self._format]
            assert write
            write(trusted_graph(graph.indptr, graph.indices, range(1, graph.n + 1)), stream)

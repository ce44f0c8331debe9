"""A study's graphs, each built once and saved where workers can load it."""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from ... import algorithms
from ...algorithms.errors import InputError, TooLargeError
from ...datasets.catalog import Network, find_network
from ...datasets.families import directed_arcs, generate
from ...datasets.fetcher import Fetcher, NotAvailable
from ...datasets.files import load
from ..failures import CellFailure
from ..model.experiment import Cell
from ..model.graph_spec import NO_INPUT, GraphSpec
from ..model.sizes import SMALLEST_REQUIRED
from .specs import Generated, Source, StoredGraph

# The sizes of warm-up graphs, in vertices.
_TINY_WARM_UP = 3  # below the smallest automatic size
_USUAL_WARM_UP = 9  # quick even where the cost is exponential
_LARGEST_WARM_UP = SMALLEST_REQUIRED - 1  # just below the sizes that a subject may not refuse


@dataclass(frozen=True)
class GraphFile:
    path: Path
    hash: str
    n: int
    m: int
    self_loops: int
    is_directed: bool  # m then counts its arcs


class GraphFiles:
    def __init__(
        self, folder: Path, locate: Callable[[GraphSpec], Path], warn: Callable[[str], None]
    ) -> None:
        self.folder = folder
        self.locate = locate
        self._warn = warn
        self._known: dict[str, GraphFile | CellFailure] = {}
        folder.mkdir(parents=True, exist_ok=True)

    def get(self, spec: GraphSpec) -> GraphFile:
        """Build a graph once. An absent one raises CellFailure, and a bad one InputError."""
        if spec.key not in self._known:
            try:
                self._known[spec.key] = self._build(spec)
            except CellFailure as failure:
                self._known[spec.key] = failure
            except TooLargeError as error:
                self._known[spec.key] = CellFailure("memory", str(error))
        found = self._known[spec.key]
        if isinstance(found, CellFailure):
            raise found
        return found

    def source(self, spec: GraphSpec) -> Source:
        """Describe the input for a worker."""
        if spec == NO_INPUT:
            return None
        if not spec.generator:
            file = self.get(spec)
            return StoredGraph(str(file.path), file.is_directed)
        n = spec.n or 0
        sizes = {name: n if fixed is None else fixed for name, fixed in spec.sizes.items()}
        return Generated(spec.generator, sizes or {"n": n}, spec.seed)

    def warm_up_sources(self, cell: Cell, keeps_unused: bool) -> list[Source]:
        """Make small inputs like the cell's. The second is for a subject that refuses the first.

        With `keeps_unused`, a call on them must leave the cell's own first call still to be made.
        """
        if cell.graph == NO_INPUT:
            # None is a warm-up without input. That is the real call.
            # A benchmark's set-up may be slow, and opening it makes that call anyway.
            return [] if keeps_unused or cell.subject.target.suite_module else [None]
        spec = cell.graph
        if not spec.family:
            # A file cannot be shrunk. An interval graph suits every built-in subject.
            spec = GraphSpec(name="", series="", family="interval")
        try:
            return [self.source(spec.resized(n)) for n in _warm_up_sizes(cell, keeps_unused) if n]
        except InputError:
            return []

    def _build(self, spec: GraphSpec) -> GraphFile:
        path = self.folder / f"graph-{len(self._known)}.npz"
        self_loops = 0
        arcs = None
        if spec.family:
            graph = generate(spec.family, spec.n or 0, seed=spec.seed, **spec.parameters)
            arcs = directed_arcs(spec.family, spec.n or 0, spec.seed)
        else:
            source = self.locate(spec)
            reading = load(source, header=spec.header, columns=spec.columns, two_mode=spec.two_mode)
            graph = reading.graph
            self_loops = reading.loops
            if not spec.network:  # the oddities of the catalogue's files are known
                for notice in reading.notices:
                    self._warn(notice)
            if reading.format == "pajek" and source.suffix == ".net" and not spec.fill:
                shutil.copyfile(source, path.with_suffix(".net"))  # readers are timed on this
        if spec.fill:
            graph = algorithms.complete(graph, getattr(algorithms, spec.fill)(graph))
        arrays: dict[str, Any] = {"indptr": graph.indptr, "indices": graph.indices}
        m = graph.m
        if arcs is not None:
            arrays["arcs"] = arcs
            m = len(arcs)
        np.savez(path, **arrays)
        digest = hashlib.sha256()
        for array in arrays.values():
            digest.update(array.data)
        return GraphFile(path, digest.hexdigest()[:16], graph.n, m, self_loops, arcs is not None)


def _warm_up_sizes(cell: Cell, keeps_unused: bool) -> list[int]:
    """Choose the sizes of the warm-up graphs. A second is for a subject that refuses the first.

    They are tiny, since the cost may explode. A subject may remember the work, so before a first
    call it gets a size below all that are measured.
    """
    if cell.experiment.has_automatic_sizes:
        if keeps_unused:
            return [_TINY_WARM_UP]
        return [_USUAL_WARM_UP, _LARGEST_WARM_UP]
    # A file's size is not known yet. This stand-in leads to the tiny warm-up.
    unknown = 2 * _TINY_WARM_UP
    smallest_measured = min(graph.n or unknown for graph in cell.experiment.graphs)
    if keeps_unused:
        return [min(smallest_measured // 2, _USUAL_WARM_UP)]
    return [min(max(smallest_measured, _USUAL_WARM_UP), _LARGEST_WARM_UP)]


def file_locator(fetcher: Fetcher) -> Callable[[GraphSpec], Path]:
    def locate(spec: GraphSpec) -> Path:
        if spec.file:
            if not Path(spec.file).is_file():
                raise InputError(f"{spec.file}: no such file")
            return Path(spec.file)
        if spec.network:
            network = find_network(spec.network)
            way = f"put {network.file} in"
            if network.url:
                way = f"run “chordalbench fetch {network.name}” online, or {way}"
        else:
            name = Path(urlsplit(spec.url or "").path).name.lstrip(".")[-100:] or "graph"
            network = Network(name, spec.url or "", spec.sha256)
            way = f"put {network.url} as {name} in"
        try:
            return fetcher.fetch(network)
        except NotAvailable as reason:
            cause = "network" if spec.network and network.url else "download"
            raise CellFailure("unavailable", f"{reason}; {way} the --data folder", cause) from None

    return locate

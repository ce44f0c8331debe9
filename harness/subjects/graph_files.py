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
from ...datasets.families import generate
from ...datasets.fetcher import Fetcher, NotAvailable
from ...datasets.files import load
from ...datasets.folders import atomic_file
from ..failures import CellFailure
from ..model.experiment import Cell
from ..model.graph_spec import NO_INPUT, GraphSpec
from ..model.sizes import SMALLEST_REQUIRED, are_automatic


@dataclass(frozen=True)
class GraphFile:
    path: Path
    hash: str
    n: int
    m: int
    self_loops: int


class GraphFiles:
    def __init__(
        self, folder: Path, locate: Callable[[GraphSpec], Path], warn: Callable[[str], None]
    ) -> None:
        self.folder, self.locate, self._warn = folder, locate, warn
        self._known: dict[str, GraphFile | CellFailure] = {}
        folder.mkdir(parents=True, exist_ok=True)

    def get(self, spec: GraphSpec) -> GraphFile:
        """Raises CellFailure for a graph that cannot be had, and InputError for a bad one."""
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

    def source(self, spec: GraphSpec) -> str | dict[str, Any] | None:
        """What a worker makes the input from."""
        if spec == NO_INPUT:
            return None
        if spec.generator:
            sizes = {name: spec.n if size is None else size for name, size in spec.sizes.items()}
            return {"target": spec.generator, "sizes": sizes or {"n": spec.n}, "seed": spec.seed}
        return str(self.get(spec).path)

    def warm_up_sources(self, cell: Cell, is_cold: bool) -> list[Any]:
        """Small inputs like the cell's. A later one is for a subject that refuses the earlier.

        A subject that is measured cold may remember the work, so its input is the smallest of all.
        """
        if cell.graph == NO_INPUT:
            return [] if is_cold else [None]
        taken = [graph.n for graph in cell.experiment.graphs]
        least = min(n or 6 for n in taken)
        if are_automatic(taken):  # the cost may explode
            sizes = [3] if is_cold else [9, SMALLEST_REQUIRED - 1]
        else:
            sizes = [min(least // 2, 9)] if is_cold else [min(max(least, 9), SMALLEST_REQUIRED - 1)]
        spec = cell.graph
        like = spec if spec.family else GraphSpec(name="", series="", family="interval")
        try:
            return [self.source(like.resized(n)) for n in sizes if n]
        except InputError:
            return []

    def _build(self, spec: GraphSpec) -> GraphFile:
        path = self.folder / f"graph-{len(self._known)}.npz"
        self_loops = 0
        if spec.family:
            graph = generate(spec.family, spec.n or 0, seed=spec.seed, **spec.parameters)
        else:
            reading = load(source := self.locate(spec), header=spec.header, columns=spec.columns)
            graph, self_loops = reading.graph, reading.loops
            for notice in reading.notices if not spec.network else ():
                self._warn(notice)
            if reading.format == "pajek" and source.suffix == ".net" and not spec.fill:
                shutil.copyfile(
                    source, path.with_suffix(".net")
                )  # readers are timed on the original
        if spec.fill:
            graph = algorithms.complete(graph, getattr(algorithms, spec.fill)(graph))
        with atomic_file(path) as stream:
            np.savez(stream, indptr=graph.indptr, indices=graph.indices)
        digest = hashlib.sha256(graph.indptr.data)
        digest.update(graph.indices.data)
        return GraphFile(path, digest.hexdigest()[:16], graph.n, graph.m, self_loops)


def file_locator(fetcher: Fetcher) -> Callable[[GraphSpec], Path]:
    def locate(spec: GraphSpec) -> Path:
        if spec.file:
            if not Path(spec.file).is_file():
                raise InputError(f"{spec.file}: no such file")
            return Path(spec.file)
        if spec.network:
            network = find_network(spec.network)
            way = f"run “chordalbench fetch {network.name}” online, or put {network.file} in"
            way = way if network.url else f"put {network.file} in"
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

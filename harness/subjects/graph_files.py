"""A study's graphs, each built once and saved where workers can load it."""

import hashlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

from ... import algorithms
from ...algorithms.errors import InputError, TooLargeError
from ...datasets.catalog import Network, find_network
from ...datasets.families import generate
from ...datasets.fetcher import Fetcher, NotAvailable
from ...datasets.files import load
from ...datasets.folders import atomic_file
from ..model.study import GraphSpec
from ..worker.client import CellFailure


@dataclass(frozen=True)
class Shelved:
    path: Path
    hash: str
    n: int
    m: int


class Shelf:
    def __init__(
        self, folder: Path, locate: Callable[[GraphSpec], Path], warn: Callable[[str], None]
    ) -> None:
        self.folder, self.locate, self._warn = folder, locate, warn
        self._known: dict[str, Shelved | CellFailure] = {}
        folder.mkdir(parents=True, exist_ok=True)

    def get(self, spec: GraphSpec) -> Shelved:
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

    def _build(self, spec: GraphSpec) -> Shelved:
        path = self.folder / f"graph-{len(self._known)}.npz"
        if spec.family:
            graph = generate(spec.family, spec.n or 0, seed=spec.seed, **spec.parameters)
        else:
            reading = load(source := self.locate(spec))
            graph = reading.graph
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
        return Shelved(path, digest.hexdigest()[:16], graph.n, graph.m)


def file_locator(fetcher: Fetcher) -> Callable[[GraphSpec], Path]:
    def locate(spec: GraphSpec) -> Path:
        if spec.file:
            if not Path(spec.file).is_file():
                raise InputError(f"{spec.file}: no such file")
            return Path(spec.file)
        if spec.network:
            network = find_network(spec.network)
            way = f"run `chordalbench fetch {network.name}` online, or put {network.file} in"
        else:
            name = Path(urlsplit(spec.url or "").path).name.lstrip(".")[-100:] or "graph"
            network = Network(name, spec.url or "", spec.sha256)
            way = f"put {network.url} as {name} in"
        try:
            return fetcher.fetch(network)
        except NotAvailable as reason:
            raise CellFailure("unavailable", f"{reason}; {way} the --data folder") from None

    return locate

"""What a program's run leaves by itself, for the call of a function: a log, a peak and files."""

import contextlib
import ctypes
import io
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...algorithms.structures.graph import Graph, trusted_graph
from ...datasets.files import FORMATS
from ..checks.orders import Decomposition, plain_answer
from .evidence import Content


@contextlib.contextmanager
def logging_to(path: str) -> Iterator[None]:
    """Send all that this process prints to a file, native code's output too."""
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    try:
        with open(path, "wb") as log:
            for descriptor in saved:
                os.dup2(log.fileno(), descriptor)
        yield
    finally:
        for stream in (sys.stdout, sys.stderr):
            with contextlib.suppress(Exception):  # the subject may have closed or replaced it
                stream.flush()
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)


class AddedPeak:
    """The most bytes by which a block has raised the resident size. Only Linux tells."""

    def __enter__(self) -> "AddedPeak":
        self.bytes: int | None = None
        self._before: int | None = None
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)  # or the block would reuse what others have freed
            Path("/proc/self/clear_refs").write_text("5")  # this resets the peak
            self._before = _resident_peak()
        return self

    def __exit__(self, *_: object) -> None:
        if self._before is not None:
            self.bytes = max(_resident_peak() - self._before, 0)


def _resident_peak() -> int:
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) * 1024


def graph_content(graph: Graph) -> Content:
    stream = io.BytesIO()
    write = FORMATS["pace"].write
    assert write
    write(trusted_graph(graph.indptr, graph.indices, range(1, graph.n + 1)), stream)
    return Content(".gr", stream.getvalue())


def answer_content(graph: Graph, answer: Any) -> Content:
    """Write an order or a decomposition as a program would, with vertices from 1."""
    try:
        plain = plain_answer(graph, answer)
        if isinstance(plain, Decomposition):
            return Content(".td", _decomposition_text(graph, plain).encode())
        return Content(".order", "".join(f"{vertex + 1}\n" for vertex in plain).encode())
    except (AttributeError, TypeError, ValueError, LookupError):  # it is neither
        return Content(".txt", repr(answer).encode(errors="replace"))


def _decomposition_text(graph: Graph, tree: Decomposition) -> str:
    largest = max(map(len, tree.bags), default=0)
    lines = [f"s td {len(tree.bags)} {largest} {graph.n}"]
    for number, bag in enumerate(tree.bags, 1):
        lines.append(" ".join(["b", str(number), *(str(vertex + 1) for vertex in sorted(bag))]))
    lines += [f"{one + 1} {other + 1}" for one, other in tree.links]
    return "\n".join(lines) + "\n"

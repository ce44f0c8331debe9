"""Which source files a call runs."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from types import FrameType
from typing import Any

from .children import ChildWatch


@dataclass
class FilesRun:
    files: list[str] = field(default_factory=list)
    is_whole: bool = True  # no Python ran where the tracer cannot see it

    def add(self, other: "FilesRun") -> None:
        self.files = sorted({*self.files, *other.files})
        self.is_whole = self.is_whole and other.is_whole


@contextlib.contextmanager
def tracing_files(found: FilesRun) -> Iterator[None]:
    """Add to `found` the files of the functions that the block calls. An import does not count."""
    files = set()
    is_importing = False

    def in_import(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal is_importing
        if event == "return":
            is_importing = False
        return in_import

    def on_call(frame: FrameType, event: str, argument: Any) -> Any:
        nonlocal is_importing
        if is_importing:
            return None
        file = frame.f_code.co_filename
        if file.startswith("<frozen importlib"):
            is_importing = True
            return in_import
        files.add(file)
        return None

    with ChildWatch() as children:
        sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(None)
    runs_elsewhere = threading.active_count() > 1 or children.has_seen_any or "numba" in sys.modules
    found.add(FilesRun(list(files), is_whole=not runs_elsewhere))

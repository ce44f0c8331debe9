"""The import statements that a call runs, so that another process can run them without the call."""

import builtins
import contextlib
import importlib.util
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass
class Statement:
    module: str
    names: list[str]  # those after `from module import`
    importer: str  # the module that it stands in
    file: str
    line: int
    function: str

    def run(self) -> None:
        """Import as it did. A failure is the subject's to handle, as with an optional package."""
        with contextlib.suppress(Exception):
            __import__(self.module, fromlist=self.names)


@contextlib.contextmanager
def recording_imports() -> Iterator[dict[tuple[str, str, int], Statement]]:
    """Record each of the block's statements once, even those whose module is loaded already."""
    found: dict[tuple[str, str, int], Statement] = {}
    original = builtins.__import__
    depth = 0

    def record(
        name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        nonlocal depth
        # Native code passes a list. An import that another one causes will follow by itself.
        if globals and not isinstance(fromlist, list) and not depth:
            frame = sys._getframe(1)
            place = (frame.f_code.co_filename, frame.f_lineno)
            module = importlib.util.resolve_name("." * level + name, globals.get("__package__"))
            importer = globals.get("__name__", "")
            names: list[str] = list(fromlist or ())
            found[module, *place] = Statement(module, names, importer, *place, frame.f_code.co_name)
        depth += 1
        try:
            return original(name, globals, locals, fromlist, level)
        finally:
            depth -= 1

    builtins.__import__ = record
    try:
        yield found
    finally:
        builtins.__import__ = original

"""Where compiled kernels are kept, so that none can go stale.

Numba notices a change to a kernel's own file only, so each module's folder is named after every
file that it imports as well.
"""

import contextlib
import functools
import hashlib
import os
import re
import sys
from pathlib import Path
from typing import Any

from .counting import IS_COUNTING

# The dots, the module and the names of a relative import. Parsing each file would be too slow.
_RELATIVE_IMPORT = re.compile(
    r"^[ \t]*from +(\.+)([\w.]*) +import\b *(\([^)]*\)|(?:.*\\\n)*.*)", re.MULTILINE
)


def cache_folder(function: Any) -> str:
    """Find a kernel's folder, or "" if none can be written. Each process then compiles anew."""
    return _folder_of_module(function.__module__, function.__code__.co_filename)


@functools.cache
def is_cached(function: Any) -> bool:
    """Tell whether a kernel's machine code is stored, without loading Numba. It looks only once."""
    folder = cache_folder(function)
    major, minor = sys.version_info[:2]
    # The index file that Numba writes for a kernel under this Python.
    index = f"*/*.{function.__name__}-*.py{major}{minor}*.nbi"
    return bool(folder) and any(Path(folder).glob(index))


@functools.cache
def _folder_of_module(module: str, filename: str) -> str:
    """Make a folder that is named after a module's code, in the first place that can be written."""
    source = Path(filename)
    digest = hashlib.sha256(f"{module} {IS_COUNTING}".encode())
    for path in sorted(_with_imports(source)):
        digest.update(path.read_bytes())
    roots = [
        os.environ.get("NUMBA_CACHE_DIR"),
        source.parent / "__pycache__",
        Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "numba"),
    ]
    for root in filter(None, roots):
        folder = Path(root, "kernels", f"{source.stem}-{digest.hexdigest()[:16]}")
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return str(folder)
    return ""


def _with_imports(source: Path) -> set[Path]:
    found = {source}
    waiting = [source]
    while waiting:
        fresh = _direct_imports(waiting.pop()) - found
        found |= fresh
        waiting += fresh
    return found


@functools.cache
def _direct_imports(source: Path) -> frozenset[Path]:
    text = re.sub("#.*", "", source.read_text("utf-8"))
    stems = []
    for dots, module, names in _RELATIVE_IMPORT.findall(text):
        stem = source.parents[len(dots) - 1].joinpath(*module.split("."))
        stems.append(stem)
        if stem.is_dir():  # then the names may be modules too
            stems += [stem / name for name in re.findall(r"\w+", names)]
    paths = (path for stem in stems for path in (stem.with_suffix(".py"), stem / "__init__.py"))
    return frozenset(path for path in paths if path.is_file())

"""Imports for a pytest suite that lies in the working tree, while a version is under test.

pytest puts folders of the working tree on the path. Only the suite and the conftest.py files above
it may come from there. Any other module is taken from the same place in the version's checkout.
"""

import importlib.machinery
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..subjects.loading import package_root

_LOADERS = [
    (importlib.machinery.ExtensionFileLoader, importlib.machinery.EXTENSION_SUFFIXES),
    (importlib.machinery.SourceFileLoader, importlib.machinery.SOURCE_SUFFIXES),
]


def find_suite_first(suite: Path, top: Path | None) -> None:
    """Import the suite's package from where it is, even if a version has one of that name."""
    roots = [package_root(suite / "__init__.py")]
    if top and suite.is_relative_to(top):
        roots.append(top)
    names = {".".join(suite.relative_to(root).parts) for root in roots}

    class SuiteFinder:
        def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
            if name in names:
                return _spec_in(suite.parent, name)
            if name.startswith(tuple(f"{each}." for each in names)):
                return importlib.machinery.PathFinder.find_spec(name, path)
            return None

    sys.meta_path.insert(0, SuiteFinder())


def redirect(top: Path, checkout: Path, suite: Path, is_hidden: Callable[[str], bool]) -> None:
    """Let each hidden folder under `top` stand for its counterpart in the checkout."""

    class FolderFinder:
        def __init__(self, entry: str) -> None:
            if not is_hidden(entry):
                raise ImportError  # the usual finder takes it
            self._folder = Path(entry).resolve()

        def find_spec(self, name: str, target: Any = None) -> Any:
            last = name.rpartition(".")[2]
            if last == "conftest":
                return _spec_in(self._folder, name)
            own = _spec_in(checkout / self._folder.relative_to(top), name)
            if not suite.is_relative_to(self._folder / last):
                return own
            # This package leads to the suite, which the version need not have.
            spec = own or _spec_in(self._folder, name)
            if spec and spec.submodule_search_locations:
                spec.submodule_search_locations = [str(self._folder / last)]
            return spec

    sys.path_hooks.insert(0, FolderFinder)
    sys.path_importer_cache.clear()
    sys.path.append(str(top))  # as `python -m pytest` would have it


def _spec_in(folder: Path, name: str) -> importlib.machinery.ModuleSpec | None:
    return importlib.machinery.FileFinder(str(folder), *_LOADERS).find_spec(name)

"""Keeping imports to a version's own code. A copy runs alone in each version's environment."""

import importlib.machinery
import os
import sys
from collections.abc import Callable, Collection, Iterable
from typing import Any

_STANDARD = (
    importlib.machinery.BuiltinImporter,
    importlib.machinery.FrozenImporter,
    importlib.machinery.PathFinder,
)


def lies_in(path: str, folders: Iterable[str]) -> bool:
    return (os.path.realpath(path) + os.sep).startswith(tuple(each + os.sep for each in folders))


def belongs_to(module: str, packages: Collection[str]) -> bool:
    """Tell whether a module is one of the packages, or lies in one at any depth."""
    parts = module.split(".")
    return any(".".join(parts[:depth]) in packages for depth in range(1, len(parts) + 1))


def prefer_build(packages: list[str], site_packages: str, version_folder: str) -> None:
    """Import a package's built copy first, and from its sources only what the build left out."""

    class BuildFinder:
        def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
            if not belongs_to(name, packages):
                return None
            parent = name.rpartition(".")[0]
            sources = [each for each in sys.path if lies_in(each, [version_folder])]
            folders = [
                os.path.join(root, *name.split(".")[:-1]) for root in [site_packages, *sources]
            ]
            if belongs_to(parent, packages):
                # The parent was found in this way too, and may have extended its own path.
                folders = [*path, *folders]
            return importlib.machinery.PathFinder.find_spec(name, folders)

    # No file is hidden, but other import hooks must not be asked for these packages.
    restrain_hooks(packages, version_folder, lambda file: False)
    sys.meta_path.insert(0, BuildFinder())


def hide(hidden: list[str], visible: list[str], packages: list[str], version_folder: str) -> None:
    """Keep every import from finding a file under `hidden`, unless it is under `visible` too.

    That includes the import hook of an editable install.
    """

    def is_hidden(path: str) -> bool:
        return lies_in(path, hidden) and not lies_in(path, visible)

    sys.path[:] = [path for path in sys.path if not (os.path.isabs(path) and is_hidden(path))]
    restrain_hooks(packages, version_folder, is_hidden)


def restrain_hooks(
    packages: list[str], version_folder: str, is_hidden: Callable[[str], bool]
) -> None:
    """Keep the import hooks of the surrounding environment from finding hidden files.

    They are not even asked for the version's own packages, since some hooks answer by building
    in the working tree.
    """
    own = set(packages)

    class Restrained:
        def __init__(self, finder: Any) -> None:
            self._finder = finder
            file = getattr(sys.modules.get(finder.__module__), "__file__", None)
            self._is_foreign = not (file and lies_in(file, [version_folder]))

        def __getattr__(self, name: str) -> Any:
            return getattr(self._finder, name)

        def find_spec(self, name: str, *arguments: Any) -> Any:
            if self._is_foreign and belongs_to(name, own):
                return None
            spec = self._finder.find_spec(name, *arguments)
            return None if spec and spec.has_location and is_hidden(spec.origin) else spec

    sys.meta_path[:] = [each if each in _STANDARD else Restrained(each) for each in sys.meta_path]

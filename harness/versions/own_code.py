"""The proof that a side ran its own code, and no other copy of it."""

import functools
import importlib.metadata
import os
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from packaging.utils import canonicalize_name

from ...algorithms.errors import InputError
from ..worker.import_guard import belongs_to, lies_in
from .builds import Version
from .contents import digests


class OwnCode:
    def __init__(
        self,
        version: Version,
        others: Sequence[Version],
        hidden: Sequence[str],
        visible: Sequence[str],
        shared: Sequence[str],
    ) -> None:
        """Note where a version's code lies.

        `shared` has the folders of scripts that all versions run.
        """
        self._version = version
        self._others = others
        # Nothing may be loaded from `hidden`, the working tree, except from under `visible`.
        self._hidden = hidden
        self._visible = visible
        self._shared = shared
        self._installed = set(version.contents.installed)
        self._libraries = version.contents.libraries
        self._verified: set[str] = set()
        self._own_paths: dict[str, str | None] = {}

    @cached_property
    def modules(self) -> set[str]:
        """The modules that the repository could supply, in any of the versions."""
        found = set()
        for contents in (version.contents for version in (self._version, *self._others)):
            found |= contents.built_modules | set(contents.modules)
            # An example or a fixture may have a module with the name of an installed package. It
            # counts only if no package from outside the repository provides that name.
            for module in set(contents.other_modules) - found:
                if _installed_providers().get(module, set()) <= set(contents.names):
                    found.add(module)
        return found - set(sys.stdlib_module_names)

    def verify(self, loaded: dict[str, str]) -> list[str]:
        """List the version's own files among those loaded. Raises if another copy stood in."""
        for file, module in loaded.items():
            if file not in self._verified:
                self._refuse_foreign(file, module)
                self._verified.add(file)
        return [path for file in loaded if (path := self.own_path(file))]

    def own_path(self, file: str) -> str | None:
        """Name a file as the repository or release does. Another's file gives None."""
        if file not in self._own_paths:
            self._own_paths[file] = self._find_own_path(file)
        return self._own_paths[file]

    def _find_own_path(self, file: str) -> str | None:
        version = self._version
        path = Path(file)
        if version.source and path.is_relative_to(version.source):
            return str(path.relative_to(version.source))
        if version.python and path.parent == version.python.parent:  # a command that it installed
            return path.name
        if not (version.site_packages and path.is_relative_to(version.site_packages)):
            return None
        installed = path.relative_to(version.site_packages)
        if str(installed) not in self._installed:
            return None
        # A build may put a folder anywhere, so the source is found by content, then by path.
        copies = self._files_by_name.get(path.name, [])
        digest = digests(version.site_packages, [str(installed)]).get(str(installed))

        def has_same_content(copy: Path) -> bool:
            return version.contents.files[str(copy)] == digest

        def likeness(copy: Path) -> tuple[bool, int, int]:
            return has_same_content(copy), _shared_ending(copy, installed), -len(copy.parts)

        if copies:
            best = max(copies, key=likeness)
            if has_same_content(best) or _shared_ending(best, installed) == len(installed.parts):
                return str(best)
        return str(installed)  # the build made it

    @cached_property
    def _files_by_name(self) -> dict[str, list[Path]]:
        found: dict[str, list[Path]] = {}
        for path in map(Path, self._version.contents.files):
            found.setdefault(path.name, []).append(path)
        return found

    def _refuse_foreign(self, file: str, module: str) -> None:
        label = self._version.label
        # A native library has no module.
        name = module or os.path.basename(file)
        how = "imported" if module else "loaded"
        if lies_in(file, [str(self._version.folder), *self._shared]):
            return
        if lies_in(file, [str(other.folder) for other in self._others]):
            raise InputError(f"{label} {how} {name} from the other version: {file}")
        if lies_in(file, self._hidden) and not lies_in(file, self._visible):
            raise InputError(
                f"{label} {how} {name} from your working tree ({file}), so the figures "
                "would not be its own; remove the hard-coded path that leads there"
            )
        has_own_copy = belongs_to(module, self.modules) if module else name in self._libraries
        if has_own_copy:
            raise InputError(
                f"{label} has its own {name}, but {how} {file}; "
                "make the repository's copy a dependency, or uninstall the other"
            )


def _shared_ending(one: Path, other: Path) -> int:
    """Count the last parts that two paths have in common."""
    count = 0
    for ours, theirs in zip(reversed(one.parts), reversed(other.parts), strict=False):
        if ours != theirs:
            break
        count += 1
    return count


@functools.cache
def _installed_providers() -> dict[str, set[str]]:
    found = importlib.metadata.packages_distributions()
    return {module: set(map(canonicalize_name, filter(None, found[module]))) for module in found}

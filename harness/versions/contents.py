"""What a version holds: its files, and the modules and libraries that only it may supply."""

import hashlib
import importlib.metadata
import os
import re
from collections.abc import Iterable
from pathlib import Path

from ..model.attempt import UnmetPins
from ..model.base import Model
from .projects import module_names


class Contents(Model):
    files: dict[str, str] = {}  # the digest of each, before the build, by its path in the checkout
    installed: list[str] = []  # the files that its build installed, under site-packages
    built_libraries: list[str] = []  # in the checkout, after the user's own build
    is_package: bool = False  # the project at its top was built, and is no mere set of scripts
    modules: list[str] = []  # at its top, and in the projects that were chosen
    other_modules: list[str] = []  # those of all its projects, chosen or not
    names: list[str] = []  # the names of all its projects
    dependencies: dict[str, str] = {}  # the release of each, whether installed or borrowed
    unmet_pins: UnmetPins | None = None

    @property
    def built_modules(self) -> set[str]:
        return module_names(map(Path, self.installed))

    @property
    def libraries(self) -> set[str]:
        files = (*self.files, *self.installed, *self.built_libraries)
        return {Path(file).name for file in files if is_library(file)}

    def changed_since(self, old: "Contents") -> list[str]:
        """List the files that are new, or differ from those of `old`."""
        return sorted(file for file, digest in self.files.items() if old.files.get(file) != digest)


def is_library(file: str) -> bool:
    return bool(re.search(r"\.(so(\.\d+)*|dylib)$", file))


def digests(folder: Path, files: Iterable[str]) -> dict[str, str]:
    found = {}
    for file in files:
        if (path := folder / file).is_file():
            with path.open("rb") as stream:
                found[file] = hashlib.file_digest(stream, "sha256").hexdigest()[:16]
    return found


def files_under(folder: Path) -> list[str]:
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != ".git"]
        found += [os.path.relpath(f"{parent}/{name}", folder) for name in names]
    return found


def installed_files(distributions: Iterable[importlib.metadata.Distribution]) -> list[str]:
    """List the files of these distributions, without metadata, scripts and bytecode."""
    return [
        str(file)
        for distribution in distributions
        for file in distribution.files or ()
        # A script's path starts with "..".
        if not file.parts[0].endswith((".dist-info", "..")) and file.suffix != ".pyc"
    ]

"""A built version as one side of a measurement: where it runs, and whose files it takes."""

import linecache
import os
import re
import shutil
import sys
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, Literal

from ..calls.files_run import FilesRun
from ..model.experiment import Cell
from ..model.readings import Line, source_text
from ..programs.binaries import code_digest, is_binary
from ..schedule.side import Side
from ..subjects.loading import file_of, package_root
from ..subjects.sources import local_sources
from ..worker.client import Runtime
from ..worker.import_guard import lies_in
from .builds import Version, site_folders
from .contents import files_under, is_library
from .own_code import OwnCode
from .repository import Repository


class VersionSide(Side):
    def __init__(
        self,
        name: Literal["", "old", "new"],
        version: Version,
        others: Sequence[Version],
        repository: Repository | None,
        scratch: Path,
        changed: Collection[str] = (),
        suite: Sequence[str] = (),
    ) -> None:
        """Make a side of a version. It records which of the files in `changed` were run.

        `suite` has the folders and files that every version takes from where they are.
        """
        self._changed = set(changed)
        self.version = version
        self._repository = repository
        self._scratch = scratch.resolve()
        self._others = [other for other in others if other.folder != version.folder]
        self._moved: dict[tuple[str, bool], str] = {}
        self.has_run = False
        self.has_run_own_code = False
        hidden = (str(repository.top),) if repository else ()
        # Our own environment and interpreter may lie inside the working tree.
        ours = map(os.path.realpath, [*site_folders(), sys.prefix, sys.base_prefix])
        visible = [path for path in ours if not any(lies_in(top, [path]) for top in hidden)]
        shared = [str(self._scratch), *suite]
        visible += [str(version.folder), *shared]
        self._visible = tuple(visible)
        self._own_code = OwnCode(version, self._others, hidden, visible, shared)
        guard = {"hidden": hidden, "visible": visible, "packages": sorted(self._own_code.modules)}
        super().__init__(self._runtime(guard | {"version_folder": str(version.folder)}), name)
        self.folder = version.folder
        self.suite = suite
        self.traces_files = bool(changed)
        self.dependencies = version.contents.dependencies
        self.unmet_pins = version.contents.unmet_pins

    def missing_library(self, cell: Cell) -> str | None:
        """Name a missing library, but not for a release, which may be that very library."""
        return super().missing_library(cell) if self._repository else None

    def relocate(self, cell: Cell) -> Cell:
        def move(address: str) -> str:
            file = file_of(address)
            if not file:
                return address
            # Both versions must get the same input, so they share a generator, unless it is in
            # the file of the subject. A target lists the subject first, and then any set-up.
            subject_files = map(file_of, cell.subject.target.functions[:1])
            is_shared = address == cell.graph.generator and file not in subject_files
            if (address, is_shared) not in self._moved:
                self._moved[address, is_shared] = self._move(address, file, is_shared)
            return self._moved[address, is_shared]

        if self._repository and self.version.source:
            top = str(self._repository.top)
            cell = cell.with_paths_moved(top, str(self.version.source), kept=self._visible)
        return cell.with_functions_moved(move)

    def predates(self, cell: Cell) -> bool:
        definition = cell.subject.target.definition
        source = self.version.source
        if not (self.name == "old" and definition and source and self._repository):
            return False
        file, names = definition
        top = self._repository.top
        if not (file.is_relative_to(top) and file.is_file()):
            return False
        own = source / file.relative_to(top)
        if not own.is_file():
            # Without the folder it is not known what this version's benchmarks were.
            return own.parent.is_dir()
        added = _words_in(file) - _words_in(own)
        return not added.isdisjoint(names)

    def verify(self, loaded: dict[str, str]) -> None:
        self.has_run = True
        if self._own_code.verify(loaded):
            self.has_run_own_code = True

    def files_used(self, loaded: dict[str, str], run: FilesRun | None) -> dict[str, str]:
        if not self._changed:
            return {}
        run = run or FilesRun(is_whole=False)
        ran = set(map(self._own_code.own_path, run.files))
        files = {}
        for path in self._own_code.verify(loaded):
            if is_library(path):
                files[path] = "loaded" if path in self._changed else "library"
                # A module may be compiled from a source of the same name, as mypyc and Cython do.
                source = str(Path(path).with_name(Path(path).name.partition(".")[0] + ".py"))
                if source in self._changed:
                    files[source] = "loaded"
            elif path in self._changed and path in ran:
                files[path] = "ran"
            elif path in self._changed:  # only a whole trace shows that it did not run
                files[path] = "imported" if run.is_whole else "loaded"
        return files

    def binaries_used(self, loaded: dict[str, str]) -> dict[str, str]:
        """Digest the version's loaded binaries.

        A folder, such as a class path, stands for all in it.
        """
        paths = [Path(file) for file in loaded if self._own_code.own_path(file)]
        paths += [path / name for path in paths if path.is_dir() for name in files_under(path)]
        return {
            self.short_path(str(path)): code_digest(path, self.version.folder)
            for path in paths
            if not path.is_symlink() and is_binary(path)
        }

    def short_path(self, file: str) -> str:
        top = self._repository and self._repository.top
        for root in filter(None, (self._scratch / "scripts", self.version.site_packages, top)):
            if Path(file).is_relative_to(root):
                return self._own_code.own_path(file) or str(Path(file).relative_to(root))
        return self._own_code.own_path(file) or file

    def is_edited(self, line: Line) -> bool:
        path = self._own_code.own_path(line.file)
        if not (path and line.source):
            return False
        for other in self._others:
            folder = other.source or other.site_packages
            texts = linecache.getlines(str(folder / path)) if folder else []
            if all(source_text(text) != line.source for text in texts):
                return True
        return False

    def _runtime(self, guard: dict[str, Any]) -> Runtime:
        version = self.version
        here = Path.cwd()
        folders = [here]
        if version.source and self._repository:
            here, folders = self._place_in_checkout(version.source, self._repository.top)
        environment = {"PYTHONPATH": ""}
        if version.python:  # so that `python`, or a command that it installs, is the version's own
            environment["PATH"] = os.pathsep.join([str(version.python.parent), *os.get_exec_path()])
        return Runtime(
            python=str(version.python or sys.executable),
            search_path=tuple(map(str, folders)),
            # Where chordalbench is the subject, the harness needs another name.
            package="_chordalbench_harness" if version.is_chordalbench else "chordalbench",
            directory=str(here),
            environment=environment,
            guard=guard,
        )

    def _place_in_checkout(self, source: Path, top: Path) -> tuple[Path, list[Path]]:
        """Translate the user's working folder and module path into the version's checkout."""
        users_folder = Path.cwd().resolve()
        here = source / users_folder.relative_to(top)
        if not here.is_dir():
            here = source
        marks = ("__init__.py", "setup.py", "pyproject.toml")
        if not self.version.contents.is_package:
            folders = [here, source, source / "src"]
        elif here == source or any((here / name).exists() for name in marks):
            folders = []  # these files are parts of what was installed, and no modules of their own
        else:
            folders = [here]
        for named in os.environ.get("PYTHONPATH", "").split(":"):
            folder = Path(named).resolve()
            if folder.is_relative_to(top) and folder != users_folder:
                folders.append(source / folder.relative_to(top))
        return here, folders

    def _move(self, address: str, file: Path, is_shared: bool) -> str:
        """Give a function's address for this version.

        A file of the repository is each version's own. Any other is one script for both, and so
        is a file that `is_shared`.
        """
        repository = self._repository
        source = self.version.source
        if not (repository and source and file.is_relative_to(repository.top)):
            return address
        checkouts = [
            each.folder / "source" for each in (self.version, *self._others) if each.commit
        ]

        def is_versioned(path: Path) -> bool:
            relative = path.relative_to(repository.top)
            is_in_a_commit = any((checkout / relative).exists() for checkout in checkouts)
            return is_in_a_commit or repository.tracks(relative)

        if is_shared and file.exists():  # it is shared only if a copy can import what it needs
            imported = [path for path in local_sources(address, []) if path != file]
            folder = source / file.parent.relative_to(repository.top)
            is_on_path = str(folder) in self.runtime.search_path
            is_script = package_root(file) == file.parent
            is_shared = is_script and (is_on_path or not any(map(is_versioned, imported)))
        root = source
        if file.exists() and (is_shared or not is_versioned(file)):
            # Copied away, or it would import the working tree's modules from beside it.
            root = self._scratch / "scripts"
            for path in local_sources(address, []):
                if path.is_relative_to(repository.top) and (path == file or not is_versioned(path)):
                    copy = root / path.relative_to(repository.top)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, copy)
        elif module := self._built_module(str(file.relative_to(repository.top))):
            return f"{module}:{address.rpartition(':')[2]}"
        return str(root / Path(address).relative_to(repository.top))

    def _built_module(self, path: str) -> str | None:
        """Name the module that the build made of a file."""
        for installed in map(Path, self.version.contents.installed):
            if installed.name == Path(path).name:
                file = str((self.version.site_packages or Path()) / installed)
                if self._own_code.own_path(file) == path:
                    return ".".join(installed.with_suffix("").parts).removesuffix(".__init__")
        return None


def _words_in(file: Path) -> set[str]:
    return set(re.findall(r"\w+", file.read_text("utf-8", "replace")))

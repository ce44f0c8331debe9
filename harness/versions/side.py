"""A built version as one side of a measurement, and the proof that it ran its own code."""

import os
import shutil
import sys
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from ...algorithms.errors import InputError
from ..model.study import Cell
from ..schedule.scheduler import Side
from ..subjects.loading import package_root, target_file
from ..subjects.sources import local_sources
from ..worker.client import Runtime, Worker
from ..worker.origins import lies_in
from .builds import Version, site_folders
from .projects import importable_names, subprojects
from .repository import Repository


class VersionSide(Side):
    def __init__(
        self,
        name: str,
        version: Version,
        others: Sequence[Version],
        repository: Repository | None,
        scratch: Path,
    ) -> None:
        self.version, self._repository, self._scratch = version, repository, scratch.resolve()
        self._others = [other for other in others if other.folder != version.folder]
        self._moved: dict[tuple[str, bool], str] = {}
        self.has_run = self.has_run_own_code = False
        super().__init__(self._runtime(), name)

    def lacks(self, cell: Cell) -> str | None:
        """A release may be the very library that we lack."""
        return super().lacks(cell) if self._repository else None

    def relocate(self, cell: Cell) -> Cell:
        def move(target: str) -> str:
            # Both versions must get the same input, so they share a generator that stands alone.
            file = target_file(target)
            is_shared = target == cell.graph.generator and file != target_file(cell.subject.target)
            if (key := (target, is_shared)) not in self._moved:
                self._moved[key] = self._move(target, file, is_shared) if file else target
            return self._moved[key]

        return cell.moved(move)

    def verify(self, worker: Worker) -> None:
        runtime, label = self.runtime, self.version.label
        self.has_run = True
        for module, file in worker.ask("origins")["files"].items():
            if lies_in(file, [str(self.version.folder)]):
                self.has_run_own_code = True
            elif lies_in(file, [str(other.folder) for other in self._others]):
                raise InputError(f"{label} imported {module} from the other version: {file}")
            elif lies_in(file, runtime.hidden) and not lies_in(file, runtime.visible):
                raise InputError(
                    f"{label} imported {module} from your working tree ({file}), so the figures "
                    "would not be its own; import it without a path of this machine"
                )
            elif module in self._own_names and not lies_in(file, [str(self._scratch)]):
                raise InputError(
                    f"{label} has its own {module}, but imported {file}; "
                    "make the repository's copy importable, or uninstall the other"
                )

    def short_path(self, file: str) -> str:
        """A file of the version, as the repository or the release names it."""
        path, source = Path(file), self.version.source
        for root in filter(None, (source, self._scratch / "scripts")):
            if path.is_relative_to(root):
                return str(path.relative_to(root))
        if not path.is_relative_to(self.version.folder):
            return file
        installed = file.partition("site-packages/")[2]
        for name in (installed, installed.partition("/")[2]):  # a folder may be mapped to a package
            copies = list(source.glob(f"**/{name}")) if source and name else []
            for copy in sorted(copies, key=lambda each: ("build" in each.parts, len(each.parts))):
                return str(copy.relative_to(source or ""))
        return installed

    @cached_property
    def _own_names(self) -> set[str]:
        """The modules that the checkout provides, which no installed copy may stand in for."""
        source = self.version.source
        projects = [source / each for each in ("", *subprojects(source))] if source else []
        return {name for each in projects for name in importable_names(each)} - set(
            sys.stdlib_module_names
        )

    def _runtime(self) -> Runtime:
        version, source, repository = self.version, self.version.source, self._repository
        here, folders, hidden = Path.cwd(), [Path.cwd()], ()
        if source and repository:
            hidden = (str(repository.top),)
            here = source / Path.cwd().resolve().relative_to(repository.top)
            here = here if here.is_dir() else source
            if version.python:  # the installed package must win over its unbuilt sources
                is_loose = here != source and not any(
                    (here / name).exists() for name in ("__init__.py", "setup.py", "pyproject.toml")
                )
                folders = [here] * is_loose
            else:
                folders = [here, source, source / "src"]
            named = (Path(each).resolve() for each in os.environ.get("PYTHONPATH", "").split(":"))
            folders += [
                source / each.relative_to(repository.top)
                for each in named
                if each.is_relative_to(repository.top) and each != Path.cwd().resolve()
            ]
        visible = [version.folder, self._scratch, *site_folders()]
        return Runtime(
            python=str(version.python or sys.executable),
            search_path=tuple(map(str, folders)),
            package="_chordalbench_harness" if version.is_chordalbench else "chordalbench",
            directory=str(here),
            environment={"PYTHONPATH": ""},
            hidden=hidden,
            visible=tuple(map(os.path.realpath, visible)),
        )

    def _move(self, target: str, file: Path, is_shared: bool) -> str:
        """A file of the repository is each version's own. Any other is one script for both."""
        repository, source = self._repository, self.version.source
        if not (repository and source and file.is_relative_to(repository.top)):
            return target

        def is_versioned(path: Path) -> bool:
            relative = path.relative_to(repository.top)
            checkouts = [v.folder / "source" for v in (self.version, *self._others) if v.commit]
            return repository.tracks(relative) or any((c / relative).exists() for c in checkouts)

        if is_shared and file.exists():  # unless its copy could not import what it needs
            siblings = [p for p in local_sources(target, []) if p != file and is_versioned(p)]
            is_on_path = (
                str(source / file.parent.relative_to(repository.top)) in self.runtime.search_path
            )
            is_shared = package_root(file) == file.parent and (is_on_path or not siblings)
        root = source
        if file.exists() and (is_shared or not is_versioned(file)):
            # Copied away, or it would import the working tree's modules from beside it.
            root = self._scratch / "scripts"
            for path in local_sources(target, []):
                if path.is_relative_to(repository.top) and (path == file or not is_versioned(path)):
                    copy = root / path.relative_to(repository.top)
                    copy.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(path, copy)
        return str(root / Path(target).relative_to(repository.top))

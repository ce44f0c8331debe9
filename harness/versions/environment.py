"""A version's own Python environment, which borrows from ours whatever it has not installed."""

import importlib.metadata
import importlib.util
import shutil
import venv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name

from ..worker import import_guard
from .declarations.declared import applies
from .projects import module_names

_BORROWED = "zz-borrowed.pth"  # it is read last


@dataclass(frozen=True)
class Environment:
    folder: Path  # the version's
    lenders: Sequence[str]  # the site folders of our own environment

    @property
    def python(self) -> Path:
        return self.folder / "env" / "bin" / "python"

    @property
    def site_packages(self) -> Path:
        return site_packages_of(self.folder)

    @property
    def search_path(self) -> list[str]:
        return [str(self.site_packages), *self.lenders]

    def create(self) -> None:
        """Make it anew and empty. It borrows our pip, if we have one."""
        has_pip = importlib.util.find_spec("pip")
        venv.create(self.folder / "env", clear=True, symlinks=True, with_pip=not has_pip)

    def installed(self) -> list[importlib.metadata.Distribution]:
        return list(importlib.metadata.distributions(path=[str(self.site_packages)]))

    def borrowable(self, name: str) -> importlib.metadata.Distribution | None:
        return _find(name, self.lenders)

    def releases_used(self, wanted: Iterable[Requirement]) -> dict[str, str]:
        """Find the release, installed or borrowed, of each package and of all that it requires."""
        releases = {}
        seen = set()
        waiting = list(wanted)
        while waiting:
            requirement = waiting.pop()
            name = canonicalize_name(requirement.name)
            key = (name, frozenset(requirement.extras))
            distribution = _find(name, self.search_path)
            if distribution and key not in seen:
                seen.add(key)
                releases[name] = distribution.version
                waiting += requirements_among(distribution.requires or [], requirement.extras)
        return dict(sorted(releases.items()))

    def complete(self, own_files: list[str], last_resorts: list[Path]) -> None:
        """Let it borrow from ours, editable installs too, but never a module of `own_files`.

        The guard is part of the environment, so that it holds in a subject's child processes too.
        """
        site_packages = self.site_packages
        modules = sorted(module_names(map(Path, own_files)))
        shutil.copyfile(import_guard.__file__, site_packages / "_import_guard.py")
        arguments = f"{modules!a}, {str(site_packages)!a}, {str(self.folder)!a}"
        lines = [
            *(f"import site; site.addsitedir({path!r})" for path in self.lenders),
            *last_resorts,
            f"import _import_guard; _import_guard.prefer_build({arguments})",
        ]
        (site_packages / _BORROWED).write_text("".join(f"{line}\n" for line in lines))


def site_packages_of(folder: Path) -> Path:
    (found,) = folder.glob("env/lib/*/site-packages")
    return found


def requirements_among(texts: Iterable[str], extras: Iterable[str] = ()) -> list[Requirement]:
    """Parse those that apply on this system, with these extras. Any other text is left to pip."""
    found = []
    for text in texts:
        try:
            requirement = Requirement(text)
        except InvalidRequirement:
            continue
        if any(applies(requirement.marker, extra) for extra in ("", *extras)):
            found.append(requirement)
    return found


def _find(name: str, folders: Sequence[str]) -> importlib.metadata.Distribution | None:
    return next(iter(importlib.metadata.distributions(name=name, path=list(folders))), None)

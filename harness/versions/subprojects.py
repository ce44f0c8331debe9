"""Which of a checkout's projects a study needs installed."""

import importlib.metadata
import json
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote, urlsplit

from ..subjects.loading import package_root
from ..worker.import_guard import belongs_to
from .projects import ROOT, Project, find_projects
from .repository import Repository


def needed_subprojects(
    repository: Repository, imported: Collection[str], files: Collection[Path]
) -> list[Project]:
    """Find the projects below the repository's top that each version must install.

    They are those that the user has installed from here, those that the study imports, and those
    that hold its `files`. pip finds whichever others these require.
    """
    top = repository.top
    installed = set(map(installed_from, importlib.metadata.distributions()))
    below = [path for path in repository.working_files() if path.parent != ROOT]
    return [
        project
        for project in find_projects(top, below)
        if top / project.folder in installed
        or _is_imported(project, imported)
        or any(_is_part_of(project, top, file) for file in files)
    ]


def _is_imported(project: Project, imported: Collection[str]) -> bool:
    """Tell whether a project may be imported. `from acme import core` may mean any part of acme."""
    if any(belongs_to(name, project.modules) for name in imported):
        return True
    return any(belongs_to(module, imported) for module in project.modules)


def _is_part_of(project: Project, top: Path, file: Path) -> bool:
    """Tell whether a file belongs to a project.

    A script that merely lies beside a package does not.
    """
    root = package_root(file)
    is_a_script = root == file.parent and project.kind == "package"
    return root.is_relative_to(top / project.folder) and not is_a_script


def installed_from(distribution: importlib.metadata.Distribution) -> Path | None:
    url = urlsplit(json.loads(distribution.read_text("direct_url.json") or "{}").get("url", ""))
    return Path(unquote(url.path)).resolve() if url.scheme == "file" else None

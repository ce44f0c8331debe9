"""Which of a checkout's projects are installed, and where each name that they require is from."""

import importlib.metadata
import json
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote, urlsplit

from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name

from ..subjects.loading import package_root
from ..worker.import_guard import belongs_to
from .projects import ROOT, BuildError, Project, find_projects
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


def pins(source: Path, projects: list[Project], chosen: list[Project]) -> list[str]:
    """Make constraints that stop pip from downloading a name which the repository defines."""
    found: dict[str, str] = {}
    for project in [*chosen, *projects]:
        for name in project.names:
            found.setdefault(name, f" @ {(source / project.folder).as_uri()}")
    required = {_name_in(text) for project in chosen for text in project.dependencies}
    for project in projects:
        for key, place in project.sources.items():
            name = canonicalize_name(key)
            places = place if isinstance(place, list) else [place]
            if name in found or all("index" in each for each in places):
                continue
            # A source without a path, such as a URL, counts as lying outside the checkout.
            path = (source / project.folder / places[0].get("path", "/")).resolve()
            if path.is_relative_to(source) and path.exists():
                found[name] = f" @ {path.as_uri()}"
            elif version := _installed_version(name):  # then pip has nothing to fetch
                found[name] = f"==={version}"
            elif name in required:
                raise BuildError(
                    f"it takes {name} from outside the repository; install that beside "
                    "chordalbench, and every version will use that copy"
                )
            else:
                found[name] = "===from-outside-the-repository"  # no index has such a version
    return [name + pin for name, pin in found.items()]


def _name_in(requirement: str) -> str:
    try:
        return canonicalize_name(Requirement(requirement).name)
    except InvalidRequirement:  # pip will report it
        return ""


def _installed_version(name: str) -> str | None:
    try:
        return importlib.metadata.version(name)
    except importlib.metadata.PackageNotFoundError:
        return None

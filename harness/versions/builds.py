"""Live versions: a cached checkout for each, and an environment if it has a project."""

import importlib.metadata
import importlib.util
import re
import shutil
import sys
import venv
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from ..worker import import_guard
from .build_command import run_build, toolchain
from .cache import cached
from .checkout import check_out, copy_working_tree, drop_untracked_binaries, working_tree_digest
from .contents import Contents, digests, files_under, installed_files, is_library
from .installer import install
from .projects import ROOT, BuildError, Project, find_projects, module_names, modules_under
from .repository import Repository
from .requirements import installed_from, pins

RELEASE = re.compile(r"([A-Za-z0-9][\w.-]*)(\[[\w,.-]+\])?==[\w.!+]+")

_CONTENTS = "contents.json"
_BORROWED = "zz-borrowed.pth"  # it is read last
_LAYOUT = 2  # add 1 when builds store something new, so that older ones are not used

Say = Callable[[str], None]


@dataclass(frozen=True)
class Version:
    label: str
    folder: Path
    commit: str | None = None

    @property
    def source(self) -> Path | None:
        """The checkout. A release has none."""
        return self.folder / "source" if (self.folder / "source").is_dir() else None

    @property
    def python(self) -> Path | None:
        """The interpreter of the version's own environment.

        A repository of plain scripts has none.
        """
        python = self.folder / "env" / "bin" / "python"
        return python if python.exists() else None

    @cached_property
    def site_packages(self) -> Path | None:
        return _site_packages(self.folder) if self.python else None

    @cached_property
    def contents(self) -> Contents:
        return Contents.model_validate_json((self.folder / _CONTENTS).read_bytes())

    @property
    def is_chordalbench(self) -> bool:
        return any(self.folder.glob("env/lib/*/site-packages/chordalbench"))


@dataclass(frozen=True)
class Recipe:
    """How a checkout is built."""

    commands: Sequence[tuple[Path, str]] = ()  # each after its folder in the checkout
    installs_python: bool = True


_PYTHON_ALONE = Recipe()


def revision(
    repository: Repository,
    name: str | None,
    say: Say,
    subprojects: Sequence[Project] = (),
    recipe: Recipe = _PYTHON_ALONE,
) -> Version:
    """Check out and build a commit. With None for `name`, it takes the working tree."""
    commit = None if name is None else repository.commit(name)
    if name is None or commit is None:
        label = "the working tree"
    else:
        label = commit[:10] if commit.startswith(name) else f"{name} ({commit[:10]})"

    def build(folder: Path) -> None:
        if commit:
            check_out(repository, commit, folder / "source", say)
        else:
            copy_working_tree(repository, folder / "source")
            if recipe.commands:
                drop_untracked_binaries(repository, folder / "source")

        def announce() -> None:
            say(f"Building {label}")

        try:
            contents = _build_checkout(folder, subprojects, announce, recipe.installs_python)
            contents = _run_commands(folder, recipe, contents, announce)
            _keep(folder, contents)
        except BuildError as error:
            raise BuildError(f"{label} does not build: {error}") from None

    wanted = [(str(project.folder), project.names) for project in subprojects]
    key = f"{commit or working_tree_digest(repository)} {wanted} {repository.submodules()}"
    if recipe != _PYTHON_ALONE:
        key += f" {recipe} {toolchain()}"
    return Version(label, cached(f"{key} {_LAYOUT}", build), commit)


def release(requirement: str, say: Say) -> Version:
    def build(folder: Path) -> None:
        say(f"Installing {requirement}")
        _create_environment(folder)
        site_packages = _site_packages(folder)
        try:
            # First force in the release alone, even if we have the same one ourselves.
            _install(folder, ["--ignore-installed", "--no-deps", requirement])
            name = re.split(r"[\[=]", requirement)[0]
            own = importlib.metadata.distributions(name=name, path=[str(site_packages)])
            files = installed_files(own)
            _install(folder, [requirement])
        except BuildError as error:
            raise BuildError(f"{requirement} does not build: {error}") from None
        _complete_environment(folder, files, [])
        _keep(folder, Contents(files=digests(site_packages, files), installed=files))

    return Version(requirement, cached(f"{requirement} {_LAYOUT}", build))


def site_folders() -> list[str]:
    return [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]


def _build_checkout(
    folder: Path, subprojects: Sequence[Project], announce: Callable[[], None], installs: bool
) -> Contents:
    source = folder / "source"
    files = digests(source, files_under(source))
    paths = list(map(Path, files))
    projects = find_projects(source, paths) if installs else []
    chosen = [project for project in projects if project.folder == ROOT]
    for wanted in subprojects:  # it may have moved since, or have been renamed
        in_place = [project for project in projects if project.folder == wanted.folder]
        named = [project for project in projects if set(project.names) & set(wanted.names)]
        matches = in_place or named
        if matches and matches[0] not in chosen:
            chosen.append(matches[0])
    installed = []
    if chosen:
        announce()
        _create_environment(folder)
        chosen = _install_projects(folder, projects, chosen)
        found = importlib.metadata.distributions(path=[str(_site_packages(folder))])
        own = [each for each in found if _is_installed_from(each, source)]
        installed = installed_files(own)
        roots = [source / project.folder / part for project in chosen for part in ("", "src")]
        _complete_environment(folder, installed, [source, *roots])
    return Contents(
        files=files,
        installed=installed,
        is_package=any(each.folder == ROOT and each.kind != "application" for each in chosen),
        modules=sorted(modules_under(ROOT, paths).union(*(each.modules for each in chosen))),
        other_modules=sorted({module for project in projects for module in project.modules}),
        names=sorted({name for project in projects for name in project.names}),
    )


def _is_installed_from(distribution: importlib.metadata.Distribution, source: Path) -> bool:
    origin = installed_from(distribution)
    return origin is not None and origin.is_relative_to(source)


def _run_commands(
    folder: Path, recipe: Recipe, contents: Contents, announce: Callable[[], None]
) -> Contents:
    source = folder / "source"
    log = folder / "build.log"
    for where, command in recipe.commands:
        announce()
        try:
            run_build(command, source / where, log)
        except BuildError as error:
            raise BuildError(f"{error}; see {log}") from None
    built = list(filter(is_library, files_under(source))) if recipe.commands else []
    return contents.model_copy(update={"built_libraries": built})


def _install_projects(
    folder: Path, projects: list[Project], chosen: list[Project]
) -> list[Project]:
    """Install the chosen projects, or of an application only its dependencies.

    Returns them, each with the kind that it proved to be.
    """
    source = folder / "source"
    constraints = pins(source, projects, chosen)

    def attempt() -> None:
        arguments = []
        for project in chosen:
            if project.kind == "application":
                arguments += project.dependencies
            else:
                arguments.append(str(source / project.folder))
        if arguments:
            _install(folder, ["--", *arguments], constraints)

    try:
        attempt()
    except BuildError:
        # A project that names no build was tried as a package, and may yet be an application.
        if not any(project.kind == "unstated" for project in chosen):
            raise
        chosen = [
            replace(project, kind="application") if project.kind == "unstated" else project
            for project in chosen
        ]
        attempt()
    return chosen


def _create_environment(folder: Path) -> None:
    # It borrows our pip, if we have one.
    venv.create(folder / "env", symlinks=True, with_pip=not importlib.util.find_spec("pip"))


def _install(folder: Path, arguments: list[str], constraints: Sequence[str] = ()) -> None:
    known = [str(_site_packages(folder)), *site_folders()]
    install(folder / "env" / "bin" / "python", known, arguments, constraints)


def _complete_environment(folder: Path, installed: list[str], last_resorts: list[Path]) -> None:
    """Let an environment borrow from ours whatever it has not installed, editable installs too.

    The guard is part of the environment, so that it holds in a subject's child processes too.
    """
    site_packages = _site_packages(folder)
    modules = sorted(module_names(map(Path, installed)))
    shutil.copyfile(import_guard.__file__, site_packages / "_import_guard.py")
    arguments = f"{modules!a}, {str(site_packages)!a}, {str(folder)!a}"
    lines = [
        *(f"import site; site.addsitedir({path!r})" for path in site_folders()),
        *last_resorts,
        f"import _import_guard; _import_guard.prefer_build({arguments})",
    ]
    (site_packages / _BORROWED).write_text("".join(f"{line}\n" for line in lines))


def _keep(folder: Path, contents: Contents) -> None:
    (folder / _CONTENTS).write_text(contents.model_dump_json(), "utf-8")


def _site_packages(folder: Path) -> Path:
    (found,) = folder.glob("env/lib/*/site-packages")
    return found

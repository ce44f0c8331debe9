"""Live versions: a cached checkout for each, and an environment if it has a project."""

import contextlib
import importlib.metadata
import re
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from packaging.utils import canonicalize_name

from .build_command import run_build, toolchain
from .cache import cached
from .checkout import check_out, copy_working_tree, drop_untracked_binaries, working_tree_digest
from .contents import Contents, digests, files_under, installed_files, is_library
from .declarations.declared import Declared
from .dependencies import Installation, Installed
from .environment import Environment, requirements_among, site_packages_of
from .installer import Pip
from .projects import ROOT, BuildError, Project, find_projects, modules_under
from .repository import Repository
from .subprojects import installed_from

RELEASE = re.compile(r"([A-Za-z0-9][\w.-]*)(\[[\w,.-]+\])?==[\w.!+]+")

_CONTENTS = "contents.json"
_LAYOUT = 3  # add 1 when builds store something new, so that older ones are not used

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

        A repository of plain scripts has none, unless it pins packages.
        """
        python = self.folder / "env" / "bin" / "python"
        return python if python.exists() else None

    @cached_property
    def site_packages(self) -> Path | None:
        return site_packages_of(self.folder) if self.python else None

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
    for_tests: Declared | None = None  # what a pytest suite needs


_PYTHON_ALONE = Recipe()
_PYTEST_ALONE = ["pytest"]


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
            contents = _build_checkout(folder, subprojects, announce, recipe)
            contents = _run_commands(folder, recipe, contents, announce)
            _keep(folder, contents)
        except BuildError as error:
            raise BuildError(f"{label} does not build: {error}") from None

    wanted = [(str(project.folder), project.names) for project in subprojects]
    key = f"{commit or working_tree_digest(repository)} {wanted} {repository.submodules()}"
    if recipe != _PYTHON_ALONE:
        key += f" {recipe} {toolchain()}"
    return Version(label, _cached(key, build), commit)


def release(requirement: str, say: Say, for_tests: Declared | None = None) -> Version:
    def build(folder: Path) -> None:
        say(f"Installing {requirement}")
        environment = Environment(folder, site_folders())
        environment.create()
        name = canonicalize_name(re.split(r"[\[=]", requirement)[0])
        try:
            pip = Pip(environment)
            pip.install_alone(requirement)
            files = installed_files(
                each for each in environment.installed() if canonicalize_name(each.name) == name
            )
            pip.install([requirement])
            if for_tests:
                _install_for_tests(pip, requirement, for_tests)
        except BuildError as error:
            raise BuildError(f"{requirement} does not build: {error}") from None
        environment.complete(files, [])
        dependencies = environment.releases_used(requirements_among([requirement]))
        dependencies.pop(name, None)
        own = digests(environment.site_packages, files)
        _keep(folder, Contents(files=own, installed=files, dependencies=dependencies))

    key = f"{requirement} {for_tests}" if for_tests else requirement
    return Version(requirement, _cached(key, build))


def _install_for_tests(pip: Pip, release: str, for_tests: Declared) -> None:
    """Install what a suite needs beside a release, but nothing of a project's own index."""
    public = []
    for requirement in requirements_among(for_tests.required):
        if canonicalize_name(requirement.name) not in for_tests.index_of:
            public.append(str(requirement))
    if not (for_tests.first_indexes or for_tests.last_index):
        with contextlib.suppress(BuildError):
            pip.install([release, *public])
            return
    pip.install([release, *_PYTEST_ALONE])


def _cached(key: str, build: Callable[[Path], None]) -> Path:
    """Build a version anew whenever a package that it could borrow has changed."""
    # The name of a package's metadata holds its release.
    packages = [path.name for folder in site_folders() for path in Path(folder).glob("*.*-info")]
    return cached(f"{key} {sorted(packages)} {_LAYOUT}", build)


def site_folders() -> list[str]:
    return [path for path in sys.path if path.endswith(("site-packages", "dist-packages"))]


def _build_checkout(
    folder: Path, subprojects: Sequence[Project], announce: Callable[[], None], recipe: Recipe
) -> Contents:
    installs = recipe.installs_python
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
    environment = Environment(folder, site_folders())
    installed = Installed([])
    if installs:
        installed = _install(environment, projects, chosen, recipe.for_tests, announce)
    chosen = installed.projects
    own_files = []
    if environment.python.exists():
        own = [each for each in environment.installed() if _is_installed_from(each, source)]
        own_files = installed_files(own)
        roots = [source / project.folder / part for project in chosen for part in ("", "src")]
        environment.complete(own_files, [source, *roots])
    return Contents(
        files=files,
        installed=own_files,
        dependencies=installed.dependencies,
        unmet_pins=installed.unmet_pins,
        is_package=any(each.folder == ROOT and each.kind != "application" for each in chosen),
        modules=sorted(modules_under(ROOT, paths).union(*(each.modules for each in chosen))),
        other_modules=sorted({module for project in projects for module in project.modules}),
        names=sorted({name for project in projects for name in project.names}),
    )


def _install(
    environment: Environment,
    projects: list[Project],
    chosen: list[Project],
    for_tests: Declared | None,
    announce: Callable[[], None],
) -> Installed:
    installation = Installation(environment, projects, chosen, for_tests)
    if not installation.is_needed:
        return Installed([], unmet_pins=installation.unmet_pins())
    announce()
    try:
        return installation.run()
    except BuildError:
        if not for_tests or for_tests.required == _PYTEST_ALONE:
            raise
    # The benchmarks may well do without the package that failed. One that does not will say so.
    shutil.rmtree(environment.folder / "env")
    fewer = replace(for_tests, required=_PYTEST_ALONE)
    return _install(environment, projects, chosen, fewer, announce)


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


def _keep(folder: Path, contents: Contents) -> None:
    (folder / _CONTENTS).write_text(contents.model_dump_json(), "utf-8")

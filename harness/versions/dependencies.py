"""Installing a checkout's projects, with the dependencies that it pins."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from ..model.attempt import UnmetPins
from .declarations import read_declarations
from .declarations.declared import Declared
from .environment import Environment, requirements_among
from .installer import Pip
from .own_indexes import OwnIndexes
from .projects import ROOT, BuildError, Project

_IMPORT = re.compile(rb"^\s*(?:import|from)\s+(\w+)", re.MULTILINE)


@dataclass
class Installed:
    projects: list[Project]  # each with the kind that it proved to be
    dependencies: dict[str, str] = field(default_factory=dict)  # the release of each
    unmet_pins: UnmetPins | None = None


class Installation:
    def __init__(
        self,
        environment: Environment,
        projects: list[Project],
        chosen: list[Project],
        for_tests: Declared | None = None,
    ) -> None:
        """Read a checkout's declarations. Of its `projects`, the `chosen` are to be installed.

        `for_tests` is what the working tree's suite needs beside them.
        """
        self._environment = environment
        self._source = environment.folder / "source"
        self._projects = [*chosen, *projects]
        self._chosen = chosen
        # The root of a workspace speaks for its members, and need be no project itself.
        folders = [project.folder for project in chosen]
        folders += [parent for folder in folders for parent in folder.parents]
        folders.append(ROOT)
        self._declared = read_declarations(self._source, folders)
        # pip may find that any other project is required, so their sources hold too.
        others = [project.folder for project in projects]
        self._sources = read_declarations(self._source, [*folders, *others])
        self._for_tests = for_tests or Declared()
        self._declared.add_indexes_of(self._for_tests)
        self._sources.add_indexes_of(self._for_tests)

    @property
    def is_needed(self) -> bool:
        return bool(self._chosen or self._pinned_arguments or self._test_arguments)

    def run(self) -> Installed:
        """Install with the pins or, if that fails, without them."""
        try:
            installed = self._install_as_packages_or_not(with_pins=True)
            installed.unmet_pins = self.unmet_pins()
        except BuildError as error:
            if not (self._pinned_arguments or self._constraints):
                raise
            installed = self._install_as_packages_or_not(with_pins=False)
            # The log is that of the second try by now.
            installed.unmet_pins = self.unmet_pins(str(error).partition("; see ")[0])
        return installed

    def unmet_pins(self, failure: str = "") -> UnmetPins | None:
        """Sum up the pins that were not obeyed. After a `failure`, that is all of them."""
        pins = list(self._declared.unmet)
        if failure:
            pins += [*self._declared.required, *map(str, self._constraints)]
        elif not pins:
            return None
        text = ascii(sorted(pin.replace(str(self._source), "") for pin in pins))
        cause = failure or next(iter(self._declared.unmet.values()))
        return UnmetPins(digest=hashlib.sha256(text.encode()).hexdigest()[:16], cause=cause)

    def _install_as_packages_or_not(self, with_pins: bool) -> Installed:
        """Install the projects. One that names no build is tried as a package first."""
        try:
            return self._install(self._chosen, with_pins)
        except BuildError:
            if not any(project.kind == "unstated" for project in self._chosen):
                raise
        chosen = [
            replace(project, kind="application") if project.kind == "unstated" else project
            for project in self._chosen
        ]
        return self._install(chosen, with_pins)

    def _install(self, chosen: list[Project], with_pins: bool) -> Installed:
        environment = self._environment
        environment.create()
        arguments = []
        for project in chosen:
            if project.kind == "application":
                of_poetry = read_declarations(self._source, [project.folder]).dependencies
                arguments += [*project.dependencies, *map(str, of_poetry)]
            else:
                arguments.append(str(self._source / project.folder))
        arguments += self._test_arguments
        constraints = []
        if with_pins:
            arguments += self._pinned_arguments
            constraints = self._constraints
        if not arguments:
            return Installed(chosen)

        pip = Pip(environment, self._declared.last_index)
        origins = self._origins(pip, arguments, constraints)
        pip.install(list(dict.fromkeys(arguments)), origins, list(map(str, constraints)))
        names = [distribution.name for distribution in environment.installed()]
        releases = environment.releases_used(requirements_among([*arguments, *names]))
        dependencies = {name: releases[name] for name in releases if name not in self._local}
        return Installed(chosen, dependencies)

    def _origins(
        self, pip: Pip, arguments: list[str], constraints: list[Requirement]
    ) -> dict[str, str]:
        """Hold each name that must not come from the ordinary index to its one origin."""
        origins = self._origins_outside(arguments)
        origins |= {name: f" @ {path.as_uri()}" for name, path in self._local.items()}
        sources = self._sources
        own = OwnIndexes(pip, sources.index_of, self._declared.first_indexes, self._local)
        if not own.has_any:
            return origins
        packages = [each for each in self._projects if str(self._source / each.folder) in arguments]
        own.fetch(requirements_among(text for each in packages for text in each.build_requires))
        names = [name for project in packages for name in project.names[:1]]
        wanted = requirements_among([*arguments, *names])
        outside = origins.keys() - self._local.keys()
        own.fetch([each for each in wanted if _name(each) not in outside], constraints)
        return own.pins() | origins

    def _origins_outside(self, arguments: list[str]) -> dict[str, str]:
        """Settle the names that the checkout takes from git, a URL or a path outside it."""
        stated = [text for project in self._chosen for text in project.dependencies]
        required = [*requirements_among([*stated, *arguments]), *self._declared.dependencies]
        origins = {}
        for name in self._sources.paths.keys() - self._local.keys():
            if borrowed := self._environment.borrowable(name):
                origins[name] = f"==={borrowed.version}"  # then pip has nothing to fetch
            elif name in map(_name, required):
                raise BuildError(
                    f"it takes {name} from outside the repository; install that beside "
                    "chordalbench, and every version will use that copy"
                )
            else:
                origins[name] = "===from-outside-the-repository"  # no index has such a version
        return origins

    @cached_property
    def _local(self) -> dict[str, Path]:
        """The folder or file of each package that lies in the checkout."""
        found: dict[str, Path] = {}
        for project in self._projects:
            for name in project.names:
                found.setdefault(name, self._source / project.folder)
        for name, path in self._sources.paths.items():
            if path and path.is_relative_to(self._source) and path.exists():
                found.setdefault(name, path)
        return found

    @cached_property
    def _constraints(self) -> list[Requirement]:
        """The pins of lock files and groups. A lock overrides a group."""
        declared = self._declared
        texts = []
        for name, releases in declared.locked.items():
            # Several are left where the lock chooses by something other than the system.
            if len(releases) == 1:
                texts.append(f"{name}=={min(releases)}")
        for pin in declared.pinned:
            if _name(pin) not in declared.locked:
                texts.append(f"{pin.name} @ {pin.url}" if pin.url else f"{pin.name}{pin.specifier}")
        return self._from_an_index(requirements_among(texts))

    @cached_property
    def _pinned_arguments(self) -> list[str]:
        """All that requirements.txt lists, and the other pinned packages that could be used.

        Those are the ones that would else be borrowed, and the ones that the checkout imports.
        """
        arguments = []
        for text in self._declared.required:
            named = requirements_among([text])
            if not named or self._from_an_index(named):
                arguments.append(text)
        if not self._constraints:
            return arguments
        imported = _imported_names(self._source.rglob("*.py"))
        for name in map(_name, self._constraints):
            if name in imported or self._environment.borrowable(name):
                arguments.append(name)
        return arguments

    @cached_property
    def _test_arguments(self) -> list[str]:
        """What the suite needs and cannot borrow. The version's own pins choose the releases."""
        pinned = set(map(_name, [*self._constraints, *requirements_among(self._declared.required)]))
        arguments = []
        for requirement in self._from_an_index(requirements_among(self._for_tests.required)):
            borrowed = self._environment.borrowable(requirement.name)
            if _name(requirement) in pinned:
                requirement.specifier = SpecifierSet()
            elif borrowed and not requirement.extras and borrowed.version in requirement.specifier:
                continue
            arguments.append(str(requirement))
        return arguments

    def _from_an_index(self, requirements: list[Requirement]) -> list[Requirement]:
        elsewhere = self._local.keys() | self._sources.paths.keys()
        return [each for each in requirements if _name(each) not in elsewhere]


def _name(requirement: Requirement) -> str:
    return canonicalize_name(requirement.name)


def _imported_names(files: Iterable[Path]) -> set[str]:
    found = set()
    for file in files:
        if file.is_file():
            found.update(_IMPORT.findall(file.read_bytes()))
    return {canonicalize_name(name.decode()) for name in found}

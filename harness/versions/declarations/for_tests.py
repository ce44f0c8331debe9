"""The packages that a project declares for its tests and benchmarks."""

import ast
import configparser
import contextlib
import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name

from ..projects import setuptools_name, table_at
from . import poetry, read_declarations, requirements_file
from .declared import Declared, Folder, applies

_FOR_TESTS = re.compile(r"(?<!la)test|bench|perf|codspeed")
_FOR_DEVELOPMENT = re.compile(r"dev")

Lists = dict[str, list[str]]  # requirements, by the name of their extra, group or file


def read_test_needs(top: Path, suite: Path, imported: Collection[str]) -> Declared:
    """Read what a suite needs, as `required`, and where packages come from.

    That is pytest, and every list for tests or else for development. Of any other list, it is the
    plugins of pytest, and the packages whose names are among those `imported`.
    """
    folders = [each for each in (suite, *suite.parents) if each.is_relative_to(top)]
    relative = [each.relative_to(top) for each in folders]
    sources = read_declarations(top, relative)
    lists: Lists = {}
    own_names = set()
    for folder in (Folder(top, each) for each in relative):
        tables = folder.read_toml("pyproject.toml", sources)
        own_name = table_at(tables, "project").get("name") or setuptools_name(folder.path)
        own_names.add(canonicalize_name(str(own_name)))
        for found in (_in_pyproject(tables), _in_setuptools(folder), _in_files(folder, sources)):
            for name, texts in found.items():
                lists.setdefault(name, []).extend(texts)

    whole = list(filter(_FOR_TESTS.search, lists)) or list(filter(_FOR_DEVELOPMENT.search, lists))
    wanted = _expanded(whole, lists, own_names)
    modules = {canonicalize_name(name.partition(".")[0]) for name in imported}
    for each in _expanded(lists, lists, own_names):
        name = canonicalize_name(each.name)
        is_new = name not in (canonicalize_name(other.name) for other in wanted)
        if is_new and (name in modules or name.startswith("pytest")):
            wanted.append(each)
    from_an_index = [each for each in wanted if canonicalize_name(each.name) not in sources.paths]
    return Declared(
        required=sorted({"pytest", *map(str, from_an_index)}),
        index_of=sources.index_of,
        first_indexes=sources.first_indexes,
        last_index=sources.last_index,
    )


def _expanded(names: Iterable[str], lists: Lists, own_names: Collection[str]) -> list[Requirement]:
    """Parse some lists. Where one requires the project itself, its extras are taken instead."""
    requirements = []
    waiting = list(names)
    seen = set(waiting)
    while waiting:
        for text in lists.get(waiting.pop(), []):
            try:
                requirement = Requirement(text)
            except InvalidRequirement:  # it is a path, such as the project's own
                continue
            if canonicalize_name(requirement.name) in own_names:
                waiting += sorted(requirement.extras - seen)
                seen |= requirement.extras
            elif applies(requirement.marker):
                requirements.append(requirement)
    return requirements


def _in_pyproject(tables: dict[str, Any]) -> Lists:
    groups = table_at(tables, "dependency-groups")
    found = [
        *table_at(tables, "project", "optional-dependencies").items(),
        *((name, _group(name, groups)) for name in groups),
        *table_at(tables, "tool", "pdm", "dev-dependencies").items(),
        ("dev", table_at(tables, "tool", "uv").get("dev-dependencies")),
        *poetry.group_requirements(table_at(tables, "tool", "poetry")).items(),
    ]
    environments = table_at(tables, "tool", "hatch", "envs")
    for name in environments:
        for key in ("dependencies", "extra-dependencies"):
            found.append((name, table_at(environments, name).get(key)))
    return _lists_of(found)


def _group(name: str, groups: dict[str, Any]) -> list[Any]:
    """List a dependency group, with the groups that it includes."""
    if not isinstance(groups.get(name), list):
        return []
    others = {key: value for key, value in groups.items() if key != name}  # so no cycle goes on
    entries = []
    for entry in groups[name]:
        if isinstance(entry, dict):
            entries += _group(str(entry.get("include-group")), others)
        else:
            entries.append(entry)
    return entries


def _in_setuptools(folder: Folder) -> Lists:
    found: list[tuple[str, Any]] = []
    with contextlib.suppress(configparser.Error, ValueError):
        settings = configparser.ConfigParser(interpolation=None)
        settings.read(folder.path / "setup.cfg", "utf-8")
        for name, text in settings.items("options.extras_require"):
            found.append((name, text.splitlines()))
    with contextlib.suppress(OSError, SyntaxError, ValueError, AttributeError):
        for node in ast.walk(ast.parse((folder.path / "setup.py").read_bytes())):
            if isinstance(node, ast.keyword) and node.arg == "extras_require":
                found += ast.literal_eval(node.value).items()
    return _lists_of(found)


def _in_files(folder: Folder, sources: Declared) -> Lists:
    """Read the files of requirements. Each is named by its path, as tests/requirements.txt is."""
    lists = {}
    for pattern in ("*requirements*.txt", "requirements/*.txt"):
        for file in sorted(filter(Path.is_file, folder.path.glob(pattern))):
            declared = requirements_file.read_one(folder, file)
            name = str(file.relative_to(folder.top))
            if _FOR_TESTS.search(name) or _FOR_DEVELOPMENT.search(name):
                sources.add_indexes_of(declared)
            elif declared.first_indexes or declared.last_index:
                continue  # its packages must not be sought on any other index
            lists[name] = declared.required
    return lists


def _lists_of(found: Iterable[tuple[str, Any]]) -> Lists:
    lists: Lists = {}
    for name, texts in found:
        if isinstance(texts, list):
            lists.setdefault(name, []).extend(text for text in texts if isinstance(text, str))
    return {name: texts for name, texts in lists.items() if texts}

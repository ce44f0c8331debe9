"""Poetry's tables in pyproject.toml, and poetry.lock."""

import contextlib
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ..projects import table_at
from .declared import Declared, Folder, Index, applies, tables_in

_OUTSIDE = ("git", "url")
_MALFORMED = (AssertionError, AttributeError, TypeError, ValueError)
_OF_A_RELEASE = ("version", "extras", "markers", "python", "platform")


def read(folder: Folder, declared: Declared) -> None:
    poetry = table_at(folder.read_toml("pyproject.toml", declared), "tool", "poetry")
    indexes = _read_indexes(folder, poetry, declared)
    main = table_at(poetry, "dependencies")
    for table in (main, *_groups(poetry).values()):
        for name, entry in _entries(table):
            try:
                requirement = _requirement(name, entry)
            except _MALFORMED:
                cause = f"pip cannot be asked for {name} as it is stated"
                declared.unmet[f"{name} {entry}"] = f"{folder.name_of('pyproject.toml')}: {cause}"
                requirement = None
            if requirement and not applies(requirement.marker):
                continue
            _read_source(folder, canonicalize_name(name), entry, indexes, declared)
            if requirement and table is main and not entry.get("optional"):
                declared.dependencies.append(requirement)
            elif requirement:
                declared.pinned.append(requirement)

    for package in tables_in(folder.read_toml("poetry.lock", declared).get("package")):
        try:
            _read_locked(folder, package, declared)
        except (KeyError, TypeError, ValueError):
            cause = f"{folder.name_of('poetry.lock')}: a package is malformed"
            declared.unmet[str(package)] = cause


def group_requirements(poetry: dict[str, Any]) -> dict[str, list[str]]:
    """List each group's requirements, as pip takes them."""
    groups = {}
    for group, table in _groups(poetry).items():
        groups[group] = []
        for name, entry in _entries(table):
            with contextlib.suppress(*_MALFORMED):
                groups[group].append(str(_requirement(name, entry)))
    return groups


def _groups(poetry: dict[str, Any]) -> dict[str, dict[str, Any]]:
    stated = table_at(poetry, "group")
    groups = {name: table_at(stated, name, "dependencies") for name in stated}
    return groups | {"dev-dependencies": table_at(poetry, "dev-dependencies")}


def _read_indexes(folder: Folder, poetry: dict[str, Any], declared: Declared) -> dict[str, Index]:
    """Read the sources. Returns each by its name."""
    indexes = {}
    for entry in tables_in(poetry.get("source")):
        name = str(entry.get("name", "")).lower()
        if "url" not in entry:  # only the ordinary index needs no address
            continue
        indexes[name] = Index(folder.url_of(str(entry["url"])), name)
        if entry.get("priority") != "explicit":
            declared.first_indexes.append(indexes[name])
    return indexes


def _entries(table: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """List each dependency as a table. One may have a table for each kind of system."""
    entries = []
    for name, value in table.items():
        if name == "python":
            continue
        if isinstance(value, str):
            entries.append((name, {"version": value}))
        else:
            entries += [(name, entry) for entry in tables_in(value)]
    return entries


def _requirement(name: str, entry: dict[str, Any]) -> Requirement:
    from poetry.core.factory import Factory  # late, as few repositories need it

    stated = {"version": "*"} | {key: entry[key] for key in _OF_A_RELEASE if key in entry}
    return Requirement(Factory.create_dependency(name, stated).to_pep_508())


def _read_source(
    folder: Folder, name: str, entry: dict[str, Any], indexes: dict[str, Index], declared: Declared
) -> None:
    if name in declared.paths or name in declared.index_of:
        return
    source = str(entry.get("source", "")).lower()
    if "path" in entry:
        declared.paths[name] = (folder.path / str(entry["path"])).resolve()
    elif any(key in entry for key in _OUTSIDE):
        declared.paths[name] = None
        declared.add_outside(name, entry, folder.name_of("pyproject.toml"))
    elif source and source != "pypi":  # Poetry's name for the ordinary index
        declared.index_of[name] = indexes.get(source, Index("", source))


def _read_locked(folder: Folder, package: dict[str, Any], declared: Declared) -> None:
    markers = package.get("markers", "")
    # A package may have a marker for each group that it is in.
    markers = list(markers.values()) if isinstance(markers, dict) else [markers]
    if not any(map(applies, markers)):
        return
    name = canonicalize_name(package["name"])
    source = table_at(package, "source")
    if source.get("type") in _OUTSIDE:
        declared.add_outside(name, source, folder.name_of("poetry.lock"))
    elif source.get("type") == "legacy":  # any index but the ordinary one
        declared.add_locked(name, str(package["version"]))
        index = Index(folder.url_of(str(source["url"])), str(source.get("reference", "")))
        declared.index_of.setdefault(name, index)
    elif not source:
        declared.add_locked(name, str(package["version"]))

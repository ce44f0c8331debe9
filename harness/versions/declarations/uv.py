"""uv's sources and indexes, and uv.lock."""

from typing import Any

from packaging.utils import canonicalize_name

from ..projects import BuildError, table_at
from .declared import Declared, Folder, Index, applies, tables_in


def read(folder: Folder, declared: Declared) -> None:
    settings = table_at(folder.read_toml("pyproject.toml", declared), "tool", "uv")
    _read_indexes(folder, folder.read_toml("uv.toml", declared), declared)
    _read_indexes(folder, settings, declared)
    try:
        for key, places in table_at(settings, "sources").items():
            _read_source(folder, canonicalize_name(key), tables_in(places), declared)
    except ValueError as error:
        cause = str(error).partition("\n")[0]
        raise BuildError(f"{folder.name_of('pyproject.toml')}: a source: {cause}") from None
    for package in tables_in(folder.read_toml("uv.lock", declared).get("package")):
        try:
            _read_locked(folder, package, declared)
        except (KeyError, TypeError, ValueError):
            declared.unmet[str(package)] = f"{folder.name_of('uv.lock')}: a package is malformed"


def _read_indexes(folder: Folder, settings: dict[str, Any], declared: Declared) -> None:
    for entry in tables_in(settings.get("index")):
        if entry.get("explicit"):  # only a source can choose it
            continue
        if entry.get("default"):
            declared.last_index = declared.last_index or _index(folder, entry)
        else:
            declared.first_indexes.append(_index(folder, entry))
    # These are the older ways to say the same.
    if url := settings.get("index-url"):
        declared.last_index = declared.last_index or Index(folder.url_of(str(url)))
    for url in settings.get("extra-index-url", []):
        declared.first_indexes.append(Index(folder.url_of(str(url))))
    for url in settings.get("find-links", []):
        declared.first_indexes.append(Index(folder.url_of(str(url)), is_flat=True))


def _index(folder: Folder, entry: dict[str, Any]) -> Index:
    url = folder.url_of(str(entry["url"])) if "url" in entry else ""
    return Index(url, str(entry.get("name", "")), is_flat=entry.get("format") == "flat")


def _index_named(folder: Folder, name: str, declared: Declared) -> Index:
    """Find an index's definition in this folder, or in the root of a workspace above it."""
    for relative in (folder.relative, *folder.relative.parents):
        above = Folder(folder.top, relative)
        of_project = table_at(above.read_toml("pyproject.toml", declared), "tool", "uv")
        for settings in (of_project, above.read_toml("uv.toml", declared)):
            for entry in tables_in(settings.get("index")):
                if entry.get("name") == name:
                    return _index(above, entry)
    return Index("", name)


def _read_source(
    folder: Folder, name: str, places: list[dict[str, Any]], declared: Declared
) -> None:
    place = next((each for each in places if applies(each.get("marker"))), None)
    if place is None or name in declared.paths or name in declared.index_of:
        return
    if "index" in place:
        declared.index_of[name] = _index_named(folder, str(place["index"]), declared)
    elif "path" in place:
        declared.paths[name] = (folder.path / str(place["path"])).resolve()
    else:
        declared.paths[name] = None
        if "workspace" not in place:
            declared.add_outside(name, place, folder.name_of("pyproject.toml"))


def _read_locked(folder: Folder, package: dict[str, Any], declared: Declared) -> None:
    # A lock file is for every system, and may hold a release for each.
    markers = package.get("resolution-markers", [])
    if markers and not any(map(applies, markers)):
        return
    name = canonicalize_name(package["name"])
    source = table_at(package, "source")
    if "registry" in source:
        declared.add_locked(name, str(package["version"]))
        registry = str(source["registry"])
        # uv records a folder of wheels as a path.
        index = Index(folder.url_of(registry), is_flat="://" not in registry)
        declared.index_of.setdefault(name, index)
    elif "git" in source or "url" in source:
        declared.add_outside(name, source, folder.name_of("uv.lock"))

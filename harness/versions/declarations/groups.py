"""The dependency groups of pyproject.toml, and uv's older lists of the same kind."""

from ..projects import table_at
from .declared import Declared, Folder

_UV_LISTS = ("dev-dependencies", "constraint-dependencies")


def read(folder: Folder, declared: Declared) -> None:
    tables = folder.read_toml("pyproject.toml", declared)
    groups = list(table_at(tables, "dependency-groups").values())
    groups += [table_at(tables, "tool", "uv").get(key) for key in _UV_LISTS]
    for group in groups:
        if not isinstance(group, list):
            continue
        for entry in group:
            # Any other entry includes another group, and all groups are read anyway.
            if isinstance(entry, str):
                declared.add_pin(entry, folder.name_of("pyproject.toml"))

"""Paths as they are shown to a reader. JSON keeps the whole path."""

import os
from pathlib import Path

_LIBRARY_FOLDERS = ("site-packages", "dist-packages")


def short_path(path: str | Path) -> str:
    """Shorten a path: to its package if it is installed, or else to the working or home folder."""
    path = Path(path)
    for index, part in enumerate(path.parts):
        if part in _LIBRARY_FOLDERS:
            return str(Path(*path.parts[index + 1 :]))
    for folder, shown in ((Path(os.__file__).parent, ""), (Path.cwd(), ""), (Path.home(), "~")):
        # The root is skipped, since every path lies under it.
        if path.is_relative_to(folder) and folder != folder.parent:
            return str(Path(shown, path.relative_to(folder)))
    return str(path)

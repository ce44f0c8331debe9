"""Which source files are the user's own, and not a standard library's."""

import os
from collections.abc import Iterable
from pathlib import Path


def is_main(name: str) -> bool:
    return name.rpartition("::")[2] == "main"


class OwnSources:
    """The user's source files: those in the working folder or the project that holds `main`."""

    def __init__(self, folder: str, main_files: Iterable[str]) -> None:
        roots = {Path(folder), *(_project_of(Path(file)) for file in main_files)}
        # The file system's root is dropped, as it would make every file the user's.
        self._roots = [root for root in roots if root.is_absolute() and root != root.parent]

    def __contains__(self, file: str) -> bool:
        path = Path(os.path.normpath(file))
        for root in self._roots:
            if path.is_relative_to(root):
                # A hidden folder, such as ~/.cargo, holds other people's code.
                is_hidden = any(part.startswith(".") for part in path.relative_to(root).parts)
                if not is_hidden:
                    return True
        return False


def _project_of(file: Path) -> Path:
    file = Path(os.path.normpath(file))
    return next((folder for folder in file.parents if (folder / ".git").exists()), file.parent)

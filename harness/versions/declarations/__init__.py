"""What a checkout's files say about its dependencies: which releases, and from where."""

from collections.abc import Iterable
from pathlib import Path

from . import groups, poetry, requirements_file, uv
from .declared import Declared, Folder

# Where two disagree, the first has the last word.
_READERS = (uv.read, poetry.read, groups.read, requirements_file.read)


def read_declarations(top: Path, folders: Iterable[Path]) -> Declared:
    """Read some folders of a checkout. An earlier one overrides a later."""
    declared = Declared()
    for folder in dict.fromkeys(folders):
        for read in _READERS:
            read(Folder(top, folder), declared)
    return declared

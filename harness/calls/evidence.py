"""The files that a contest keeps of each run."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from ...datasets.folders import atomic_file


class Content(NamedTuple):
    suffix: str
    data: bytes


def keep(run_folder: Path, kind: str, content: Content) -> str:
    """Store one of the "inputs" or the "answers", and return its path inside the run folder.

    It is named after its content, so equal ones share a file.
    """
    digest = hashlib.sha256(content.data).hexdigest()[:16]
    name = f"evidence/{kind}/{digest}{content.suffix}"
    if not (run_folder / name).exists():
        with atomic_file(run_folder / name) as stream:
            stream.write(content.data)
    return name

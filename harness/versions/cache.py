"""The cache of built versions. It is bounded, and a version that is in use is never removed."""

import contextlib
import fcntl
import hashlib
import os
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import IO

from ...datasets.folders import cache_folder

MOST_VERSIONS = 24
MOST_BYTES = 5e9
_READY = "verified"  # this file holds the version's size; its age says when it was last used

_in_use: dict[Path, IO[str]] = {}


def versions_folder() -> Path:
    return cache_folder().resolve() / "versions"


def cached(key: str, build: Callable[[Path], None]) -> Path:
    """Return the folder for `key`, which `build` fills once. It is not pruned until `release`."""
    # Names of equal length, since even the length of a path can shift a benchmark.
    name = hashlib.sha256(f"{key} {sys.prefix} {sys.version}".encode()).hexdigest()[:20]
    folder = versions_folder() / name
    folder.parent.mkdir(parents=True, exist_ok=True)
    lock = _in_use.get(folder) or folder.with_suffix(".lock").open("a")
    _in_use[folder] = lock
    # The shared lock marks it as in use, so that `prune` skips it.
    fcntl.flock(lock, fcntl.LOCK_SH)
    while not (folder / _READY).exists():
        with folder.with_suffix(".building").open("a") as building:
            fcntl.flock(building, fcntl.LOCK_EX)
            if not (folder / _READY).exists():
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir()
                build(folder)
                (folder / _READY).write_text(str(size_of(folder)))
    (folder / _READY).touch()
    prune(MOST_VERSIONS, MOST_BYTES)
    return folder


def release(keep: Path | None = None) -> None:
    for folder in [folder for folder in _in_use if folder != keep]:
        _in_use.pop(folder).close()


def stored_versions() -> dict[Path, int]:
    """Find the size of each stored version, the most recently used first."""
    sizes = {}
    used_at = {}
    for folder in versions_folder().glob("*/"):
        with contextlib.suppress(OSError, ValueError):  # another process may be removing it
            ready = folder / _READY
            if ready.exists():
                used_at[folder] = ready.stat().st_mtime
                sizes[folder] = int(ready.read_text())
            else:
                used_at[folder] = folder.stat().st_mtime
                sizes[folder] = size_of(folder)
    newest_first = sorted(sizes, key=lambda folder: used_at[folder], reverse=True)
    return {folder: sizes[folder] for folder in newest_first}


def prune(most_versions: int, most_bytes: float) -> None:
    total = 0
    for count, (folder, size) in enumerate(stored_versions().items(), 1):
        total += size
        if count > most_versions or total > most_bytes:
            with (
                folder.with_suffix(".lock").open("a") as lock,
                contextlib.suppress(BlockingIOError),
            ):
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                (folder / _READY).unlink(missing_ok=True)
                shutil.rmtree(folder, ignore_errors=True)


def size_of(folder: Path) -> int:
    walk = os.walk(folder)
    return sum(os.lstat(f"{parent}/{name}").st_size for parent, _, names in walk for name in names)

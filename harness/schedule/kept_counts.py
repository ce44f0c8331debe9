"""A version's counts of a suite, kept with its build for when it is the base of a comparison."""

import contextlib
import hashlib
import os
from pathlib import Path

from pydantic import TypeAdapter

from ...datasets.folders import write_text
from ..model.attempt import Attempt
from ..model.experiment import Cell
from ..model.machine import this_machine
from ..model.manifest import FORMAT
from .side import Side

_ATTEMPTS = TypeAdapter(list[Attempt])


def read_counts(side: Side, cells: list[Cell]) -> list[Attempt]:
    if file := _file(side, cells):
        with contextlib.suppress(OSError, ValueError):  # they are then counted again
            attempts = _ATTEMPTS.validate_json(file.read_bytes())
            return [attempt.model_copy(update={"side": side.name}) for attempt in attempts]
    return []


def write_counts(side: Side, cells: list[Cell], attempts: list[Attempt]) -> None:
    if file := _file(side, cells):
        write_text(file, _ATTEMPTS.dump_json(attempts, exclude_defaults=True).decode())


def _file(side: Side, cells: list[Cell]) -> Path | None:
    """Name the file by all else that the counts depend on."""
    if not side.folder:
        return None
    facts = [FORMAT, this_machine().cpu, os.cpu_count(), *(cell.id for cell in cells)]
    digest = hashlib.sha256(ascii(facts).encode())
    for place in map(Path, side.suite):
        for file in sorted([place, *place.rglob("*")]):
            if file.is_file() and file.suffix != ".pyc" and os.access(file, os.R_OK):
                digest.update(file.read_bytes())
    return side.folder / f"counts-{digest.hexdigest()[:16]}.json"

"""The run folder: manifest.json and measurements.jsonl. docs/runs.md describes the format."""

import contextlib
import datetime
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from ...algorithms.errors import InputError
from ...datasets.folders import write_text
from ...datasets.text import read_text
from ..model.machine import Machine
from ..model.sample import Record, Restart, Sample, current_samples
from ..model.study import Model, Study
from .log import first_fault, read_journal

FORMAT = 1
MANIFEST = "manifest.json"
MEASUREMENTS = "measurements.jsonl"

Stored = TypeVar("Stored", bound=BaseModel)


class Manifest(Model):
    format: int
    started: str
    source: str  # the built-in study's name, or the study file
    quick: bool
    data: str | None
    commit: str | None
    code: dict[str, str]  # fingerprints of all that a sample depends on
    machines: dict[str, Machine]  # by host
    study: Study


@dataclass(frozen=True)
class Run:
    manifest: Manifest
    samples: list[Sample]


def new_folder(name: str) -> Path:
    """An empty folder under runs/ that nothing else has been given."""
    stem = f"{re.sub(r'[^A-Za-z0-9_]+', '-', name)}-{datetime.datetime.now():%Y%m%d-%H%M%S}"
    Path("runs").mkdir(exist_ok=True)
    folder, attempt = Path("runs", stem), 1
    while True:
        with contextlib.suppress(FileExistsError):
            folder.mkdir()
            return folder
        attempt += 1
        folder = Path("runs", f"{stem}-{attempt}")


def read_run(folder: Path) -> Run:
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: not a run folder, as it has no {MANIFEST}")
    manifest = read_manifest(folder / MANIFEST, Manifest)
    cells = {cell.id for cell in manifest.study.cells()}

    def parse(data: Any) -> Record:
        if isinstance(data, dict) and "restart" in data:
            return Restart.model_validate(data)
        sample = Sample.model_validate(data)
        if sample.cell not in cells:
            raise ValueError(f"the study has no cell {sample.cell!r}")
        if sample.status == "ok" and not (
            sample.values and sample.n is not None and sample.m is not None
        ):
            raise ValueError("a finished sample needs values, n and m")
        return sample

    return Run(manifest, current_samples(read_journal(folder / MEASUREMENTS, parse)))


def read_manifest(path: Path, model: type[Stored]) -> Stored:
    text = read_text(path)
    try:
        data = json.loads(text.data)
    except json.JSONDecodeError as error:
        raise text.error_on_line(error.lineno, f"the file is damaged ({error.msg})") from None
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{path}: format {version} comes from a newer chordalbench, and this one reads "
            f"up to format {FORMAT}; upgrade to open it"
        )
    try:
        return model.model_validate(data)
    except ValueError as error:
        raise InputError(f"{path}: the file is damaged ({first_fault(error)})") from None


def write_manifest(path: Path, manifest: BaseModel) -> None:
    write_text(path, json.dumps(manifest.model_dump(mode="json"), indent=1) + "\n")

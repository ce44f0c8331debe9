"""The run folder: manifest.json and measurements.jsonl. docs/runs.md describes the format."""

import contextlib
import datetime
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError
from ...datasets.folders import write_text
from ...datasets.text import read_text
from ..metrics import require_stored_metric
from ..model.attempt import Attempt, Record, Restart, Revision
from ..model.graph_spec import NO_INPUT
from ..model.manifest import FORMAT, Manifest
from . import migrations
from .attempts import Attempts
from .log import Log, first_fault, read_log

MANIFEST = "manifest.json"
MEASUREMENTS = "measurements.jsonl"
_OUTPUTS = ("report.html", "report.md", "results.csv", "timings.json", "figures", "tables")


@dataclass
class Run:
    manifest: Manifest
    records: Attempts
    folder: Path | None = None  # None: it is kept in memory alone

    @property
    def attempts(self) -> list[Attempt]:
        return self.records.all()

    def amend(self, **fields: Any) -> None:
        amended = self.manifest.model_copy(update=fields)
        if self.folder and amended != self.manifest:
            _write_manifest(self.folder, amended)
        self.manifest = amended


def new_folder(name: str) -> Path:
    """Make an empty folder under runs/ that no other run has been given, and that git ignores."""
    stem = f"{re.sub(r'[^A-Za-z0-9_]+', '-', name)}-{datetime.datetime.now():%Y%m%d-%H%M%S}"
    Path("runs").mkdir(exist_ok=True)
    folder = Path("runs", stem)
    attempt = 1
    while True:
        with contextlib.suppress(FileExistsError):
            folder.mkdir()
            keep_from_git(folder)
            return folder
        attempt += 1
        folder = Path("runs", f"{stem}-{attempt}")


def keep_from_git(folder: Path) -> None:
    write_text(folder / ".gitignore", "*\n")


def holds_run(folder: Path) -> bool:
    return (folder / MANIFEST).is_file() or (folder / migrations.HISTORY_HEADER).is_file()


def refuse_occupied(folder: Path, remedy: str = "use another --out") -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file, not a folder")
    if holds_run(folder):
        raise InputError(f"{folder}: it already holds a run; {remedy}")
    log = folder / MEASUREMENTS
    taken = [name for name in _OUTPUTS if (folder / name).exists()]
    if log.exists() and log.stat().st_size:
        taken.insert(0, MEASUREMENTS)
    if taken:
        raise InputError(f"{folder}: a run would overwrite its {taken[0]}; use another --out")


@contextlib.contextmanager
def writing(folder: Path | None, manifest: Manifest, resume: bool = False) -> Iterator[Run]:
    """Open a run that stores each record as it comes.

    With `resume`, it goes on from what is there.
    """
    if folder is None:
        yield Run(manifest, Attempts())
        return
    if not (resume and holds_run(folder)):
        refuse_occupied(folder)
    with Log(folder / MEASUREMENTS) as log:
        if not (resume and holds_run(folder)):
            refuse_occupied(folder)  # again, now that no other writer can slip in
            _write_manifest(folder, manifest)
        run = read_run(folder)
        run.records.listeners.append(log.append)
        yield run


def read_run(folder: Path) -> Run:
    manifest = read_manifest(folder)
    cells = {each.id: each for cell in manifest.study.cells() for each in (cell, *cell.smaller())}
    of_programs = {cell.id for cell in cells.values() if cell.subject.target.is_a_process}
    former = set(manifest.former_cells)
    is_old = manifest.format == 1 and manifest.command == "run"

    def parse(data: Any) -> Record:
        if not isinstance(data, dict):
            raise ValueError("it is not an object")
        if "restart" in data:
            return Restart.model_validate(data)
        if "commit" in data:
            return Revision.model_validate(data)
        if is_old:
            data = migrations.record_from_format_1(data)
        data = migrations.attempt_from_format_2(data)
        data = migrations.attempt_from_format_3(data, str(data.get("cell")) not in of_programs)
        attempt = Attempt.model_validate(data)
        require_stored_metric(attempt.meter)
        if attempt.cell not in cells and attempt.cell not in former:
            raise ValueError(f"the study has no cell {attempt.cell!r}")
        has_figures = attempt.values or attempt.is_profile
        has_sizes = attempt.sizes or attempt.cell.endswith(f"/{NO_INPUT.name}")
        if attempt.status == "ok" and not (has_figures and has_sizes):
            raise ValueError("a finished attempt needs values and sizes")
        return attempt

    def parse_history_line(data: Any) -> list[Record]:
        try:
            return list(map(parse, migrations.records_from_history_line(data)))
        except (AttributeError, KeyError, TypeError):
            raise ValueError("it is not a commit with its attempts") from None

    older = read_log(folder / migrations.HISTORY_COMMITS, parse_history_line)
    records = [record for line in older for record in line]
    records += read_log(folder / MEASUREMENTS, parse)
    return Run(manifest, Attempts(records), folder)


def read_manifest(folder: Path) -> Manifest:
    if not holds_run(folder):
        raise InputError(f"{folder}: not a run folder, as it has no {MANIFEST}")
    path = folder / (MANIFEST if (folder / MANIFEST).is_file() else migrations.HISTORY_HEADER)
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
    with contextlib.suppress(AttributeError, KeyError, TypeError):  # damage is named below
        if version == 1:
            data = migrations.manifest_from_format_1(data)
        if version in (1, 2, 3):
            data = migrations.manifest_from_format_3(data)
    try:
        if version is None:
            raise ValueError("it names no format")
        manifest = Manifest.model_validate(data)
        for experiment in manifest.study.experiments:
            fits = [*experiment.fits, *(claim.fit for claim in experiment.claims if claim.fit)]
            for name in (*experiment.meters, *(fit.meter for fit in fits)):
                require_stored_metric(name)
    except ValueError as error:
        raise InputError(f"{path}: the file is damaged ({first_fault(error)})") from None
    return manifest


def _write_manifest(folder: Path, manifest: Manifest) -> None:
    content = manifest.model_dump(mode="json") | {"format": FORMAT}  # it may have been migrated
    write_text(folder / MANIFEST, json.dumps(content, indent=1) + "\n")

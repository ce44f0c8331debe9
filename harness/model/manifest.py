"""manifest.json: what a run folder's attempts were measured for, and where."""

from typing import Literal

from .base import Model
from .machine import Machine
from .study import Study

FORMAT = 4

CommandName = Literal["run", "validate", "compare", "history", "bisect", "profile"]


class Manifest(Model):
    format: int = FORMAT
    command: CommandName = "run"
    started: str
    source: str = ""  # the built-in study's name, or the study file
    quick: bool = False
    data: str | None = None
    commit: str | None = None
    code: dict[str, str] = {}  # fingerprints of all that an attempt depends on
    machines: dict[str, Machine]  # by host
    study: Study
    former_cells: list[str] = []  # of a contest, whose attempts stay though it has dropped them
    build_seconds: float = 0.0  # before measuring began; no budget counts them
    # The rest is for the commands that compare versions.
    threshold: float = 0.05
    versions: list[str] = []  # the old one and the new, as the output calls them
    changed: list[str] | None = None  # the files that are new in the new version, or differ
    commits: dict[str, str] = {}  # the title of each in the range, oldest first
    key: str = ""  # of what a history measures, and on which kind of CPU
    notes: list[str] = []

"""From the keys that describe a program to its subject."""

from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError, unknown
from ...harness.checks.answer_files import ANSWER_KINDS
from ...harness.model.subject import Subject
from ...harness.programs.input_file import WRITERS
from ...harness.targets import command
from ...harness.targets.program import Program
from .study_file import KeyFault
from .study_schema import ProgramKeys, SubjectEntry

_OF_FUNCTIONS = ("input", "check", "setup", "args", "fresh")


def program_keys(entry: ProgramKeys) -> dict[str, Any]:
    return entry.model_dump(include=set(ProgramKeys.model_fields), exclude_none=True)


def program_subject(entry: SubjectEntry, defaults: dict[str, Any], folder: Path) -> Subject:
    """Raises KeyFault with a key inside the entry."""
    assert entry.command
    for key in _OF_FUNCTIONS:
        if getattr(entry, key):
            raise KeyFault([key], f"{key} goes with a function, and not with a command")
    try:
        words = command.split(entry.command)
    except InputError as error:
        raise KeyFault(["command"], error) from None
    program = Program(words=words, folder=str(folder.resolve()), **defaults | program_keys(entry))
    if program.reads not in WRITERS:
        raise KeyFault(["reads"], unknown("format", program.reads, WRITERS))
    if program.writes not in (None, *ANSWER_KINDS):
        raise KeyFault(["writes"], unknown("kind of answer", program.writes or "", ANSWER_KINDS))
    if program.stop_after and (program.within or entry.claim):
        cause = "a solver that is stopped by the clock has no running time to judge or count"
        raise KeyFault(["stop_after"], cause)
    return Subject(name=entry.command, target=entry.command, program=program, builtin=False)

"""From one entry of a study's `subjects` to the function or the program that it names."""

import ast
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError, unknown
from ...harness.checks.answer_files import ANSWER_KINDS
from ...harness.model.subject import Subject
from ...harness.programs.input_file import WRITERS
from ...harness.subjects.registry import resolve_subject, resolve_target
from ...harness.targets import command
from ...harness.targets.program import Program
from .keys import KeyFault, under
from .study_schema import ProgramKeys, SubjectEntry

_OF_FUNCTIONS = ("input", "check", "setup", "args", "fresh")


def program_keys(entry: ProgramKeys) -> dict[str, Any]:
    return entry.model_dump(include=set(ProgramKeys.model_fields), exclude_none=True)


def plan_subject(
    entry: SubjectEntry, folder: Path, input: str | None, of_programs: dict[str, Any]
) -> Subject:
    """Plan a subject. `input` and `of_programs` are the defaults of its experiment."""
    if bool(entry.function) == bool(entry.command):
        raise InputError("give exactly one of function and command")
    if entry.function:
        subject = _function_subject(entry, entry.function, input, folder)
    else:
        subject = _program_subject(entry, of_programs, folder)
    own = {"name", "title", "claim", "space", "expect", "fresh", "up_to"}
    return subject.model_copy(update=entry.model_dump(include=own, exclude_none=True))


def _function_subject(
    entry: SubjectEntry, function: str, input: str | None, folder: Path
) -> Subject:
    for key in program_keys(entry):
        raise KeyFault([key], f"{key} goes with a command, and not with a function")
    subject = resolve_subject(function, folder, entry.input, entry.check)
    if input and not subject.builtin and not entry.input:
        subject = resolve_subject(function, folder, input, entry.check)
    setup = None
    if entry.setup:
        with under("setup"):
            if subject.builtin:
                raise InputError(f"{function} is built in, so it takes no set-up")
            setup = resolve_target(entry.setup, folder)
    with under("args"):
        arguments = {name: _literal(value) for name, value in entry.args.items()}
    return subject.model_copy(update={"setup": setup, "arguments": subject.arguments | arguments})


def _literal(value: Any) -> str:
    try:
        ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        raise InputError(f"{value} cannot be passed; return it from a set-up") from None
    return repr(value)


def _program_subject(entry: SubjectEntry, defaults: dict[str, Any], folder: Path) -> Subject:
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

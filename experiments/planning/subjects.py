"""From one entry of a study's `subjects` to the function or the program that it names."""

import ast
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...algorithms.errors import InputError, unknown
from ...harness.checks.answer_files import ANSWER_KINDS
from ...harness.model.subject import Subject
from ...harness.programs.input_file import WRITERS
from ...harness.subjects.registry import find_builtin, function_of, resolve_address, users_function
from ...harness.targets.command import split
from ...harness.targets.program import Program
from .keys import KeyFault, under
from .study_schema import ProgramKeys, SubjectEntry

_KEYS_OF_FUNCTIONS = ("input", "check", "setup", "args", "fresh")
_KEYS_OF_ALL = {"name", "title", "claim", "space", "expect", "up_to"}


def program_keys(entry: ProgramKeys) -> dict[str, Any]:
    return entry.model_dump(include=set(ProgramKeys.model_fields), exclude_none=True)


def plan_subject(
    entry: SubjectEntry, folder: Path, input: str | None, of_programs: dict[str, Any]
) -> Subject:
    """Plan a subject. `input` and `of_programs` are the defaults of its experiment."""
    if entry.function and not entry.command:
        subject = _function_subject(entry, entry.function, input, folder)
    elif entry.command and not entry.function:
        subject = _program_subject(entry, entry.command, of_programs, folder)
    else:
        raise InputError("give exactly one of function and command")
    return subject.model_copy(update=entry.model_dump(include=_KEYS_OF_ALL, exclude_none=True))


def _function_subject(entry: SubjectEntry, name: str, input: str | None, folder: Path) -> Subject:
    for key in ProgramKeys.model_fields:
        if getattr(entry, key) is not None:
            raise KeyFault([key], f"{key} goes with a command, and not with a function")
    builtin = find_builtin(name, entry.input, entry.check)
    if builtin:
        function = function_of(builtin)
    else:
        function = users_function(name, folder, entry.input or input, entry.check)
    if entry.setup:
        with under("setup"):
            if builtin:
                raise InputError(f"{name} is built in, so it takes no set-up")
            function = replace(function, setup=resolve_address(entry.setup, folder))
    with under("args"):
        arguments = {key: _literal(value) for key, value in entry.args.items()}
    function = replace(function, arguments=function.arguments | arguments, fresh=entry.fresh)
    if builtin:
        return builtin.model_copy(update={"target": function})
    return Subject(name=name, target=function)


def _literal(value: Any) -> str:
    try:
        ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        raise InputError(f"{value} cannot be passed; return it from a set-up") from None
    return repr(value)


def _program_subject(
    entry: SubjectEntry, command: str, defaults: dict[str, Any], folder: Path
) -> Subject:
    for key in _KEYS_OF_FUNCTIONS:
        if getattr(entry, key):
            raise KeyFault([key], f"{key} goes with a function, and not with a command")
    with under("command"):
        words = split(command)
    keys = defaults | program_keys(entry)
    keys["build_command"] = keys.pop("build", None)
    program = Program(address=command, words=words, folder=str(folder.resolve()), **keys)
    if program.reads not in WRITERS:
        raise KeyFault(["reads"], unknown("format", program.reads, WRITERS))
    if program.writes is not None and program.writes not in ANSWER_KINDS:
        raise KeyFault(["writes"], unknown("kind of answer", program.writes, ANSWER_KINDS))
    if program.is_anytime and (program.within or entry.claim):
        cause = "a solver that is stopped by the clock has no running time to judge or count"
        raise KeyFault(["stop_after"], cause)
    return Subject(name=command, target=program)

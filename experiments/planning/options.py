"""A study made from command-line options rather than from a file."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...algorithms.errors import InputError
from ...harness.model.study import Study
from .context import Context
from .keys import KeyFault
from .studies import plan_study
from .study_schema import StudyFile


@dataclass(frozen=True)
class SubjectOptions:
    """How a function or a program is called and checked."""

    input: str | None = None
    check: str | None = None
    setup: str | None = None
    args: Mapping[str, Any] = field(default_factory=dict)
    fresh: bool = False
    command: str | None = None
    program: Mapping[str, Any] = field(default_factory=dict)  # the keys that go with it

    def entries(self, functions: Sequence[str]) -> list[dict[str, Any]]:
        """Make a study file's entry for each subject: the command, or else the functions."""
        if self.command is None:
            if self.program:
                key = next(iter(self.program))
                option = key.replace("_", "-")
                raise InputError(f"--{option} goes with --command; a study file has {key}")
            return list(map(self.entry, functions))
        if functions:
            raise InputError("give a function or --command, not both")
        return [self._of_functions() | {"command": self.command, **self.program}]

    def only_entry(self, function: str | None) -> dict[str, Any]:
        entries = self.entries([] if function is None else [function])
        if not entries:
            raise InputError("name a function, or give a program with --command")
        return entries[0]

    def entry(self, function: str) -> dict[str, Any]:
        for name, value in self.args.items():
            if not is_literal(value):
                remedy = "pass a function, or use a set-up"
                raise InputError(f"the argument {name} is no literal; {remedy}")
        return self._of_functions() | {"function": function}

    def _of_functions(self) -> dict[str, Any]:
        keys = {"input": self.input, "check": self.check, "setup": self.setup}
        return keys | {"args": dict(self.args), "fresh": self.fresh}


def is_literal(value: Any) -> bool:
    try:
        again = ast.literal_eval(repr(value))
        return type(again) is type(value) and bool(again == value)
    except (ValueError, SyntaxError, TypeError):
        return False


def parse_arguments(texts: Sequence[str]) -> dict[str, Any]:
    """Parse texts of the form NAME=VALUE. A value is a Python literal, or else stays text."""
    arguments = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.isidentifier():
            raise InputError(f"--arg {text}: write NAME=VALUE")
        try:
            literal = ast.literal_eval(value)
            arguments[name] = literal if is_literal(literal) else value
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            arguments[name] = value
    return arguments


def study_from_options(
    subjects: list[dict[str, Any]],
    families: Sequence[str],
    sizes: Sequence[int] = (),
    files: Sequence[Path] = (),
    is_paired: bool = False,
    **settings: Any,
) -> Study:
    graphs: list[dict[str, Any]] = [{"files": [str(file)]} for file in files]
    for text in dict.fromkeys(families):
        graphs.append({"family": text, "sizes": sorted(set(sizes))})
    try:
        entry = StudyFile.model_validate({"subjects": subjects, "graphs": graphs, **settings})
        return plan_study(entry, "options", Context(Path.cwd(), entry.seed, is_paired=is_paired))
    except ValidationError as error:
        fault = error.errors()[0]
        key = next(part for part in reversed(fault["loc"]) if isinstance(part, str))
        cause = fault["msg"].removeprefix("Value error, ")
        # An error in a claim already names its key.
        raise InputError(cause if cause.startswith("claim") else f"{key}: {cause}") from None
    except KeyFault as fault:
        raise InputError(fault.cause) from None

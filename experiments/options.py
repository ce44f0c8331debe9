"""A study made from command-line options rather than from a file."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..algorithms.errors import InputError
from ..datasets.families import parse_family
from ..harness.model.study import Study
from .planning import is_generator, plan_study
from .study_file import KeyFault
from .study_schema import StudyFile


@dataclass(frozen=True)
class SubjectOptions:
    """How a function is called and checked."""

    input: str | None = None
    check: str | None = None
    setup: str | None = None
    args: Mapping[str, Any] = field(default_factory=dict)
    fresh: bool = False

    def entry(self, function: str) -> dict[str, Any]:
        for name in (name for name, value in self.args.items() if not is_literal(value)):
            raise InputError(f"the argument {name} is no literal; pass a function, or use a set-up")
        return vars(self) | {"function": function, "args": dict(self.args)}


def is_literal(value: Any) -> bool:
    try:
        again = ast.literal_eval(repr(value))
        return type(again) is type(value) and bool(again == value)
    except (ValueError, SyntaxError, TypeError):
        return False


def parse_arguments(texts: Sequence[str]) -> dict[str, Any]:
    """NAME=VALUE, with a Python literal or else text."""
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
    **settings: Any,
) -> Study:
    graphs: list[dict[str, Any]] = [{"files": [str(file)]} for file in files]
    for text in dict.fromkeys(families):
        family, parameters = (text, {}) if is_generator(text) else parse_family(text)
        whole = {key: int(value) for key, value in parameters.items() if key in ("k", "edges")}
        graphs.append({"family": family, "sizes": sorted(set(sizes)), **parameters, **whole})
    try:
        entry = StudyFile.model_validate({"subjects": subjects, "graphs": graphs, **settings})
        return plan_study(entry, "options", Path.cwd())
    except ValidationError as error:
        fault = error.errors()[0]
        key = next(part for part in reversed(fault["loc"]) if isinstance(part, str))
        cause = fault["msg"].removeprefix("Value error, ")
        raise InputError(cause if cause.startswith("claim") else f"{key}: {cause}") from None
    except KeyFault as fault:
        raise InputError(fault.cause) from None

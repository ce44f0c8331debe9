"""From the name that a user gives to a subject: a built-in one, or a function of the user's own."""

import importlib.util
import re
from pathlib import Path

from ...algorithms.errors import InputError, unknown
from ..model.subject import Subject
from ..targets.function import Function
from .builtin import SUBJECTS
from .loading import PICKLE
from .moved import current_name
from .peers import GRAPH_LIBRARIES

_ALIASES = {"lex_p": "lex_bfs", "networkx:is_chordal": "networkx.is_chordal"}
_INPUTS = ["graph", *GRAPH_LIBRARIES]
_DOTTED_NAME = re.compile(r"\w+(\.\w+)*")


def find_builtin(text: str, input: str | None, check: str | None) -> Subject | None:
    """Find the built-in subject of this name. It cannot be given another input or check."""
    subject = SUBJECTS.get(_ALIASES.get(text, text))
    if subject is None:
        return None
    function = function_of(subject)
    # A built-in that returns an order has its quality recorded anyway.
    is_own_check = not check or (check == "order" and function.gives_an_order)
    if not is_own_check or input not in (None, function.input):
        raise InputError(f"{text} is built in, so its input and its check are fixed")
    return subject


def function_of(builtin: Subject) -> Function:
    assert isinstance(builtin.target, Function)
    return builtin.target


def words_naming(subject: Subject) -> list[str]:
    """List the words by which the command line names a checked function, and its arguments."""
    function = function_of(subject)
    builtins = {name: function_of(each) for name, each in SUBJECTS.items()}
    same_check = {name: each for name, each in builtins.items() if each.check == function.check}
    if function.builtin:
        names = [name for name, each in same_check.items() if each.address == function.address]
        # Of those with one address, the one with the fewest arguments adds none of its own.
        words = [min(names, key=lambda name: len(builtins[name].arguments), default=subject.name)]
    else:
        # A check is named after a built-in subject that has it.
        check = "order" if function.check == "order" else next(iter(same_check))
        words = [function.address, "--check", check]
        if not function.infers_input:
            words += ["--input", function.input]
    if function.setup:
        words += ["--setup", function.setup]
    for name, literal in function.arguments.items():
        words += ["--arg", f"{name}={literal}"]
    return words


def users_function(text: str, folder: Path, input: str | None, check: str | None) -> Function:
    """Describe `module:function`, or `file.py:function` with the file under `folder`."""
    if ":" not in text and not text.endswith(".py"):
        if "/" in text or (folder / text).is_file():
            raise InputError(f"{text} names no function; give a program as --command {text}")
        raise unknown("subject", text, SUBJECTS)
    if input is not None and input not in _INPUTS:
        raise unknown("input", input, _INPUTS)
    if check in SUBJECTS:  # users name a check by the built-in subject that has it
        check = function_of(SUBJECTS[check]).check
    elif check is not None and check != "order":
        raise unknown("check", check, ["order", *SUBJECTS])
    library = GRAPH_LIBRARIES.get(input or "")
    return Function(
        address=resolve_address(text, folder),
        input=input or "graph",
        infers_input=input is None,
        check=check,
        requires=(library.module, library.extra) if library and library.extra else None,
    )


def resolve_address(text: str, folder: Path) -> str:
    """Check the address of a function, and make the path of its file absolute."""
    location, colon, function = text.rpartition(":")
    if not colon:
        raise InputError(f"{text}: name the function too, as in {text}:function")
    if location.endswith((".py", PICKLE)):
        location = str((folder / Path(location).expanduser()).resolve())
    elif not _DOTTED_NAME.fullmatch(location):
        raise InputError(f"{text!r}: write file.py:function or module:function")
    if not _DOTTED_NAME.fullmatch(function):
        raise InputError(f"{text!r}: {function!r} is not the name of a function")
    return current_name(f"{location}:{function}")  # it may be one of ours, in its former module


def missing_requirement(subject: Subject) -> str | None:
    """Say how to get the library that a subject needs, if it is not installed."""
    if not subject.target.required_module:
        return None
    module, extra = subject.target.required_module
    if importlib.util.find_spec(module.partition(".")[0]) and importlib.util.find_spec(module):
        return None
    return f'{module} is not installed; in the chordalbench checkout, run pip install ".[{extra}]"'

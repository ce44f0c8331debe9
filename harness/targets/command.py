"""The words of a command: splitting them, filling them in, and the files that they name."""

import os
import re
import shlex
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from ...algorithms.errors import InputError
from ..failures import CellFailure

_PLACEHOLDER = re.compile(r"\{(graph|seed|n)\}")
_SHELL_OPERATORS = ("|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1", "&")


def split(command: str) -> list[str]:
    try:
        words = shlex.split(command)
        # This split keeps the quotes, so a quoted ";" is not taken for the shell's.
        as_written = shlex.split(command, posix=False)
    except ValueError as error:
        raise InputError(f"the command {command!r} cannot be split: {str(error).lower()}") from None
    if not words:
        raise InputError("the command is empty")
    for word in as_written:
        if word in _SHELL_OPERATORS:
            raise InputError(f"no shell runs the command, so {word} means nothing; use sh -c '...'")
    return words


def fill_in(word: str, values: Mapping[str, object]) -> str:
    return _PLACEHOLDER.sub(lambda match: str(values[match[1]]), word)


def executable(words: Sequence[str], folder: str) -> str:
    """Find the file that the command's first word names."""
    name = words[0]
    if not os.path.isdir(folder):
        raise CellFailure("missing", f"{name} has no folder to run in: {folder}")
    if "/" not in name:
        if found := shutil.which(name):
            return os.path.abspath(found)
        hint = f"; write ./{name} for the file here" if Path(folder, name).is_file() else ""
        raise CellFailure("missing", f"no program {name} is on the PATH{hint}")
    path = Path(folder, os.path.expanduser(name))
    if not path.is_file():
        raise CellFailure("missing", f"{name}: no such program")
    if not os.access(path, os.X_OK):
        raise CellFailure("missing", f"{name} is not executable; run chmod +x on it")
    return str(path)


def named_paths(words: Sequence[str], folder: str) -> list[Path]:
    """List the existing files and folders that the words name, alone or as in --path=a:b."""
    found = []
    for index, word in enumerate(words):
        # A program's bare name is looked up on the PATH, and means no local file.
        if index == 0 and "/" not in word:
            continue
        for part in (word, *re.split("[=:]", word)):
            path = os.path.abspath(os.path.join(folder, part))
            if part and (os.path.isfile(path) or os.path.isdir(path)):
                found.append(Path(path))
    return list(dict.fromkeys(found))

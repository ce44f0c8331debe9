"""The user's own command for building a program."""

import contextlib
import functools
import hashlib
import os
from pathlib import Path

from .installer import cause_in, run_logged
from .projects import BuildError

# A shell sets these anew for each command.
_OF_THE_SHELL = ("_", "PWD", "OLDPWD", "SHLVL")


def run_build(command: str, folder: Path, log: Path) -> None:
    if not folder.is_dir():
        raise BuildError(f"it has no folder {folder.name}")
    if status := run_logged(command, log, shell=True, cwd=folder):
        output = log.read_text(errors="replace")
        cause = cause_in(output) if output.strip() else f"it exited with status {status}"
        raise BuildError(cause.replace(f"{folder}/", "")[:300])


@functools.cache
def toolchain() -> str:
    """Digest the environment variables, and the dates of the folders of tools on the PATH.

    An old version that was built in another way than the new would show a change that is not there.
    """
    facts: list[object] = [
        each for each in sorted(os.environ.items()) if each[0] not in _OF_THE_SHELL
    ]
    for folder in filter(os.path.isabs, os.get_exec_path()):
        with contextlib.suppress(OSError):
            facts.append(os.stat(folder).st_mtime_ns)
    return hashlib.sha256(ascii(facts).encode()).hexdigest()

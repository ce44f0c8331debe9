"""Prints one interpreter for each supported version of Python on the PATH or under pyenv."""

import os
import re
import subprocess
from pathlib import Path

OLDEST = 11


def candidates():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for folder in [*map(Path, os.get_exec_path()), *sorted(pyenv.glob("versions/*/bin"))]:
        for path in sorted(folder.glob("python3.*")):
            if (match := re.fullmatch(r"python3\.(\d+)", path.name)) and int(match[1]) >= OLDEST:
                yield int(match[1]), path


def works(path):
    """A shim of pyenv's is there for every version, but runs only the selected ones."""
    return subprocess.run([path, "-c", "import ensurepip"], capture_output=True).returncode == 0


if __name__ == "__main__":
    found = {}
    for minor, path in candidates():
        if minor not in found and works(path):
            found[minor] = path
    print(*(found[minor] for minor in sorted(found)))

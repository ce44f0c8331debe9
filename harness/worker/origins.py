"""The code that a worker has loaded."""

import contextlib
import os
import sys


def loaded_files() -> dict[str, str]:
    """Map each loaded file to the name of its module, or to "" for a plain shared library."""
    harness = __name__.partition(".")[0]
    files = dict.fromkeys(_shared_libraries(), "")
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if hasattr(module, "__dict__") else None
        if isinstance(file, str) and name.partition(".")[0] not in (harness, "__main__"):
            if file.endswith(".so"):  # the map has it by its real path
                file = os.path.realpath(file)
            files[file] = name
    return files


def _shared_libraries() -> list[str]:
    with contextlib.suppress(OSError), open("/proc/self/maps", errors="surrogateescape") as maps:
        # A row has the permissions in its second field, and any file's path in its sixth.
        rows = (line.rstrip("\n").split(maxsplit=5) for line in maps)
        return [row[5] for row in rows if "x" in row[1] and row[-1].startswith("/")]
    return []  # not Linux

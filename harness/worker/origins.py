"""Where a worker's modules come from, and keeping the user's working tree from being one."""

import importlib.machinery
import os
import sys
from collections.abc import Iterable
from typing import Any


def lies_in(path: str, folders: Iterable[str]) -> bool:
    return (os.path.realpath(path) + os.sep).startswith(tuple(each + os.sep for each in folders))


def module_files() -> dict[str, str]:
    """The file of each module that is not the harness's own."""
    harness = __name__.partition(".")[0]
    files = {
        name: vars(module).get("__file__")
        for name, module in list(sys.modules.items())
        if hasattr(module, "__dict__") and name.partition(".")[0] not in (harness, "__main__")
    }
    return {name: file for name, file in files.items() if isinstance(file, str)}


def hide(hidden: list[str], visible: list[str]) -> None:
    """No import finds a file under `hidden`, by the path or by an editable install's finder."""
    if not hidden:
        return

    def is_hidden(path: str) -> bool:
        return lies_in(path, hidden) and not lies_in(path, visible)

    class Filtered:
        def __init__(self, finder: Any) -> None:
            self._finder = finder

        def __getattr__(self, name: str) -> Any:
            return getattr(self._finder, name)

        def find_spec(self, *arguments: Any) -> Any:
            spec = self._finder.find_spec(*arguments)
            return None if spec and spec.has_location and is_hidden(spec.origin) else spec

    machinery = importlib.machinery
    standard = (machinery.BuiltinImporter, machinery.FrozenImporter, machinery.PathFinder)
    sys.path[:] = [path for path in sys.path if not (os.path.isabs(path) and is_hidden(path))]
    sys.meta_path[:] = [each if each in standard else Filtered(each) for each in sys.meta_path]

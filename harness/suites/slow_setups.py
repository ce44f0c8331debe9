"""Telling a slow set-up, and whether a benchmark has left what that made as it was."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..subjects.instances import fingerprint

_SLOW = 0.05  # seconds


class SetupSpeed:
    """Whether a benchmark's set-up is slow. Its first run decides, for every worker and version."""

    def __init__(self, benchmark_name: str, scratch: Path) -> None:
        self._file = scratch / f"setup-{hashlib.sha256(benchmark_name.encode()).hexdigest()[:16]}"
        self._speed = self._file.read_text() if self._file.exists() else ""

    @property
    def is_slow(self) -> bool:
        return self._speed == "slow"

    def note(self, seconds: float) -> None:
        if not self._speed:
            self._speed = "slow" if seconds > _SLOW else "quick"
            self._file.write_text(self._speed)


class MadeState:
    """The attributes and the globals that a set-up has made."""

    def __init__(self, namespaces: list[Mapping[str, Any]]) -> None:
        """Look at the namespaces before the set-up."""
        self._namespaces = namespaces
        self._before = [dict(each) for each in namespaces]
        self._fingerprint: str | None = None

    def remember(self) -> None:
        self._fingerprint = self._take_fingerprint()

    def is_intact(self) -> bool:
        return self._fingerprint is not None and self._fingerprint == self._take_fingerprint()

    def _take_fingerprint(self) -> str | None:
        values = []
        for before, now in zip(self._before, self._namespaces, strict=True):
            for name, value in now.items():
                if name not in before or before[name] is not value:
                    values += [name, *_parts_of(value)]
        # A set-up that has made nothing works by some other effect, which we cannot watch.
        return fingerprint(values) if values else None


def _parts_of(value: Any) -> list[Any]:
    """Take a plain container apart, so that a graph in it is known by its content alone."""
    if type(value) is dict:
        return [*value, *value.values()]
    return list(value) if type(value) in (list, tuple) else [value]

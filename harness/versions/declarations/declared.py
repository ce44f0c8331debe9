"""The model that every reader of declarations fills."""

import hashlib
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from packaging.markers import Marker
from packaging.requirements import InvalidRequirement, Requirement
from packaging.utils import canonicalize_name


@dataclass(frozen=True)
class Index:
    url: str  # "" for one that the repository names and does not define
    name: str = ""
    is_flat: bool = False  # it is one list of files, as for pip's --find-links


@dataclass
class Declared:
    """Every key is the canonical name of a package."""

    # Where packages come from.
    paths: dict[str, Path | None] = field(default_factory=dict)  # None: git, or a URL
    index_of: dict[str, Index] = field(default_factory=dict)
    first_indexes: list[Index] = field(default_factory=list)  # each is asked for every name
    last_index: Index | None = None  # it takes the place of the ordinary index

    # Which releases are used.
    dependencies: list[Requirement] = field(default_factory=list)  # of a Poetry project
    required: list[str] = field(default_factory=list)  # arguments for pip: all are installed
    pinned: list[Requirement] = field(default_factory=list)  # they hold if the package is used
    locked: dict[str, set[str]] = field(default_factory=dict)  # the releases in a lock file
    # Pins that cannot be obeyed. Each key changes when the pin does, and its value says why.
    unmet: dict[str, str] = field(default_factory=dict)

    def add_pin(self, text: str, file: str) -> None:
        try:
            requirement = Requirement(text)
        except InvalidRequirement:
            self.unmet[text] = f"{file}: “{text}” is no requirement"
            return
        if applies(requirement.marker):
            self.pinned.append(requirement)

    def add_indexes_of(self, other: "Declared") -> None:
        """Take over where packages come from, as far as that is not settled."""
        self.index_of = other.index_of | self.index_of
        self.first_indexes = list(dict.fromkeys([*self.first_indexes, *other.first_indexes]))
        self.last_index = self.last_index or other.last_index

    def add_locked(self, name: str, version: str) -> None:
        self.locked.setdefault(canonicalize_name(name), set()).add(version)

    def add_outside(self, name: str, place: Any, file: str) -> None:
        """Note a pin to a git commit or a URL, for which the user's own copy stands in."""
        self.unmet[f"{name} {place}"] = f"{file} takes {name} from outside the repository"


@dataclass(frozen=True)
class Folder:
    """A folder of a checkout."""

    top: Path
    relative: Path

    @property
    def path(self) -> Path:
        return self.top / self.relative

    def name_of(self, file: str) -> str:
        return str(self.relative / file)

    def read_toml(self, file: str, declared: Declared) -> dict[str, Any]:
        """Read a file, if it is there. One that is no TOML leaves its pins unmet."""
        if not (self.path / file).is_file():
            return {}
        content = (self.path / file).read_bytes()
        try:
            return tomllib.loads(content.decode("utf-8-sig"))
        except ValueError as error:
            declared.unmet[hashlib.sha256(content).hexdigest()] = f"{self.name_of(file)}: {error}"
            return {}

    def url_of(self, place: str) -> str:
        """Make a URL of an index's address, which may be a path from this folder."""
        if "://" in place:
            return place
        return (self.path / place).resolve().as_uri()


def applies(marker: Marker | str | None, extra: str = "") -> bool:
    """Tell whether a marker holds on this system. Raises ValueError if it is no marker."""
    if not marker:
        return True
    return Marker(str(marker)).evaluate({"extra": extra})


def tables_in(value: Any) -> list[dict[str, Any]]:
    """List the tables of a value that may be one table, or an array of them."""
    values = value if isinstance(value, list) else [value]
    return [each for each in values if isinstance(each, dict)]

"""requirements.txt. pip is not given the file, as its options would override where packages go."""

import codecs
import hashlib
import os
import re
from collections.abc import Iterator
from pathlib import Path

from packaging.requirements import InvalidRequirement, Requirement

from .declared import Declared, Folder, Index, applies

_OPTION = re.compile(r"(--[\w-]+|-\w)[\s=]*(.*)")
_LONG_NAMES = {
    "-r": "--requirement",
    "-c": "--constraint",
    "-e": "--editable",
    "-i": "--index-url",
    "-f": "--find-links",
}
_ARCHIVES = (".whl", ".zip", ".tar.gz")


def read(folder: Folder, declared: Declared) -> None:
    file = folder.path / "requirements.txt"
    if file.is_file():
        _Reader(folder, declared).read_file(file, are_constraints=False)


def read_one(folder: Folder, file: Path) -> Declared:
    """Read another file of the same kind."""
    declared = Declared()
    _Reader(folder, declared).read_file(file, are_constraints=False)
    return declared


class _Unmet(Exception):
    """A line cannot be obeyed, for this reason."""


class _Reader:
    def __init__(self, folder: Folder, declared: Declared) -> None:
        self._folder = folder
        self._declared = declared
        self._seen: set[Path] = set()  # files may include each other

    def read_file(self, file: Path, are_constraints: bool) -> None:
        if file in self._seen:
            return
        self._seen.add(file)
        name = file.relative_to(self._folder.top)
        content = file.read_bytes()
        try:
            text = _decoded(content)
        except UnicodeError:
            self._declared.unmet[hashlib.sha256(content).hexdigest()] = f"{name}: it is no text"
            return
        for number, line in _logical_lines(text):
            try:
                self._read_line(line, file, are_constraints)
            except _Unmet as cause:
                self._declared.unmet[line] = f"{name}, line {number}: {cause}"

    def _read_line(self, line: str, file: Path, are_constraints: bool) -> None:
        line = re.sub(r"\$\{(\w+)\}", lambda found: os.environ.get(found[1], found[0]), line)
        if option := _OPTION.fullmatch(line):
            name = _LONG_NAMES.get(option[1], option[1])
            self._read_option(name, option[2].strip("\"'"), file, are_constraints)
            return
        line = re.split(r"\s--", line)[0].strip()  # such as --hash
        try:
            requirement = Requirement(line)
        except InvalidRequirement:
            requirement = None
        if requirement is None or (line.endswith(_ARCHIVES) and not requirement.url):
            self._add_place(line)
        elif not applies(requirement.marker):
            return
        elif are_constraints:
            self._declared.pinned.append(requirement)
        else:
            self._declared.required.append(line)

    def _read_option(self, name: str, value: str, file: Path, are_constraints: bool) -> None:
        declared = self._declared
        beside = Folder(self._folder.top, file.parent.relative_to(self._folder.top))
        if name in ("--requirement", "--constraint"):
            included = self._inside(file.parent / value)
            if not included.is_file():
                raise _Unmet(f"{value} is no file")
            self.read_file(included, are_constraints or name == "--constraint")
        elif name == "--editable":
            self._add_place(value)
        elif name == "--index-url":
            declared.last_index = declared.last_index or Index(beside.url_of(value))
        elif name == "--extra-index-url":
            declared.first_indexes.append(Index(beside.url_of(value)))
        elif name == "--find-links":
            declared.first_indexes.append(Index(beside.url_of(value), is_flat=True))

    def _add_place(self, place: str) -> None:
        """Require what lies at a URL, or at a path that may be followed by its extras."""
        if re.match(r"[\w+]+://", place) and not place.startswith("file:"):
            self._declared.required.append(place)
            return
        path, bracket, extras = place.removeprefix("file:").partition("[")
        found = self._inside(self._folder.path / path)
        self._declared.required.append(f"{found}{bracket}{extras}")

    def _inside(self, path: Path) -> Path:
        path = Path(os.path.realpath(path))
        if not (path.is_relative_to(self._folder.top) and os.path.exists(path)):
            raise _Unmet("it is neither a requirement nor a path in the repository")
        return path


def _decoded(content: bytes) -> str:
    # PowerShell saves the output of `pip freeze` as UTF-16.
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = content.decode("utf-16")
    else:
        text = content.decode("utf-8-sig", errors="replace")  # a comment may be in any encoding
    if "\0" in text:
        raise UnicodeError
    return text


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Join continued lines, and drop comments. Each comes with the number of its last line."""
    pending = ""
    for number, line in enumerate([*text.splitlines(), ""], 1):
        line = re.sub(r"(^|\s)#.*", "", line).strip()
        if line.endswith("\\"):
            pending += line.removesuffix("\\")
            continue
        if whole := (pending + line).strip():
            yield number, whole
        pending = ""

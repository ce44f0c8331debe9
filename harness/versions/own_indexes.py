"""Packages that a repository takes from an index of its own.

pip asks all its indexes for every name, so a stranger's package of the same name could win. Such a
package is therefore fetched first, from its index alone, and pip is constrained to that file.
"""

import re
import tempfile
import zipfile
from collections.abc import Iterable
from email.parser import BytesParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import requests
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from .declarations.declared import Index
from .environment import requirements_among
from .installer import Pip
from .projects import BuildError

_NOT_FOUND = 404
_TIMEOUT = 30  # seconds


class OwnIndexes:
    def __init__(
        self, pip: Pip, index_of: dict[str, Index], first: list[Index], local: dict[str, Path]
    ) -> None:
        """Note the indexes. `first` are asked for every name, and `local` are the checkout's."""
        self._pip = pip
        self._index_of = {name: each for name, each in index_of.items() if self._is_own(each)}
        self._ordinary = index_of.keys() - self._index_of.keys()
        self._first = list(filter(self._is_own, first))
        self._local = local
        self._pins: dict[str, str] = {}
        self._requires: dict[str, list[str]] = {}  # what each package that was met requires

    @property
    def has_any(self) -> bool:
        return bool(self._index_of or self._first)

    def pins(self) -> dict[str, str]:
        """Give each own package the end of a constraint. One that was not fetched cannot be."""
        unfetchable = dict.fromkeys(self._index_of, "===from-the-repositorys-own-index")
        return unfetchable | self._pins

    def fetch(self, wanted: Iterable[Requirement], constraints: Iterable[Requirement] = ()) -> None:
        """Fetch the own packages among those wanted, and among all that they require."""
        waiting = list(wanted)
        known = [*waiting, *constraints]
        seen = set()
        while waiting:
            requirement = waiting.pop(0)
            name = canonicalize_name(requirement.name)
            key = (name, frozenset(requirement.extras))
            if key in seen or (requirement.url and name not in self._local):
                continue
            seen.add(key)
            if name not in self._requires:
                self._requires[name] = self._fetch_one(name, _allowed(name, known))
            further = requirements_among(self._requires[name], requirement.extras)
            waiting += further
            known += further

    def _fetch_one(self, name: str, allowed: SpecifierSet) -> list[str]:
        """Settle where a package comes from. Returns what it requires, as far as that is known."""
        if name in self._local:  # only a build tells what it requires
            return _requires_of(self._wheel(str(self._local[name]), None))
        if name not in self._index_of and (name in self._ordinary or not self._first):
            return []
        borrowed = self._pip.environment.borrowable(name)
        if borrowed and allowed.contains(borrowed.version, prereleases=True):
            self._pins[name] = f"==={borrowed.version}"  # then pip has nothing to fetch
            return borrowed.requires or []
        index = self._index_of.get(name)
        index = index or next((each for each in self._first if self._has(each, name)), None)
        if index is None:
            return []
        self._require_usable(index, name)
        try:
            wheel = self._wheel(f"{name}{allowed}", index)
        except BuildError as error:
            raise _refusal(name, index, str(error)) from None
        self._pins[name] = f" @ {wheel.as_uri()}"
        return _requires_of(wheel)

    def _wheel(self, wanted: str, index: Index | None) -> Path:
        folder = Path(tempfile.mkdtemp(prefix="wheel-", dir=self._pip.environment.folder))
        local = {name: f" @ {path.as_uri()}" for name, path in self._local.items()}
        self._pip.make_wheel(wanted, folder, index, self.pins() | local)
        return next(folder.glob("*.whl"))

    def _is_own(self, index: Index) -> bool:
        return not self._pip.is_ordinary(index)

    def _require_usable(self, index: Index, name: str) -> None:
        if not index.url:
            raise _refusal(name, index, "the repository does not give its address")
        if self._pip.has_no_index and not index.url.startswith("file:"):
            raise _refusal(name, index, "your pip settings allow no index")

    def _has(self, index: Index, name: str) -> bool:
        """Tell whether an index has a package. Raises unless it gives a clear answer."""
        self._require_usable(index, name)
        url = index.url if index.is_flat else f"{index.url.rstrip('/')}/{name}/"
        if url.startswith("file:"):
            path = Path(unquote(urlsplit(url).path))
            if not index.is_flat:
                return path.exists()
            if path.is_file():
                return _lists(path.read_text(errors="replace"), name)
            return _lists(" ".join(file.name for file in path.glob("*")), name)
        try:
            reply = requests.get(url, timeout=_TIMEOUT, verify=self._pip.certificates or True)
        except requests.RequestException:
            raise _refusal(name, index, "it cannot be reached") from None
        if reply.status_code == _NOT_FOUND and not index.is_flat:
            return False
        if not reply.ok:
            raise _refusal(name, index, f"it answers with status {reply.status_code}")
        return not index.is_flat or _lists(reply.text, name)


def _lists(listing: str, name: str) -> bool:
    """Tell whether a list of files may have one of this package. In doubt, it has."""
    pattern = rf"(?<![\w-]){re.escape(name)}-\d"
    return bool(re.search(pattern, canonicalize_name(listing)))


def _allowed(name: str, requirements: list[Requirement]) -> SpecifierSet:
    allowed = SpecifierSet()
    for requirement in requirements:
        if canonicalize_name(requirement.name) == name:
            allowed &= requirement.specifier
    return allowed


def _requires_of(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        files = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        metadata = archive.read(min(files, key=len))  # any other belongs to a vendored package
    return BytesParser().parsebytes(metadata).get_all("Requires-Dist", [])


def _refusal(name: str, index: Index, cause: str) -> BuildError:
    # The whole address may hold a password.
    parts = urlsplit(index.url)
    called = index.name or parts.hostname or Path(parts.path).name
    return BuildError(
        f"it takes {name} from its own index {called}, and no other may stand in: {cause}; "
        f"install {name} beside chordalbench, and every version that it suits will use that copy"
    )

"""The real networks, and how a copy is recognised."""

import functools
import hashlib
import tomllib
from dataclasses import dataclass
from pathlib import Path

from ..algorithms.errors import unknown


@dataclass(frozen=True)
class Network:
    file: str
    url: str
    sha256: str | None = None
    git_blob: str | None = None
    n: int | None = None
    m: int | None = None

    @property
    def name(self) -> str:
        return Path(self.file.removesuffix(".xz")).stem

    @property
    def checksum(self) -> str:
        return (self.sha256 or self.git_blob or "").lower()

    def matches(self, path: Path) -> bool:
        blob_header = b"blob %d\0" % path.stat().st_size
        digest = hashlib.sha256() if self.sha256 else hashlib.sha1(blob_header)
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, lambda: digest).hexdigest() == self.checksum


@functools.cache
def catalog() -> dict[str, Network]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["network"]
    return {network.name: network for network in (Network(**entry) for entry in entries)}


def find_network(name: str) -> Network:
    for network in catalog().values():
        if name.lower() in (network.name.lower(), network.file.lower()):
            return network
    raise unknown("network", name, list(catalog()))

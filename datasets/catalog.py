"""The real networks, and how a copy is recognised."""

import functools
import hashlib
import itertools
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..algorithms.errors import unknown


@dataclass(frozen=True)
class Network:
    file: str
    url: str
    sha256: str | None = None
    git_blob: str | None = None  # git's own hash of the file, where no SHA-256 is known
    n: int | None = None
    m: int | None = None
    goal: str | None = None  # what the instance was published to minimise
    known: int | None = None  # the best published value of that goal
    is_proven: bool = False  # `known` is proven to be the optimum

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
    """Return the networks that are in no instance set, by name."""
    networks = (Network(**entry) for entry in _read("catalog.toml")["network"])
    return {network.name: network for network in networks}


@functools.cache
def instance_sets() -> dict[str, list[Network]]:
    return {
        name: [
            Network(
                **instance,
                url=f"{entry['folder']}/{instance['file']}",
                goal=entry["goal"],
                is_proven=entry["is_proven"],
            )
            for instance in entry["instances"]
        ]
        for name, entry in _read("instance_sets.toml").items()
    }


def _read(file: str) -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name(file).read_text("utf-8"))


def find_network(name: str) -> Network:
    for network in itertools.chain(catalog().values(), *instance_sets().values()):
        if name.lower() in (network.name.lower(), network.file.lower()):
            return network
    raise unknown("network", name, [*catalog(), *instance_sets()])


def find_networks(name: str) -> list[Network]:
    """Return the instances of the set of that name, or else the one network of that name."""
    return instance_sets().get(name.lower()) or [find_network(name)]

"""Unpacking gzip, bzip2, xz, zip and tar, within a limit on size."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Any

from .errors import FormatError

COMPRESSIONS: dict[str, tuple[bytes, Any]] = {
    ".gz": (b"\x1f\x8b", gzip),
    ".xz": (b"\xfd7zXZ", lzma),
    ".bz2": (b"BZh", bz2),
}
_ZIP_MARK = b"PK\x03\x04"
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, OSError)


@dataclass
class Unpacker:
    """A reader of packed files. Afterwards `name` and `suffix` are those of the innermost one."""

    name: str
    suffix: str
    limit: int
    member: str | None
    suffixes: Collection[str]  # the suffixes of the members that are worth reading
    notices: list[str]
    others: str = ""  # the members that were passed over

    def read(self, stream: IO[bytes]) -> bytes:
        if not stream.seekable():
            stream = io.BytesIO(self._within_limit(stream))
        start = stream.tell()
        head = stream.read(512)
        size = stream.seek(0, io.SEEK_END) - start
        stream.seek(start)
        packer = _packer_of(head)
        if not (packer or head.startswith(_ZIP_MARK) or _is_tar(head)):
            self._refuse_member()
            self._check_size(size)
            return self._within_limit(stream, size)
        try:
            if packer:
                return self._decompress(packer.open(stream))
            return self._untar(stream) if _is_tar(head) else self._unzip(stream)
        except _DAMAGE as error:
            raise FormatError(f"{self.name}: the archive is damaged ({error})") from None
        except (RuntimeError, UnicodeError) as error:  # encrypted, or packed by an unknown method
            raise FormatError(f"{self.name}: the archive cannot be unpacked ({error})") from None

    def _decompress(self, unpacked: IO[bytes]) -> bytes:
        with unpacked:
            # So "a.csv.gz" counts as ".csv".
            if self.suffix in COMPRESSIONS:
                self.suffix = PurePosixPath(PurePosixPath(self.name).stem).suffix.lower()
            data = self._within_limit(unpacked)
        if _is_tar(data):
            return self._untar(io.BytesIO(data))
        self._refuse_member()
        return data

    def _unzip(self, stream: IO[bytes]) -> bytes:
        with zipfile.ZipFile(stream) as archive:
            member = self._choose([name for name in archive.namelist() if not name.endswith("/")])
            self._check_size(archive.getinfo(member).file_size)
            with archive.open(member) as unpacked:
                return self._within_limit(unpacked)

    def _untar(self, stream: IO[bytes]) -> bytes:
        with tarfile.open(fileobj=stream, mode="r:") as archive:
            files = {each.name: each for each in archive if each.isfile()}
            member = files[self._choose(list(files))]
            self._check_size(member.size)
            return self._within_limit(archive.extractfile(member) or io.BytesIO())

    def _choose(self, names: list[str]) -> str:
        """Pick the member to read: the one that was asked for, or else the likeliest graph."""
        # macOS adds files of its own to an archive.
        names = [name for name in names if "__MACOSX" not in name and "/._" not in f"/{name}"]
        paths = {name: PurePosixPath(name) for name in names}
        member = self.member
        if member is None:
            known = [name for name in names if paths[name].name.startswith("out.")]  # KONECT's
            if not known:
                known = [name for name in names if paths[name].suffix.lower() in self.suffixes]
            # A .txt beside a graph file is its description, not an edge list.
            ranks = {n: ("readme" in n.lower(), n.lower().endswith(".txt")) for n in known}
            choices = sorted(known, key=ranks.__getitem__) or names
            member = choices[0] if choices else ""
            if len(choices) > 1:
                others = ", ".join(choices[1:6])
                self.others = others
                self.notices.append(f"{self.name}: read {member}; --member picks from {others}")
        if member not in names:
            held = ", ".join(names[:8]) or "nothing"
            raise FormatError(f"{self.name}: no member {member!r}; it holds {held}")
        self.name = f"{self.name}:{member}"
        self.suffix = paths[member].suffix.lower()
        return member

    def _within_limit(self, stream: IO[bytes], size: int = 0) -> bytes:
        """Read a stream to its end, within the limit. A known `size` spares a copy."""
        data = stream.read(max(size, 1 << 22))
        whole = io.BytesIO()
        # UTF-16 and UTF-32 have NUL bytes too, but never so many in a row.
        if b"\0" * 8 in data[: 1 << 22] and not (_is_tar(data) or _is_packed(data)):
            raise FormatError(f"{self.name}, line 1: this is not a text file (it holds NUL bytes)")
        while data:
            self._check_size(whole.tell() + len(data))
            following = stream.read(1 << 22)
            # The first read got it all, so it needs no copy.
            if not following and not whole.tell():
                return data
            whole.write(data)
            data = following
        return whole.getvalue()

    def _check_size(self, size: int) -> None:
        if size > self.limit:
            cause = f"it is larger than the limit of {self.limit:,} bytes unpacked"
            raise FormatError(f"{self.name}: {cause}")

    def _refuse_member(self) -> None:
        """Raise if the user has named a member. It is called for a file that is no archive."""
        if self.member is not None:
            raise FormatError(f"{self.name}: it is not a zip or tar archive, so it has no members")


def _packer_of(head: bytes) -> Any:
    """Find the module that unpacks a file with this start, or None."""
    for mark, module in COMPRESSIONS.values():
        if head.startswith(mark):
            # A text may start with "BZh" too, so look for bzip2's mark of a block, or of the end.
            if module is bz2 and head[4:5] not in (b"1", b"\x17"):
                return None
            return module
    return None


def _is_tar(data: bytes) -> bool:
    """Look for tar's mark, which follows a file name that is padded with zeros."""
    return data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]


def _is_packed(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, *(mark for mark, _ in COMPRESSIONS.values())))

"""From a file on disk to UTF-8 text: unpacking, decoding and line endings, in one place."""

import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from ..algorithms.errors import InputError

MAX_UNPACKED_BYTES = 2 << 30

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LONE_RETURN = re.compile(rb"\r(?!\n)")


class FormatError(InputError):
    """A file cannot be read. The message names the file, the line and the cause."""


@dataclass
class Text:
    """A file's content as UTF-8, with lines that end in LF or CRLF."""

    name: str
    suffix: str  # of the innermost file, in lower case
    data: bytes
    notices: list[str] = field(default_factory=list)

    def error(self, offset: int, cause: str) -> FormatError:
        return self.error_on_line(self.data.count(b"\n", 0, offset) + 1, cause)

    def error_on_line(self, line: int, cause: str) -> FormatError:
        return FormatError(f"{self.name}, line {line}: {cause}")

    def line_at(self, offset: int) -> tuple[str, int]:
        """The stripped line that starts at `offset`, and where the next one starts."""
        end = self.data.find(b"\n", offset)
        end = len(self.data) if end < 0 else end + 1
        return self.data[offset:end].decode().strip(), end

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """Each line that is neither blank nor a comment, with its offset."""
        offset = 0
        while offset < len(self.data):
            line, following = self.line_at(offset)
            if line and not line.startswith(comments):
                yield offset, line
            offset = following


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def read_text(
    path: Path,
    encoding: str | None = None,
    member: str | None = None,
    suffixes: Collection[str] = (),
    limit: int = MAX_UNPACKED_BYTES,
) -> Text:
    """Read through gzip, xz and zip. From a zip take `member`, or the first of `suffixes`."""
    text = Text(str(path), path.suffix.lower(), b"")
    try:
        with path.open("rb") as stream:
            packing = stream.peek(6)
            if packing.startswith(b"PK\x03\x04"):
                data = _unzip(stream, text, member, suffixes, limit)
            elif member is not None:
                raise FormatError(f"{path}: it is not a zip archive, so it has no members")
            elif packing.startswith((b"\x1f\x8b", b"\xfd7zXZ")):
                if text.suffix in (".gz", ".xz"):
                    text.suffix = Path(path.stem).suffix.lower()
                with (gzip if packing[0] == 0x1F else lzma).open(stream) as unpacked:
                    data = _read_within(unpacked, text, limit)
            else:
                _check_size(path.stat().st_size, text, limit)
                data = _read_within(stream, text, limit)
    except (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, gzip.BadGzipFile) as error:
        raise FormatError(f"{path}: the archive is damaged ({error})") from None
    except OSError as error:
        raise FormatError(f"{path}: {error.strerror or error}") from None
    text.data = _as_utf8(data, text, encoding).rstrip(b"\x1a\0")  # DOS, or a crash, pads the end
    if b"\r" in text.data and _LONE_RETURN.search(text.data):
        text.data = re.sub(rb"\r\r\n|\r\n?", b"\n", text.data)
    if (offset := text.data.find(b"\0")) >= 0:
        raise text.error(offset, "this is not a text file (it holds a NUL byte)")
    return text


def _unzip(
    stream: Any, text: Text, member: str | None, suffixes: Collection[str], limit: int
) -> bytes:
    try:
        with zipfile.ZipFile(stream) as archive:
            names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
            if member is None:
                known = [name for name in names if PurePosixPath(name).suffix.lower() in suffixes]
                # A .txt beside a graph file is its description, not an edge list.
                choices = sorted(known, key=lambda name: name.lower().endswith(".txt")) or names
                member = choices[0] if choices else ""
                if len(choices) > 1:
                    others = ", ".join(choices[1:6])
                    text.notices.append(f"{text.name}: read {member}; --member picks from {others}")
            if member not in names:
                held = ", ".join(names[:8]) or "nothing"
                raise FormatError(f"{text.name}: no member {member!r}; it holds {held}")
            text.name, text.suffix = f"{text.name}:{member}", PurePosixPath(member).suffix.lower()
            _check_size(archive.getinfo(member).file_size, text, limit)
            with archive.open(member) as unpacked:
                return _read_within(unpacked, text, limit)
    except (RuntimeError, UnicodeError) as error:  # encrypted, or packed by an unknown method
        raise FormatError(f"{text.name}: the archive cannot be unpacked ({error})") from None


def _read_within(stream: Any, text: Text, limit: int) -> bytes:
    whole = io.BytesIO()
    while chunk := stream.read(1 << 22):
        if not whole.tell() and b"\0" * 8 in chunk:
            raise text.error_on_line(1, "this is not a text file (it holds NUL bytes)")
        whole.write(chunk)
        _check_size(whole.tell(), text, limit)
    return whole.getvalue()


def _check_size(size: int, text: Text, limit: int) -> None:
    if size > limit:
        raise FormatError(f"{text.name}: it is larger than the limit of {limit:,} bytes unpacked")


def _as_utf8(data: bytes, text: Text, encoding: str | None) -> bytes:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:400])
    if encoding is None and _is_utf8(data):
        return data
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").encode()
    except LookupError:
        raise FormatError(f"{text.name}: unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise text.error_on_line(line, f"the bytes are not valid {encoding}") from None
        lenient = data.decode(errors="replace")
        if 2 * lenient.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", lenient)):
            raise text.error_on_line(
                line, "a byte is not UTF-8, though the rest is; mend it, or name the encoding"
            ) from None
    text.notices.append(f"{text.name}, line {line}: not UTF-8, so read as Windows-1252")
    try:
        return data.decode("cp1252").encode()
    except UnicodeDecodeError:  # Latin-1 maps every byte, so distinct names stay distinct
        return data.decode("latin-1").encode()


def _is_utf8(data: bytes) -> bool:
    """Tested in pieces, so that a large file is never held twice."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(data[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None

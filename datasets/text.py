"""From a file on disk to UTF-8 text: unpacking, decoding and line endings, in one place."""

import codecs
import contextlib
import io
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from .archives import Unpacker
from .errors import FormatError

Source = str | os.PathLike[str] | IO[Any]

MAX_UNPACKED_BYTES = 2 << 30

_BYTE_ORDER_MARKS = (
    # This comes first, since it starts with the mark of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LONE_RETURN = re.compile(rb"\r(?!\n)")


@dataclass
class Text:
    """A file's content as UTF-8, with lines that end in LF or CRLF."""

    name: str
    suffix: str  # the innermost file's, in lower case
    data: bytes
    notices: list[str] = field(default_factory=list)
    other_members: str = ""  # the files of its archive that could have been read instead

    def line_number(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    def error(self, offset: int, cause: str) -> FormatError:
        return self.error_on_line(self.line_number(offset), cause)

    def error_on_line(self, line: int, cause: str) -> FormatError:
        return FormatError(f"{self.name}, line {line}: {cause}")

    def choose_network(self, count: int, network: int | None, noun: str = "network") -> int:
        """Return the index of the network asked for, counted from 1, or else of the first."""
        if network is None and count > 1:
            self.notices.append(
                f"{self.name}: read the first of {count} {noun}s; --network picks another"
            )
        network = 1 if network is None else network
        if not 1 <= network <= count:
            raise FormatError(f"{self.name}: no {noun} {network}; it holds {count}")
        return network - 1

    def line_at(self, offset: int) -> tuple[str, int]:
        """Return the stripped line that starts at `offset`, and where the next one starts."""
        end = self.data.find(b"\n", offset)
        end = len(self.data) if end < 0 else end + 1
        return self.data[offset:end].decode().strip(), end

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """Yield each line that is neither blank nor a comment, with its offset."""
        offset = 0
        while offset < len(self.data):
            line, following = self.line_at(offset)
            if line and not line.startswith(comments):
                yield offset, line
            offset = following


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:37] + "...")


def read_text(
    source: Source,
    encoding: str | None = None,
    member: str | None = None,
    suffixes: Collection[str] = (),
    limit: int = MAX_UNPACKED_BYTES,
) -> Text:
    """Read a path or an open file, unpacked.

    From an archive it takes `member`, or else a file with one of the `suffixes`.
    """
    is_path = isinstance(source, (str, os.PathLike))
    name = os.fspath(source) if is_path else getattr(source, "name", None)
    name = name if isinstance(name, str) and name else "<file>"
    unpacker = Unpacker(name, Path(name).suffix.lower(), limit, member, suffixes, [])
    try:
        with Path(source).open("rb") if is_path else contextlib.nullcontext(source) as stream:
            # The file was opened in text mode.
            if isinstance(stream.read(0), str):
                stream = io.BytesIO(str(stream.read(limit + 1)).encode())
                encoding = "utf-8"
            data = unpacker.read(stream)
    except (OSError, UnicodeError) as error:
        raise FormatError(f"{name}: {getattr(error, 'strerror', None) or error}") from None
    text = Text(unpacker.name, unpacker.suffix, b"", unpacker.notices, unpacker.others)
    text.data = _as_utf8(data, text, encoding).rstrip(b"\x1a\0")  # DOS, or a crash, pads the end
    if b"\r" in text.data and _LONE_RETURN.search(text.data):
        text.data = re.sub(rb"\r\r\n|\r\n?", b"\n", text.data)
    if (offset := text.data.find(b"\0")) >= 0:
        raise text.error(offset, "this is not a text file (it holds a NUL byte)")
    return text


def _as_utf8(data: bytes, text: Text, encoding: str | None) -> bytes:
    """Decode by a byte order mark, the named or declared encoding, UTF-8, or else Windows-1252."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:400])
    if encoding is None and (data.isascii() or _is_utf8(data)):
        return data
    if not encoding and (declared := re.match(rb"<\?xml[^>]*encoding=.([\w-]+)", data[:200])):
        # A declared UTF is ignored, as the bytes have failed to be that.
        encoding = None if declared[1].lower().startswith(b"utf") else declared[1].decode()
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff").encode()
    except LookupError:
        raise FormatError(f"{text.name}: unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            raise text.error_on_line(line, f"the bytes are not valid {encoding}") from None
        lenient = data.decode(errors="replace")
        # If most of the other characters beyond ASCII are valid UTF-8, the file is damaged.
        if 2 * lenient.count("\ufffd") < len(re.findall(r"[^\x00-\x7f]", lenient)):
            raise text.error_on_line(
                line, "a byte is not UTF-8, though the rest is; fix it, or name the encoding"
            ) from None
    text.notices.append(f"{text.name}, line {line}: not UTF-8, so read as Windows-1252")
    try:
        return data.decode("cp1252").encode()
    except UnicodeDecodeError:  # Latin-1 maps every byte, so distinct names stay distinct
        return data.decode("latin-1").encode()


def _is_utf8(data: bytes) -> bool:
    """Tell whether bytes are UTF-8. They are decoded in pieces, so as never to be held twice."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(data[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(head: bytes) -> str | None:
    """Recognise UTF-16 without its mark, in which every other byte of ASCII text is zero."""
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None

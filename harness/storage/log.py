"""An append-only file of JSON lines, with one writer, that survives being cut at any byte."""

import fcntl
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ValidationError

from ...algorithms.errors import InputError
from ...datasets.text import read_text

Parsed = TypeVar("Parsed")


class Log:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._is_repaired = False
        path.parent.mkdir(parents=True, exist_ok=True)
        self._descriptor = os.open(path, os.O_RDWR | os.O_CREAT | os.O_APPEND, 0o666)
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self._descriptor)
            raise InputError(f"{path.parent}: another run is writing to this folder") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._descriptor)

    def append(self, record: BaseModel) -> None:
        data = json.dumps(record.model_dump(mode="json", exclude_defaults=True)).encode() + b"\n"
        try:
            if not self._is_repaired:
                self._mend_tail()
            while data:
                data = data[os.write(self._descriptor, data) :]
            os.fsync(self._descriptor)
        except OSError as error:
            self._is_repaired = False
            raise OSError(error.errno, error.strerror, str(self._path)) from None

    def _mend_tail(self) -> None:
        """End a last line that is whole, and drop one that was torn."""
        content = self._path.read_bytes()
        # NUL bytes at the end come from a crash, and are dropped below.
        if b"\0" in content[:100].rstrip(b"\0"):  # an editor has saved it as UTF-16
            raise InputError(f"{self._path}: save it as UTF-8 again, so that it can be added to")
        tail = content[max(content.rfind(b"\n"), content.rfind(b"\r")) + 1 :]
        if _is_json(tail):
            os.write(self._descriptor, b"\n")
        elif tail:
            os.ftruncate(self._descriptor, len(content) - len(tail))
        self._is_repaired = True


def read_log(path: Path, parse: Callable[[Any], Parsed]) -> list[Parsed]:
    """Read every whole record. Only the last line may be cut short, and it is then left out."""
    if not path.exists():
        return []
    text = read_text(path)
    *lines, tail = text.data.split(b"\n")
    if _is_json(tail):
        lines.append(tail)
    records = []
    for number, line in enumerate(lines, 1):
        try:
            if line.strip():
                records.append(parse(json.loads(line)))
        except ValueError as error:
            raise text.error_on_line(
                number, f"the record is damaged ({first_fault(error)})"
            ) from None
    return records


def first_fault(error: ValueError) -> str:
    if isinstance(error, ValidationError):
        fault = error.errors()[0]
        return f"{'.'.join(map(str, fault['loc'])) or 'the whole'}: {fault['msg']}"
    return error.msg if isinstance(error, json.JSONDecodeError) else str(error)


def _is_json(data: bytes) -> bool:
    try:
        json.loads(data)
    except ValueError:
        return False
    return True

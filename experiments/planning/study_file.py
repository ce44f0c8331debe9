"""Reading a study file, with errors that name the line and the key."""

import difflib
import re
import tomllib
import warnings
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ...algorithms.errors import InputError, unknown
from ...datasets.text import Text, read_text
from ...harness.model.presentation import Fit, Published, Ratio, StatedClaim, Versus
from .keys import Key, KeyFault
from .study_schema import FORMAT, GraphEntry, StudyFile, SubjectEntry

MAX_STUDY_BYTES = 1 << 20

_TABLES = (StudyFile, GraphEntry, SubjectEntry, Fit, Ratio, Published, StatedClaim, Versus)
_KNOWN_KEYS = sorted({key for table in _TABLES for key in table.model_fields})
# How tomllib ends a message.
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


def builtin_studies() -> dict[str, Path]:
    folder = Path(__file__).parents[1] / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def locate_study(source: str) -> Path:
    if source in builtin_studies():
        return builtin_studies()[source]
    path = Path(source)
    if not path.exists() and not path.suffix:
        raise unknown("study", source, builtin_studies())
    return path


def read_study_file(path: Path) -> tuple[StudyFile, Text]:
    text = read_text(path, limit=MAX_STUDY_BYTES)
    for notice in text.notices:
        warnings.warn(notice, stacklevel=2)
    content = _parse_toml(text)
    if isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise located(text, KeyFault(["format"], "this study needs a newer chordalbench"))
    try:
        return StudyFile.model_validate(content), text
    except ValidationError as error:
        raise located(text, _first_fault(error)) from None


def _parse_toml(text: Text) -> dict[str, Any]:
    try:
        return tomllib.loads(text.data.decode())
    except tomllib.TOMLDecodeError as error:
        place = _PLACE.search(str(error))
        last_line = text.data.rstrip().count(b"\n") + 1
        line = int(place[1]) if place and place[1] else last_line
        cause = _PLACE.sub("", str(error))
    except (RecursionError, ValueError):
        line = 1
        cause = "a value is too long or nested too deeply"
    raise text.error_on_line(line, f"not valid TOML: {cause}")


def _first_fault(error: ValidationError) -> KeyFault:
    """Choose the fault to report. An unknown key comes first, as it may explain the others."""
    faults = error.errors()
    for fault in faults:
        if fault["type"] == "extra_forbidden":
            return KeyFault(fault["loc"], _about_unknown_key(str(fault["loc"][-1])))
    cause = faults[0]["msg"].removeprefix("Value error, ")
    return KeyFault(faults[0]["loc"], cause[:1].lower() + cause[1:])


def _about_unknown_key(name: str) -> str:
    if name in _KNOWN_KEYS:
        return "this key belongs in another table"
    if close := difflib.get_close_matches(name, _KNOWN_KEYS, 1):
        return f"unknown key; did you mean {close[0]!r}?"
    return "unknown key"


def located(text: Text, fault: KeyFault) -> InputError:
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault.key)
    return text.error_on_line(_line_of(text, fault.key), f"{name.lstrip('.')}: {fault.cause}")


def _line_of(text: Text, key: Key) -> int:
    """Follow the key's parts down the file, since tomllib keeps no positions."""
    lines = text.data.decode().split("\n")
    reached = 0
    for part, following in zip(key, [*key[1:], None], strict=False):
        if isinstance(part, int):
            continue
        name = re.escape(part)
        as_header = rf"^\s*\[+\s*(\w+\.)*{name}\s*\]"
        as_key = rf"""(^|[{{,])\s*["']?{name}["']?\s*[=.]"""
        pattern = re.compile(f"{as_header}|{as_key}")
        hits = [number for number in range(reached, len(lines)) if pattern.search(lines[number])]
        if not hits:
            continue
        reached = hits[0]
        is_header = lines[reached].lstrip().startswith("[")
        if is_header and isinstance(following, int):  # each item of the list repeats the header
            reached = hits[min(following, len(hits) - 1)]
    return reached + 1

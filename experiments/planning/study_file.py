"""Reading a study file, with errors that name the line and the key."""

import difflib
import re
import tomllib
import warnings
from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from ...algorithms.errors import InputError, unknown
from ...datasets.text import Text, read_text
from ...harness.model.presentation import Fit, Published, Ratio, StatedClaim, Versus
from .study_schema import FORMAT, GraphEntry, StudyFile, SubjectEntry

MAX_STUDY_BYTES = 1 << 20

Key = Sequence[str | int]

_KNOWN_KEYS = sorted(
    {
        key
        for model in (
            StudyFile,
            GraphEntry,
            SubjectEntry,
            Fit,
            Ratio,
            Published,
            StatedClaim,
            Versus,
        )
        for key in model.model_fields
    }
)


class KeyFault(Exception):
    """Something is wrong with the value under `key`."""

    def __init__(self, key: Key, cause: object) -> None:
        self.key, self.cause = key, str(cause)


def builtin_studies() -> dict[str, Path]:
    folder = Path(__file__).parents[1] / "studies"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def locate_study(source: str, folder: Path) -> Path:
    if source in builtin_studies():
        return builtin_studies()[source]
    if not (folder / source).exists() and not Path(source).suffix:
        raise unknown("study", source, builtin_studies())
    return folder / source


def read_study_file(path: Path) -> tuple[StudyFile, Text]:
    text = read_text(path, limit=MAX_STUDY_BYTES)
    for notice in text.notices:
        warnings.warn(notice, stacklevel=2)
    try:
        content = tomllib.loads(text.data.decode())
    except tomllib.TOMLDecodeError as error:
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
        line = int(place[1]) if place and place[1] else text.data.rstrip().count(b"\n") + 1
        raise text.error_on_line(
            line, f"not valid TOML: {str(error)[: place and place.start()]}"
        ) from None
    except (RecursionError, ValueError):
        raise text.error_on_line(
            1, "not valid TOML: a value is too long or nested too deeply"
        ) from None
    if isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise located(text, KeyFault(["format"], "this study needs a newer chordalbench"))
    try:
        return StudyFile.model_validate(content), text
    except ValidationError as error:
        faults = error.errors()
        fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            close = difflib.get_close_matches(name := str(fault["loc"][-1]), _KNOWN_KEYS, 1)
            hint = "".join(f"; did you mean {each!r}?" for each in close)
            cause = (
                "this key belongs in another table" if name in _KNOWN_KEYS else f"unknown key{hint}"
            )
        raise located(text, KeyFault(fault["loc"], cause[:1].lower() + cause[1:])) from None


def located(text: Text, fault: KeyFault) -> InputError:
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault.key)
    return text.error_on_line(_line_of(text, fault.key), f"{name.lstrip('.')}: {fault.cause}")


def _line_of(text: Text, key: Key) -> int:
    """tomllib keeps no positions, so follow the key's parts down the file."""
    lines, at = text.data.decode().split("\n"), 0
    for index, part in enumerate(key):
        if isinstance(part, str):
            name = re.escape(part)
            pattern = re.compile(
                rf"""^\s*\[+\s*(\w+\.)*{name}\s*\]|(^|[{{,])\s*["']?{name}["']?\s*[=.]"""
            )
            hits = [number for number in range(at, len(lines)) if pattern.search(lines[number])]
            following = key[index + 1] if index + 1 < len(key) else None
            if hits:
                is_table = lines[hits[0]].lstrip().startswith("[")
                at = hits[
                    min(following, len(hits) - 1) if is_table and isinstance(following, int) else 0
                ]
    return at + 1

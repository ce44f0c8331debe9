"""Which binaries a program runs, and whether two builds of one are the same."""

import contextlib
import hashlib
import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

_STARTED = re.compile(rb"(?:calling init|initialize program): (.*/.*)")


def loader_log(folder: Path) -> dict[str, str]:
    """The variables with which glibc's loader lists all that any process of a program loads."""
    return {"LD_DEBUG": "libs", "LD_DEBUG_OUTPUT": str(folder / "loader")}


def logged_files(folder: Path, working_folder: str) -> set[str]:
    found = (name for log in folder.glob("loader.*") for name in _STARTED.findall(log.read_bytes()))
    paths = (os.path.abspath(os.path.join(working_folder, os.fsdecode(name))) for name in found)
    return set(filter(os.path.isfile, paths))


def is_binary(path: Path) -> bool:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return b"\0" in stream.read(8000)
    return False


def code_digest(path: Path, checkout: Path) -> str:
    """Equal for two builds that differ only in debug information, folder or time stamps."""
    digest = hashlib.sha256()
    for part in _code_of(path):
        digest.update(part.replace(bytes(checkout), b""))
    return digest.hexdigest()[:16]


def _code_of(path: Path) -> Iterator[bytes]:
    from elftools.common.exceptions import ELFError
    from elftools.elf.constants import SH_FLAGS
    from elftools.elf.elffile import ELFFile

    with contextlib.suppress(ELFError), path.open("rb") as stream:
        sections = [
            section.data() if section["sh_type"] != "SHT_NOBITS" else b"%d" % section["sh_size"]
            for section in ELFFile(stream).iter_sections()
            if section["sh_flags"] & SH_FLAGS.SHF_ALLOC and section["sh_type"] != "SHT_NOTE"
        ]
        if sections:
            return iter(sections)
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:  # a jar
        return iter(sorted(f"{e.filename} {e.CRC}".encode() for e in archive.infolist()))
    return iter([path.read_bytes()])

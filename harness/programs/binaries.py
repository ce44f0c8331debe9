"""Which binaries a program runs, and whether two builds of one are the same."""

import contextlib
import hashlib
import os
import re
import zipfile
from pathlib import Path

_STARTED = re.compile(rb"(?:calling init|initialize program): (.*/.*)")


def loader_log(folder: Path) -> dict[str, str]:
    """Make the environment variables with which glibc's loader lists all that a program loads."""
    return {"LD_DEBUG": "libs", "LD_DEBUG_OUTPUT": str(folder / "loader")}


def logged_files(folder: Path, working_folder: str) -> set[str]:
    files = set()
    for log in folder.glob("loader.*"):
        for name in _STARTED.findall(log.read_bytes()):
            files.add(os.path.abspath(os.path.join(working_folder, os.fsdecode(name))))
    return set(filter(os.path.isfile, files))


def is_binary(path: Path) -> bool:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return b"\0" in stream.read(8000)
    return False


def code_digest(path: Path, checkout: Path) -> str:
    """Digest a binary's code, leaving out debug information, its folder and time stamps."""
    digest = hashlib.sha256()
    for part in _code_of(path):
        digest.update(part.replace(bytes(checkout), b""))
    return digest.hexdigest()[:16]


def _code_of(path: Path) -> list[bytes]:
    if sections := _loaded_sections(path):
        return sections
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:  # a jar
        return sorted(f"{member.filename} {member.CRC}".encode() for member in archive.infolist())
    return [path.read_bytes()]


def _loaded_sections(path: Path) -> list[bytes]:
    """Read the parts of an ELF file that are loaded when it runs. Any other file has none."""
    from elftools.common.exceptions import ELFError
    from elftools.elf.constants import SH_FLAGS
    from elftools.elf.elffile import ELFFile

    sections = []
    try:
        with path.open("rb") as stream:
            for section in ELFFile(stream).iter_sections():
                is_loaded = section["sh_flags"] & SH_FLAGS.SHF_ALLOC
                if not is_loaded or section["sh_type"] == "SHT_NOTE":  # a note has the build's id
                    continue
                if section["sh_type"] == "SHT_NOBITS":  # it is all zeros
                    sections.append(b"%d" % section["sh_size"])
                else:
                    sections.append(section.data())
    except ELFError:
        return []
    return sections

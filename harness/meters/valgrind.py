"""Running a program, and all that it starts, under one of Valgrind's tools."""

import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from ..failures import CellFailure

if TYPE_CHECKING:
    from ..calls.program_call import ProgramCall
    from ..programs.process import Ending

_UNKNOWN_INSTRUCTION = "; Valgrind lacks AVX-512, so build without -march=native"


def run(
    call: "ProgramCall", tool: str, options: list[str], scratch: Path
) -> tuple[list[str], "Ending"]:
    """Run a program under a tool. Returns the text of each file that it wrote, and the ending."""
    if not (valgrind := shutil.which("valgrind")):
        raise CellFailure("skipped", "Valgrind is not installed", "meter")
    with tempfile.TemporaryDirectory(dir=scratch) as name:
        # Valgrind expands a single % in a file's name.
        folder = name.replace("%", "%%")
        command = [valgrind, f"--tool={tool}", "--command-line-only=yes", "--trace-children=yes"]
        command += [
            "--vgdb=no",
            f"--log-file={folder}/log.%p",
            f"--{tool}-out-file={folder}/out.%p",
        ]
        try:
            ending = call.run([*command, *options])
        except CellFailure as failure:
            if failure.status != "crashed":
                raise
            logs = (path.read_bytes() for path in Path(name).glob("log.*"))
            hint = _UNKNOWN_INSTRUCTION if any(b"Unrecognised instr" in log for log in logs) else ""
            raise CellFailure(
                "skipped", f"under Valgrind {failure.detail}{hint}", "meter"
            ) from None
        texts = [path.read_text(errors="surrogateescape") for path in Path(name).glob("out.*")]
    return list(filter(None, texts)), ending

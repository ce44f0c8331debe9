"""How a cell can fail, and the words for it."""

import dis
import traceback
from pathlib import Path
from typing import Literal

Status = Literal["ok", "wrong", "crashed", "timeout", "memory", "missing", "skipped", "unavailable"]

# Why an attempt has no figure. Its `detail` is for people, and this code is for programs.
Cause = Literal[
    "",  # the subject itself failed, as the status says
    "import",  # its module failed to load
    "input",  # the generator or the set-up failed
    "network",  # a network of the catalogue is absent
    "download",  # another graph could not be fetched
    "library",  # a library or a tool is not installed
    "declined",  # the benchmark asks to be skipped
    "meter",  # the subject runs without the meter, but fails under it
    "small",  # the subject or its generator takes no input as small as we tried
    "limit",  # the input passed a limit on time, memory or size
    "budget",  # the budget was spent
    "enough",  # a larger input could not have changed the verdict
]


class CellFailure(Exception):
    def __init__(self, status: Status, detail: str, cause: Cause = "") -> None:
        super().__init__(status, detail, cause)
        self.status: Status = status
        self.detail = detail
        self.cause: Cause = cause


def describe(error: BaseException) -> str:
    """Put an error in words, with the last line of the user's that it passed, or of a library."""
    message = f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ")
    ours = str(Path(__file__).parents[1])
    layers = tuple(f"{ours}/{layer}/" for layer in ("algorithms", "datasets", "harness"))
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((*layers, "<frozen", "<class"))
    ]
    if isinstance(error, SyntaxError) or not frames:  # a SyntaxError names its own place
        return message
    users = [frame for frame in frames if "/lib/python" not in frame.filename]
    last = (users or frames)[-1]
    return f"{message} ({Path(last.filename).name}, line {last.lineno})"


def failure_of(
    error: BaseException, prefix: str = "", hint: str = "", cause: Cause = ""
) -> CellFailure:
    if isinstance(error, CellFailure):
        return error
    if isinstance(error, MemoryError):
        return CellFailure("memory", prefix + (str(error) or "MemoryError"), cause)
    return CellFailure("crashed", prefix + describe(error) + hint, cause)


def is_deliberate(error: BaseException) -> bool:
    """Tell an error that some code meant to raise from one that an operation ran into.

    That is one from a `raise`, an `assert` or an exit, or of a class that a library defines.
    """
    while isinstance(error, CellFailure) and error.__context__:
        error = error.__context__
    if isinstance(error, CellFailure):
        return False
    if isinstance(error, SystemExit) or type(error).__module__ != "builtins":
        return True
    innermost = error.__traceback__
    while innermost and innermost.tb_next:
        innermost = innermost.tb_next
    if innermost is None or innermost.tb_lasti < 0:  # Cython's frames have no bytecode
        return False
    return innermost.tb_frame.f_code.co_code[innermost.tb_lasti] == dis.opmap["RAISE_VARARGS"]

"""How a cell can fail, and the words for it."""

import traceback
from pathlib import Path

from .causes import Cause


class CellFailure(Exception):
    def __init__(self, status: str, detail: str, cause: Cause = "") -> None:
        super().__init__(status, detail, cause)
        self.status, self.detail = status, detail
        self.cause: Cause = cause


def describe(error: BaseException) -> str:
    """The error, at the last line of the user's that it passed, or else of a library."""
    ours = str(Path(__file__).parents[2])
    layers = tuple(f"{ours}/{layer}/" for layer in ("algorithms", "datasets", "harness"))
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((*layers, "<frozen", "<class"))
    ]
    frames = [frame for frame in frames if "/lib/python" not in frame.filename] or frames
    named_itself = isinstance(error, SyntaxError) or not frames
    place = "" if named_itself else f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"
    return f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ") + place


def failure_of(
    error: BaseException, prefix: str = "", hint: str = "", cause: Cause = ""
) -> CellFailure:
    if isinstance(error, CellFailure):
        return error
    if isinstance(error, MemoryError):
        return CellFailure("memory", prefix + (str(error) or "MemoryError"), cause)
    return CellFailure("crashed", prefix + describe(error) + hint, cause)

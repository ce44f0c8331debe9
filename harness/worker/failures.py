"""How a cell can fail, and the words for it."""

import traceback
from pathlib import Path

IMPORT_FAILURE = "on import: "
INPUT_FAILURE = "making the input: "


class CellFailure(Exception):
    def __init__(self, status: str, detail: str) -> None:
        super().__init__(status, detail)
        self.status, self.detail = status, detail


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


def failure_of(error: BaseException, prefix: str = "", hint: str = "") -> CellFailure:
    if isinstance(error, CellFailure):
        return error
    if isinstance(error, MemoryError):
        return CellFailure("memory", prefix + (str(error) or "MemoryError"))
    return CellFailure("crashed", prefix + describe(error) + hint)

"""Peak extra memory of one warm call, by memray."""

import contextlib
import os
from pathlib import Path

from .trial import Trial


def peak_bytes(trial: Trial, scratch: Path) -> int:
    """Everything that the call holds at its peak: its result, but not its input."""
    import memray

    capture = scratch / f"memray-{os.getpid()}.bin"
    capture.unlink(missing_ok=True)
    call, arguments = trial.call, trial.arguments()
    try:
        with memray.Tracker(
            capture,
            trace_python_allocators=True,
            file_format=memray.FileFormat.AGGREGATED_ALLOCATIONS,
        ):
            call(*arguments)
        with contextlib.closing(memray.FileReader(capture)) as reader:
            return reader.metadata.peak_memory
    finally:
        capture.unlink(missing_ok=True)

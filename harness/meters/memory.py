"""Peak extra memory of one warm call, by memray."""

import contextlib
import errno
import gc
import os
import shutil
from pathlib import Path

from ..worker.call import Trial

_LEAST_ROOM = 1 << 16


def has_room(folder: Path) -> bool:
    return shutil.disk_usage(folder).free >= _LEAST_ROOM


def peak_bytes(trial: Trial, scratch: Path) -> int:
    """Everything that the call holds at its peak: its result, but not its input."""
    import memray

    capture = scratch / f"memray-{os.getpid()}.bin"
    capture.unlink(missing_ok=True)
    call, arguments = trial.call, trial.arguments()
    gc.collect()  # so that collections fall at the same points, and no free list is stocked
    try:
        with memray.Tracker(
            capture,
            trace_python_allocators=True,
            file_format=memray.FileFormat.AGGREGATED_ALLOCATIONS,
        ):
            call(*arguments)
        if not has_room(scratch):  # memray gives up without raising
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(scratch))
        with contextlib.closing(memray.FileReader(capture)) as reader:
            return reader.metadata.peak_memory
    finally:
        capture.unlink(missing_ok=True)

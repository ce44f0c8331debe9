"""How long a thread or a process has waited for a CPU."""

import os


def queued_seconds(process: int | str = "thread-self") -> float:
    """Read its whole time in the run queue, or 0 on a system that does not say.

    A process that has ended still has that figure, until it is reaped.
    """
    try:
        descriptor = os.open(f"/proc/{process}/schedstat", os.O_RDONLY)
    except OSError:
        return 0.0
    try:
        _, nanoseconds, _ = os.read(descriptor, 100).split()
    finally:
        os.close(descriptor)
    return int(nanoseconds) / 1e9

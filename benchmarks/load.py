"""Busy processes, for scoring the harness on a CPU that it must share."""

import contextlib
import os
import subprocess
import sys


@contextlib.contextmanager
def busy_cpu(processes):
    """Keeps this process, all that it starts, and so many spinning ones to a single CPU."""
    if processes:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    spin = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(10**6))"
    with contextlib.ExitStack() as stack:
        for _ in range(processes):
            stack.callback(stack.enter_context(subprocess.Popen([sys.executable, "-c", spin])).kill)
        yield

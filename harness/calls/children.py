"""Child processes, which most meters cannot see into."""

import contextlib
import os
import resource
import sys

_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


class ChildWatch:
    """A watch for child processes that end inside the block, or are still alive after it."""

    largest_peak = (
        0  # the most bytes by which a child has outgrown this process; the server resets it
    )

    def __enter__(self) -> "ChildWatch":
        self._before = resource.getrusage(resource.RUSAGE_CHILDREN)
        return self

    def __exit__(self, *_: object) -> None:
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        self.has_seen_any = after != self._before or has_children()
        if after.ru_maxrss > self._before.ru_maxrss:  # a child starts at its parent's size
            own = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            excess = (after.ru_maxrss - own) * _MAXRSS_UNIT
            ChildWatch.largest_peak = max(ChildWatch.largest_peak, excess)


def has_children() -> bool:
    if not hasattr(os, "waitid"):  # macOS, before Python 3.13
        import psutil

        return bool(psutil.Process().children())
    with contextlib.suppress(ChildProcessError):
        # This neither blocks nor reaps. It raises if there is no child.
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        return True
    return False

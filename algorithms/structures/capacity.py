"""Refusing a result that cannot fit, before it is allocated."""

import contextlib
import functools
import os
import resource
from pathlib import Path

from ..errors import TooLargeError

MAX_VERTICES = 1_000_000_000
MAX_EDGES = 2_000_000_000  # both directions must be addressable by a 32-bit offset
_ALWAYS_FITS = 1 << 24


def require_memory(size: int, what: str) -> None:
    """Raise TooLargeError unless `size` bytes fit in four fifths of this machine's memory."""
    if size > _ALWAYS_FITS and size > (limit := memory_limit()):
        raise TooLargeError(
            f"{what} needs {size / 1e9:,.1f} GB, and {limit / 1e9:,.1f} GB can be used here", size
        )


def require_edges(count: int, what: str) -> None:
    """Raise TooLargeError unless a graph can be built from `count` edges."""
    size = 24 * count  # the edge list, the unsorted rows and the sorted rows
    require_memory(size, f"{what} ({count:,} edges)")
    if count > MAX_EDGES:
        raise TooLargeError(f"{what} has {count:,} edges; the limit is {MAX_EDGES:,}", size)


@functools.cache
def memory_limit() -> int:
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
    if address_space != resource.RLIM_INFINITY:
        limits.append(address_space)
    return min(limits + container_limits()) * 4 // 5


def container_limits(system: Path = Path("/")) -> list[int]:
    """List the memory limits of this process's control group and those above it, in v1 or v2."""
    root = system / "sys/fs/cgroup"
    groups = ["0::/", "0:memory:/"]  # the root groups of v2 and v1, as /proc would list them
    limits = []
    with contextlib.suppress(OSError):
        groups += (system / "proc/self/cgroup").read_text().splitlines()
    for _, controllers, group in (line.split(":", 2) for line in groups):
        if controllers and "memory" not in controllers.split(","):
            continue
        if controllers:  # v1
            top = root / "memory"
            file = "memory.limit_in_bytes"
        else:
            top = root
            file = "memory.max"
        for folder in (Path(group), *Path(group).parents):
            with contextlib.suppress(OSError, ValueError):  # absent, or "max"
                limits.append(int((top / folder.relative_to("/") / file).read_text()))
    return limits

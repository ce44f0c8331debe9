"""An asv benchmark's `setup_cache`, which runs once for each version."""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import signal
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..failures import CellFailure, failure_of
from ..subjects.forks import can_fork, in_fork
from ..subjects.seeding import seed_random
from ..subjects.signatures import binding_fault
from .asv_function import SuiteFunction
from .suite_input import declined

# This key is read before any benchmark can change the working folder.
_VERSION = f"{sys.prefix} {os.getcwd()}"


class _OverTime(BaseException):
    """It is no Exception, so that the suite's own code does not catch it."""


def cache_of(suite_function: SuiteFunction, scratch: Path) -> tuple[Path, Any]:
    """Return the folder to run in, and what `setup_cache` gave there."""
    setup_cache = suite_function.attribute("setup_cache")
    code = getattr(inspect.unwrap(setup_cache), "__code__", None) if setup_cache else None
    place = f"{code.co_filename} {code.co_firstlineno}" if code else ""
    name = hashlib.sha256(f"{_VERSION} {place}".encode()).hexdigest()[:16]
    folder = scratch / f"suite-{name}"
    folder.mkdir(exist_ok=True)
    if not setup_cache:
        return folder, None
    stored = folder.with_suffix(".pickle")
    failed = folder.with_suffix(".failure")  # which need not be waited for again
    if failed.exists():
        raise pickle.loads(failed.read_bytes())
    if not stored.exists():
        fill = functools.partial(_fill, suite_function, folder)
        try:
            # A fork keeps `setup_cache` from leaving traces here, but would lose any threads.
            stored.write_bytes(in_fork(fill) if can_fork() else fill())
        except CellFailure as failure:
            failed.write_bytes(pickle.dumps(failure))
            raise
    return folder, pickle.loads(stored.read_bytes())


@contextlib.contextmanager
def running(hook: str) -> Iterator[None]:
    """Run a set-up. As in asv, it can skip its benchmark by raising NotImplementedError."""
    seed_random(1)
    try:
        yield
    except NotImplementedError as error:
        raise declined(str(error) or f"its {hook} raises NotImplementedError") from None
    except (Exception, SystemExit) as error:
        raise failure_of(error, f"in {hook}: ") from None


def _fill(suite_function: SuiteFunction, folder: Path) -> bytes:
    os.chdir(folder)
    setup_cache = suite_function.attribute("setup_cache")
    with _limited(getattr(setup_cache, "timeout", None)), running("setup_cache"):
        for setup in reversed(suite_function.hooks("setup")):
            if not (inspect.ismethod(setup) or binding_fault(setup, [], {})):
                setup()
        return pickle.dumps(setup_cache())


@contextlib.contextmanager
def _limited(seconds: float | None) -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise _OverTime

    earlier = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds or 0)  # 0 sets no timer
    try:
        yield
    except _OverTime:
        raise CellFailure("timeout", f"in setup_cache: over its limit of {seconds:g} s") from None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)

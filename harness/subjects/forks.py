"""Running an action in a copy of this process, so that it leaves no trace here."""

import os
import pickle
import signal
import threading
from collections.abc import Callable
from typing import TypeVar

from ..failures import CellFailure, failure_of

Result = TypeVar("Result")


def can_fork() -> bool:
    """Tell whether this process has one thread. A fork would lose any other, native ones too."""
    try:
        return len(os.listdir("/proc/self/task")) == 1
    except OSError:  # not Linux
        return threading.active_count() == 1


def in_fork(action: Callable[[], Result]) -> Result:
    reading, writing = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            try:
                outcome = action()
            except BaseException as error:
                outcome = failure_of(error)
            with os.fdopen(writing, "wb") as stream:
                pickle.dump(outcome, stream)
        finally:
            # The child must neither return into the parent's code nor run its exit handlers.
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as stream:
        reply = stream.read()
    # Under an emulator, its own exit would take twice as long as the fork did.
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    outcome = pickle.loads(reply) if reply else CellFailure("crashed", "its process died")
    if isinstance(outcome, CellFailure):
        raise outcome
    return outcome

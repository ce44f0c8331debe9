"""Keeping the garbage collector from walking modules and inputs during a call."""

import gc
import sys
import time
from collections.abc import Callable

_COLLECTING_SHARE = 0.05  # of a timing worker's time, at most, goes to walking its whole heap


class FrozenHeap:
    """A frozen input that has cycles is freed only after a thaw, by a walk of the whole heap.

    That takes longer than timing a quick benchmark does. So a heap that `may_wait` lets a few
    quick inputs go by between two thaws.
    """

    def __init__(self, may_wait: bool, clock: Callable[[], float] = time.process_time) -> None:
        self._may_wait = may_wait
        self._clock = clock
        self._modules = 0  # how many were loaded at the latest freeze
        self._is_thawed = False
        self._next_thaw = 0.0

    def freeze(self, has_new_input: bool) -> None:
        if not (has_new_input or self._is_thawed or len(sys.modules) != self._modules):
            return
        start = self._clock()
        gc.collect()
        gc.freeze()
        if self._is_thawed and self._may_wait:
            self._next_thaw = start + (self._clock() - start) / _COLLECTING_SHARE
        self._modules = len(sys.modules)
        self._is_thawed = False

    def thaw(self) -> None:
        """Let the next freeze collect the inputs that are no longer used."""
        if self._clock() >= self._next_thaw:
            gc.unfreeze()
            self._is_thawed = True

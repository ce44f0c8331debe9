"""What every worker does: answer one JSON request a line, on pipes that no subject writes to."""

import contextlib
import errno
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Generic, TypeVar

from ...algorithms.jit.compiler import watch_compiler
from ..calls.call import Call
from ..calls.children import ChildWatch
from ..failures import failure_of
from ..meters import meter_for
from ..meters.memory import has_room
from ..subjects.loading import load_function
from ..subjects.signatures import size_parameters
from . import import_guard

Source = str | dict[str, Any] | None  # a stored graph, a generator with its arguments, or no input
KindOfCall = TypeVar("KindOfCall", bound=Call)


class Terminated(BaseException):
    """The worker is to end, and to clean up on its way."""


class Server(Generic[KindOfCall]):
    """A request names a method. A subclass adds `load`, `prepare`, `warm`, `open` and `profile`."""

    def __init__(self, replies: int, settings: dict[str, Any]) -> None:
        self._search_path, self._scratch = settings["search_path"], Path(settings["scratch"])
        self._meter = meter_for(settings["meter"], settings["kind"])
        self._replies = os.fdopen(replies, "w", buffering=1)
        self._is_a_version = bool(settings["guard"])
        self._calls: dict[str, KindOfCall] = {}
        self._cpus = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
        if settings["guard"]:
            import_guard.hide(**settings["guard"])
        watch_compiler(lambda activity: self.send({"compiler": activity}))

    def send(self, message: dict[str, Any]) -> None:
        self._replies.write(json.dumps(message) + "\n")

    def serve(self, request: dict[str, Any]) -> dict[str, Any]:
        ChildWatch.largest_peak = 0
        try:
            try:
                reply = getattr(self, request.pop("do"))(**request)
            finally:  # so that the other version never meets what a set-up has left
                for call in self._calls.values():
                    call.release()
            return {"status": "ok", "child_peak": ChildWatch.largest_peak, **reply}
        except Terminated:
            raise
        except BaseException as error:  # a subject may raise anything, SystemExit included
            if isinstance(error, OSError) and self._is_disk_full(error):
                return {"status": "disk", "detail": str(error.filename or "a worker")}
            failure = failure_of(error)
            return {"status": failure.status, "detail": failure.detail, "cause": failure.cause}

    @contextlib.contextmanager
    def limited(self) -> Iterator[None]:
        """The cell's limits on time and memory apply to this block, and not to our own work."""
        self.send({"limited": True})
        try:
            yield
        finally:
            self.send({"limited": False})

    def generator_sizes(self, target: str, claimed: list[str]) -> dict[str, Any]:
        self._extend_path()
        with self.limited():
            return {"sizes": size_parameters(load_function(target), claimed)}

    def take(self, key: str, settings: dict[str, Any]) -> dict[str, Any]:
        with contextlib.nullcontext() if self._meter.metric.is_exact else self.limited():
            return self._meter.take(self._calls[key], self._options(settings))

    def slice(self, key: str, loops: int, settings: dict[str, Any]) -> dict[str, Any]:
        call, options = self._calls[key], self._options(settings)
        self._pin(call)
        with self.limited():
            value = self._meter.take_slice(call, 1 if call.cold else loops, options)
        return {"value": value, "seconds": call.seconds, "waits": call.waits}

    def close(self) -> dict[str, Any]:
        self._calls.clear()
        return {}

    def _options(self, settings: dict[str, Any], **more: Any) -> SimpleNamespace:
        return SimpleNamespace(**settings, scratch=self._scratch, **more)

    def _extend_path(self) -> None:
        sys.path[:0], self._search_path = self._search_path, []

    def _pin(self, call: Call) -> None:
        if self._cpus and not self._meter.metric.is_exact:
            os.sched_setaffinity(0, self._cpus if call.subject.threads else {max(self._cpus)})

    def _is_disk_full(self, error: OSError) -> bool:
        """That is no fault of the cell, so it stops the run instead of being recorded."""
        return error.errno in (errno.ENOSPC, errno.EDQUOT) or not has_room(self._scratch)

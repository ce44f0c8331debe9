"""The worker process: answers one JSON request a line, on pipes that no subject writes to."""

import contextlib
import errno
import gc
import importlib
import json
import os
import random
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...algorithms.compiler import watch_compiler
from ..checks import WrongAnswer
from ..meters.memory import has_room, peak_bytes
from ..meters.steps import TooManySteps, count_lines
from ..meters.time import sample_time, time_calls
from ..model.study import Subject
from ..subjects.loading import IMPORT_FAILURE, MissingSubject, load_function
from .call import Trial


class Server:
    def __init__(self, replies: int, search_path: list[str]) -> None:
        self._search_path = search_path
        self._replies = os.fdopen(replies, "w", buffering=1)
        self._trials: dict[str, Trial] = {}
        self._estimates: dict[str, float] = {}
        self._shuffler, self._ballast = random.Random(), []
        self._warm: set[str] = set()
        self._cpus = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set()
        watch_compiler(lambda now: self.send({"compiling": now}))

    def send(self, message: dict[str, Any]) -> None:
        self._replies.write(json.dumps(message) + "\n")

    def serve(self, request: dict[str, Any]) -> dict[str, Any]:
        self._is_importing = False
        try:
            return {"status": "ok", **getattr(self, request.pop("do"))(**request)}
        except WrongAnswer as error:
            return {"status": "wrong", "detail": str(error)[:300]}
        except MissingSubject as error:
            return {"status": "missing", "detail": str(error)}
        except TooManySteps:
            return {"status": "skipped", "detail": "over the step limit"}
        except BaseException as error:  # a subject may raise anything, SystemExit included
            if isinstance(error, OSError) and _is_disk_full(error, request.get("scratch")):
                return {"status": "disk", "detail": str(error.filename or "a worker")}
            status = "memory" if isinstance(error, MemoryError) else "crashed"
            return {
                "status": status,
                "detail": IMPORT_FAILURE * self._is_importing + _describe(error),
            }

    @contextlib.contextmanager
    def capped(self) -> Iterator[None]:
        """The cell's time and memory caps apply to this block, and not to our own work."""
        self.send({"capped": True})
        try:
            yield
        finally:
            self.send({"capped": False})

    def load(self, target: str, builtin: bool = False) -> dict[str, Any]:
        if not builtin:
            sys.path[:0], self._search_path = self._search_path, []
        self._is_importing = True
        with contextlib.nullcontext() if builtin else self.capped():
            load_function(target)
        self._is_importing = False
        return {}

    def open(
        self, key: str, subject: Any, graph: str, seed: int, verified: list[str], step_limit: int
    ) -> dict[str, Any]:
        """Make the first call and check its answer. With a `step_limit`, count its lines."""
        named = Subject(**subject)
        self.load(named.target, named.builtin)
        self._pin(named.threads and not step_limit)
        trial = self._trials[key] = Trial(named, Path(graph), seed)
        if named.input != "graph":  # keeps the collector from walking the input during a call
            gc.collect()
            gc.freeze()
        calls = 1 if named.name in self._warm else 2  # the very first pays for imports and loading
        self._warm.add(named.name)
        reply: dict[str, Any] = {}
        answer = None
        for call in range(calls):
            if step_limit and call:  # count on an untouched input, as every other cell does
                trial = Trial(named, Path(graph), seed)
            random.seed(seed)
            np.random.seed(seed % 2**32)
            with self.capped():
                if step_limit:
                    (answer, _), reply["steps"] = count_lines(trial.first_call, step_limit)
                else:
                    answer, self._estimates[key] = trial.first_call()
            trial.notice_changes()
        return {**reply, "seconds": self._estimates.get(key), **trial.examine(answer, verified)}

    def time(self, key: str, values: int, min_time: float, loops: int) -> dict[str, Any]:
        with self.capped():
            times, loops = sample_time(
                self._trials[key], values, min_time, loops, self._estimates[key]
            )
        return {"values": times, "loops": loops}

    def slice(self, key: str, loops: int) -> dict[str, Any]:
        trial = self._trials[key]
        self._pin(trial.subject.threads)
        loops = 1 if trial.changes_input else loops
        self._ballast = _ballast(self._shuffler)
        with self.capped():
            seconds = time_calls(loops, trial)
        return {"seconds": seconds / loops}

    def memory(self, key: str, scratch: str) -> dict[str, Any]:
        importlib.import_module("memray")  # outside the cell's caps
        with self.capped():
            return {"values": [peak_bytes(self._trials[key], Path(scratch))]}

    def uses(self, folder: str) -> dict[str, Any]:
        files = (
            vars(module).get("__file__")
            for module in list(sys.modules.values())
            if hasattr(module, "__dict__")
        )
        return {"uses": any(str(file).startswith(folder + os.sep) for file in files)}

    def close(self) -> dict[str, Any]:
        if any(trial.subject.input != "graph" for trial in self._trials.values()):
            gc.unfreeze()
        self._trials.clear()
        return {}

    def _pin(self, to_all: bool) -> None:
        if self._cpus:
            os.sched_setaffinity(0, self._cpus if to_all else {max(self._cpus)})


def _ballast(shuffler: random.Random) -> list[Any]:
    """Where objects land in memory can favour one version by a tenth. Holding a different set of
    small blocks in each slice moves them, which turns that bias into noise that averages out."""
    sizes = [*[0] * shuffler.randrange(1024), *(shuffler.randrange(480) for _ in range(48))]
    return [bytes(size) if size else 1000 + index for index, size in enumerate(sizes)]


def _is_disk_full(error: OSError, scratch: str | None) -> bool:
    """That is no fault of the cell, so it stops the run instead of being recorded."""
    is_named = error.errno in (errno.ENOSPC, errno.EDQUOT)
    return is_named or (scratch is not None and not has_room(Path(scratch)))


def _describe(error: BaseException) -> str:
    ours = str(Path(__file__).parents[2])
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if not frame.filename.startswith((ours, "<frozen"))
    ]
    named_itself = isinstance(error, SyntaxError) or not frames
    place = "" if named_itself else f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})"
    return f"{type(error).__name__}: {str(error)[:300]}".removesuffix(": ") + place


def main(requests: int, replies: int, search_path: list[str]) -> None:
    for descriptor in (requests, replies):
        os.set_inheritable(descriptor, False)
    server = Server(replies, search_path)
    sys.dont_write_bytecode = True  # leave nothing beside the user's files
    os.dup2(1, 2)  # start-up is over; from here on standard error holds only a subject's chatter
    # What the ballast does for small blocks in each slice, this does for the heap in each process.
    padding = [bytearray(random.randrange(1, 2048)) for _ in range(random.randrange(512))]
    gc.collect()
    gc.freeze()
    server.send({"status": "ok"})
    for line in os.fdopen(requests):
        server.send(server.serve(json.loads(line)))
    del padding

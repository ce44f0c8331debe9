"""A worker that calls Python functions."""

import contextlib
import functools
import gc
import random
import sys
import threading
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ...algorithms.jit.compiler import load_numba
from ..calls.python_call import PythonCall
from ..failures import CellFailure, failure_of
from ..meters.lines import cost_bearers
from ..subjects.arguments import Input
from ..subjects.forks import in_fork
from ..subjects.loading import load_function
from ..subjects.signatures import other_runners_test, takes_input
from ..subjects.suite_discovery import discover, import_from_suite
from ..subjects.suite_input import BenchmarkInput
from . import origins, preloading, remembering
from .server import Server, Source


class PythonServer(Server[PythonCall]):
    def __init__(self, replies: int, settings: dict[str, Any]) -> None:
        super().__init__(replies, settings)
        self._frozen_modules = 0
        self._loaded: set[str] = set()
        self._warmed: set[str] = set()  # subjects, by name
        self._shuffler, self._ballast = random.Random(), []
        # What the ballast does for small blocks in each slice, this does for a process's heap.
        blocks = 0 if self._meter.metric.is_exact else random.randrange(512)
        self._padding = [bytearray(random.randrange(1, 2048)) for _ in range(blocks)]

    def load(self, subject: dict[str, Any]) -> dict[str, Any]:
        target, builtin, benchmark = subject["target"], subject["builtin"], subject["benchmark"]
        if target not in self._loaded:
            self._meter.before_import(self._scratch)
            if not builtin:
                self._extend_path()
            try:
                with contextlib.nullcontext() if builtin else self.limited():
                    if benchmark:
                        import_from_suite(benchmark["folder"], benchmark["module"])
                    else:
                        load_function(target)
            except BaseException as error:
                raise failure_of(error, "on import: ", cause="import") from None
            if "numba" in sys.modules:  # so that the user's own compiling is watched too
                load_numba()
            self._loaded.add(target)
        return {}

    def discover(self, folder: str) -> dict[str, Any]:
        self._extend_path()
        with self.limited():
            return discover(folder)

    def takes_input(self, subject: dict[str, Any]) -> dict[str, Any]:
        """Raises for a function that can be no subject at all."""
        function = load_function(subject["target"])
        if refusal := other_runners_test(function):
            raise CellFailure("crashed", f"{subject['name']} {refusal}", "input")
        if subject["setup"]:
            with contextlib.suppress(Exception):  # it is reported when the input is made
                return {"takes_input": takes_input(load_function(subject["setup"]), {})}
            return {"takes_input": True}
        return {"takes_input": takes_input(function, subject["arguments"])}

    def prepare(self, subject: dict[str, Any], source: Source, seed: int) -> dict[str, Any]:
        """Make an input and see that the subject can take it, without calling the subject."""
        call = self._call(subject, source, seed)
        assert isinstance(call.input, Input)
        call.input.require_repeatable()
        call.input.require_fit(call.arguments())
        return {"sizes": list(call.input.facts().get("sizes", "nm"))}

    def warm(
        self,
        subject: dict[str, Any],
        small: list[Source],
        seed: int,
        preload: dict[str, Any] | None = None,
    ) -> dict[str, Any]:
        """Pay the one-off costs, on the first of the small inputs that the subject takes.

        Only a subject that is measured cold has something to `preload`.
        """
        self.load(subject)
        if preload:
            preloading.preload(**preload)
        for source in small:
            if subject["name"] in self._warmed:
                break
            with contextlib.suppress(Exception):
                (call := self._call(subject, source, seed)).first_call()
                self._warmed.add(subject["name"])
                if self._meter.metric.is_emulated:
                    call.specialise()
                call.input.release()
        return {}

    def probe(
        self,
        trial: str,
        subject: dict[str, Any],
        warm_up: list[Source],
        sources: list[Source],
        seed: int,
        preload: dict[str, Any],
        may_fork: bool,
    ) -> dict[str, Any]:
        """One of `remembering.TRIALS`. If it cannot run in a fork, this worker is spent."""
        self.warm(subject, [], seed, preload)
        modules = set(sys.modules)

        def attempt() -> dict[str, Any]:
            self.warm(subject, warm_up, seed)
            makers = [functools.partial(self._call, subject, each, seed) for each in sources]
            reply = {"findings": remembering.run_trial(trial, makers)}
            return reply | {"preload": preloading.loaded_since(modules)} | self._origins()

        if may_fork and threading.active_count() == 1:
            return in_fork(attempt) | {"is_spent": False}
        return attempt() | {"is_spent": True}

    def open(
        self,
        key: str,
        subject: dict[str, Any],
        source: Source,
        seed: int,
        verified: list[str] | None,
        cold: str,
    ) -> dict[str, Any]:
        """Make the first call and check its answer; with `verified` None, neither."""
        call = self._calls[key] = self._call(subject, source, seed)
        self._pin(call)
        # Keeps the collector from walking new modules, or an input of objects, during a call.
        has_new_objects = call.input.is_of_objects or len(sys.modules) != self._frozen_modules
        is_count = (
            self._meter.metric.is_exact and self._meter.metric.resource == "time"
        )  # the collector is off
        if has_new_objects and not is_count:
            gc.collect()
            gc.freeze()
            self._frozen_modules = len(sys.modules)
        is_timed = not self._meter.metric.is_exact
        self.cool(key, cold)
        if subject["name"] not in self._warmed and cold != "process":
            self._warmed.add(subject["name"])
            call.first_call()  # the very first pays for imports and loading

        def first() -> dict[str, Any]:
            fields = call.examine(call.first_call(is_timed)[0], verified or [])
            return fields | {"seconds": call.seconds, "waits": call.waits} | self._origins()

        reply = self._origins() if verified is None else call.isolated(first)
        call.seconds = reply.get("seconds", 0.0)
        if verified is not None and is_timed and not subject["builtin"] and not call.cold:
            call.cold = "input" if remembering.keeps_answer_in_input(call) else ""
            reply["remembers"] = bool(call.cold)
        facts = call.input.facts()
        sizes = facts.get("sizes", {}) | reply.get("sizes", {})
        return reply | facts | {"cold": call.cold, "sizes": sizes}

    def cool(self, key: str, cold: str) -> dict[str, Any]:
        if cold == "process" and threading.active_count() > 1:
            raise CellFailure(
                "skipped",
                "it may remember work, and its threads keep us from calling it afresh",
            )
        self._calls[key].cold = max(self._calls[key].cold, cold)
        return {}

    def profile(self, key: str, settings: dict[str, Any], is_deep: bool) -> dict[str, Any]:
        bears_cost = cost_bearers(self._calls[key].file, is_deep)
        options = self._options(settings, bears_cost=bears_cost)
        with self.limited():
            return {"lines": self._meter.profile(self._calls[key], options)}

    def slice(self, key: str, loops: int, settings: dict[str, Any]) -> dict[str, Any]:
        self._ballast = _ballast(self._shuffler)
        return super().slice(key, loops, settings)

    def close(self) -> dict[str, Any]:
        if any(call.input.is_of_objects for call in self._calls.values()):
            gc.unfreeze()
            self._frozen_modules = 0
        return super().close()

    def _call(self, subject: dict[str, Any], source: Source, seed: int) -> PythonCall:
        self.load(subject)
        if isinstance(source, dict):
            self._extend_path()
        fields = SimpleNamespace(**subject)
        if fields.benchmark:
            input = BenchmarkInput(fields.benchmark, self._scratch)
        else:
            input = Input(fields, Path(source) if isinstance(source, str) else source, seed)
        call = PythonCall(fields, input, seed)
        call.limits = self.limited
        return call

    def _origins(self) -> dict[str, Any]:
        return {"loaded": origins.loaded_files()} if self._is_a_version else {}


def _ballast(shuffler: random.Random) -> list[Any]:
    """Where objects land in memory can favour one version by a tenth. Holding a different set of
    small blocks in each slice moves them, which turns that bias into noise that averages out."""
    sizes = [*[0] * shuffler.randrange(1024), *(shuffler.randrange(480) for _ in range(48))]
    return [bytes(size) if size else 1000 + index for index, size in enumerate(sizes)]

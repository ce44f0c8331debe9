"""A worker that learns what a function's start-up is made of, and times it in new interpreters."""

import contextlib
import importlib.util
import os
import py_compile
import subprocess
import sys
import textwrap
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..calls.import_statements import recording_imports
from ..calls.inputs_used import ignores_input
from ..calls.preloading import Preload, loaded_since
from ..failures import CellFailure
from ..model.readings import Line
from ..subjects.specs import Source, SubjectSpec
from ..suites.asv_input import AsvInput
from . import bare, launch, messages, origins, wire
from .import_guard import belongs_to, lies_in
from .python_server import PythonServer
from .server import ServerSettings

_MOST_PROFILES = 7
_PROFILING_SECONDS = 4  # no further profile is begun after this long
_LEAST_COST = 0.001  # seconds, for a line to be stored
_FIRST_FOLDER = os.getcwd()  # a benchmark may change the working folder


class StartupServer(PythonServer):
    """It serves one cell, since it must see that cell's very first call."""

    def __init__(self, replies: int, settings: ServerSettings) -> None:
        super().__init__(replies, settings)
        self._settings = settings
        self._tiny_sources: list[Source] = []

    def warm_up(self, request: messages.WarmUp) -> None:
        self._tiny_sources = request.sources

    def open(self, request: messages.Open) -> messages.Opened:
        call = self._call(request.subject, request.source)
        self._calls[request.key] = call
        self._pin(call)  # each new interpreter inherits that
        ready = call.ready()
        modules = set(sys.modules)
        with self.limited(), recording_imports() as statements:
            answer = ready()
        needed = loaded_since(modules)
        kernels = wire.encode(Preload(kernels=needed.kernels)).decode() if needed.kernels else ""
        tiny = self._choose_tiny_input(request.subject)
        self._job = bare.Job(
            address=request.subject.target.address,
            suite_module=request.subject.target.suite_module,
            scratch=self._settings.scratch,
            search_path=self._settings.search_path,
            guard=self._settings.guard,
            file=call.file,
            statements=list(statements.values()),
            modules=needed.modules,
            kernels=kernels,
            tiny_call=wire.encode([request.subject, tiny]).decode() if tiny else "",
        )
        if isinstance(call.input, AsvInput) and call.input.prefix == "timeraw":
            self._time_code_instead(call.input, answer)
        elif request.subject.target.pytest_folder:
            self._time_own_imports_instead()
        self._write_bytecode()
        sizes = call.input.sizes
        opened = messages.Opened(graph=call.input.fingerprint, sizes=sizes, loaded=self._origins())
        opened.seconds = _LEAST_COST  # with none, a start-up would be spent on an estimate
        return opened

    def take_slice(self, request: messages.TakeSlice) -> messages.Slice:
        seconds = max(self._start_up(self._job).seconds, 1e-6)
        return messages.Slice(seconds, seconds, waits=False)

    def profile(self, request: messages.Profile) -> list[Line]:
        """Give each line the least time that it took in a few start-ups."""
        end = time.monotonic() + _PROFILING_SECONDS
        job = replace(self._job, is_profile=True)
        lines = self._start_up(job).lines
        for _ in range(_MOST_PROFILES - 1):
            if time.monotonic() > end:
                break
            costs = {(each.file, each.line): each.cost for each in self._start_up(job).lines}
            for index, line in enumerate(lines):
                least = min(line.cost, costs.get((line.file, line.line), 0))
                lines[index] = replace(line, cost=least)
        return [line for line in lines if line.cost >= _LEAST_COST]

    def _time_code_instead(self, input: AsvInput, answer: Any) -> None:
        """Take the code that a timeraw_ benchmark has returned, perhaps with that of a set-up."""
        code, setup = answer if isinstance(answer, tuple) else (answer, "")
        self._job.code = (textwrap.dedent(setup), textwrap.dedent(code))
        for name, value in input.suite_function.attribute("env", {}).items():
            os.environ[str(name)] = str(value)  # each new interpreter inherits it
        # It runs here once, which shows whose modules it loads.
        with self.limited():
            exec("\n".join(self._job.code), {})

    def _time_own_imports_instead(self) -> None:
        """Take the version's modules that a test has needed, since it cannot run without pytest."""
        lines = []
        roots = set()
        # A package goes before its modules, and so decides the order in which they load.
        for file, name in sorted(origins.loaded_files().items(), key=lambda item: item[1]):
            is_own = belongs_to(name, (self._settings.guard or {}).get("packages", ()))
            if is_own and lies_in(file, [self._version_folder]):
                lines.append(f"__import__({name!r})")
                depth = name.count(".") + (Path(file).stem == "__init__")
                roots.add(str(Path(file).parents[depth]))
        self._job.code = (f"import sys; sys.path += {sorted(roots)!r}", "\n".join(lines))

    def _choose_tiny_input(self, subject: SubjectSpec) -> Source:
        """Find one that the subject takes. If it ignores that, the work is its first call's."""
        for source in filter(None, self._tiny_sources):
            with contextlib.suppress(Exception):
                call = self._call(subject, source)
                call.first_call()
                return None if ignores_input(call) else source
        return None

    def _write_bytecode(self) -> None:
        """Compile the sources in our own folders, as their first import by a user would."""
        folders = [os.path.realpath(self._scratch), *filter(None, [self._version_folder])]
        for file in origins.loaded_files():
            if not (file.endswith(".py") and lies_in(file, folders)):
                continue
            if not os.path.exists(importlib.util.cache_from_source(file)):
                with contextlib.suppress(OSError, py_compile.PyCompileError):
                    py_compile.compile(file, doraise=True)

    def _start_up(self, job: bare.Job) -> bare.Outcome:
        file = self._scratch / f"startup-{os.getpid()}.json"
        file.write_bytes(wire.encode(job))
        package = __name__.partition(".")[0]
        command = [sys.executable, "-P", launch.__file__, package, "bare", file]
        with self.limited():
            done = subprocess.run(command, capture_output=True, cwd=_FIRST_FOLDER)
        outcome = wire.decode(Path(file).read_bytes())
        if not isinstance(outcome, bare.Outcome):
            cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise CellFailure("crashed", f"in a bare interpreter, {cause[:300]}")
        return outcome

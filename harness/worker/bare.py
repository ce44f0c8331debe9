"""One start-up, timed in a new interpreter.

What we import first would be free for the subject. So this file imports only a little of the
standard library, and NumPy and the rest of the harness come after the subject.
"""

import contextlib
import importlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import FrameType
from typing import Any

from ..calls.import_statements import Statement
from ..calls.stack_samples import Place, StackSamples
from ..calls.stopwatch import Stopwatch
from ..model.readings import Line
from ..subjects.loading import import_from_folder, load_function
from . import import_guard, wire


@dataclass
class Job:
    """What to start. Two fields are encoded, since decoding them imports NumPy."""

    address: str
    suite_module: tuple[str, str] | None
    scratch: str
    search_path: list[str]
    guard: dict[str, Any] | None
    file: str  # that holds the subject
    statements: list[Statement]  # the imports that its real call runs
    modules: list[str]  # that its real call loads in any way
    kernels: str  # an encoded Preload of those that it compiles, or "" for none
    tiny_call: str  # an encoded subject and source of an input, or "" for no call
    # Code that is timed in place of all that, after some that is not, as for asv's timeraw_.
    code: tuple[str, str] | None = None
    is_profile: bool = False


@dataclass
class Outcome:
    seconds: float = 0.0
    lines: list[Line] = field(default_factory=list)


def main(job_file: str) -> None:
    """Do the job that the file holds, and write the outcome there."""
    job: Job = wire.decode(Path(job_file).read_bytes())
    sys.dont_write_bytecode = True  # leave nothing beside the user's files
    if job.guard:
        import_guard.hide(**job.guard)
    Path(job_file).write_bytes(wire.encode(_StartUp(job).run()))


class _StartUp:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._seconds = 0.0
        self._samples = StackSamples(self._is_own)
        self._own_packages = set((job.guard or {}).get("packages", ()))
        self._harness_path = list(sys.path)

    def run(self) -> Outcome:
        job = self._job
        sys.path[:0] = job.search_path
        if job.code:
            setup, code = job.code
            names: dict[str, Any] = {}
            exec(setup, names)
            with self._timed():
                exec(code, names)
        else:
            self._start_subject()
        return Outcome(self._seconds, self._samples.lines())

    def _start_subject(self) -> None:
        job = self._job
        with self._timed():
            self._import_subject()
        for statement in job.statements:
            # Otherwise it stands in the input's library, which is no cost of the subject's.
            if statement.importer in sys.modules:
                is_own = self._owns(statement.file, statement.importer)
                place = (statement.file, statement.line, statement.function)
                with self._timed(place if is_own else None):
                    statement.run()
        if job.tiny_call:
            self._call_on_tiny_input()
        with self._timed():
            for module in job.modules:
                with contextlib.suppress(Exception):
                    importlib.import_module(module)
        if job.kernels:
            self._compile_kernels()

    def _import_subject(self) -> None:
        if self._job.suite_module:
            import_from_folder(*self._job.suite_module)
        else:
            load_function(self._job.address)

    def _call_on_tiny_input(self) -> None:
        """Add what a first call costs beyond a second."""
        with self._importing_harness():
            from ..calls.python_call import PythonCall
            from ..subjects.arguments import Input

            subject, source = wire.decode(self._job.tiny_call.encode())
        call = PythonCall(subject, Input(subject, source, Path(self._job.scratch)))
        call.is_fresh = True
        before = self._seconds
        first = call.ready()
        with self._timed():
            first()
        second = call.ready()
        with Stopwatch() as watch:
            second()
        self._seconds = max(self._seconds - watch.seconds, before)

    def _compile_kernels(self) -> None:
        with self._importing_harness():
            from ..calls.preloading import preload
        kernels = wire.decode(self._job.kernels.encode())
        with self._timed():
            preload(kernels)

    @contextlib.contextmanager
    def _timed(self, place: Place | None = None) -> Iterator[None]:
        is_profile = self._job.is_profile
        sampling = self._samples.sampling(place) if is_profile else contextlib.nullcontext()
        with Stopwatch() as watch, sampling:
            yield
        self._seconds += watch.seconds

    @contextlib.contextmanager
    def _importing_harness(self) -> Iterator[None]:
        """Keep the user's folders from shadowing our own imports."""
        users_path = list(sys.path)
        sys.path[:] = self._harness_path
        try:
            yield
        finally:
            sys.path[:] = users_path

    def _is_own(self, frame: FrameType) -> bool:
        return self._owns(frame.f_code.co_filename, frame.f_globals.get("__name__", ""))

    def _owns(self, file: str, module: str) -> bool:
        """Tell whether some code is the subject's or its version's, and no dependency's."""
        if file.startswith("<") or module.startswith(__name__.removesuffix("worker.bare")):
            return False
        return file == self._job.file or import_guard.belongs_to(module, self._own_packages)

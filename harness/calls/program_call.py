"""A call of a program: one process, on a new copy of its input."""

import contextlib
import hashlib
import os
import shutil
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from ...algorithms import is_chordal
from ..checks.answer_files import ANSWER_KINDS
from ..checks.answer_files.answer import Answer
from ..checks.answer_files.pace_rules import pace_warning
from ..checks.digest import Digest
from ..failures import CellFailure
from ..model.readings import Trace
from ..programs import binaries, process
from ..programs.faults import fault_of, last_words, log_of
from ..programs.input_file import InputFile
from ..programs.numerals import count_numerals
from ..programs.process import Ending, Launch
from ..subjects.specs import SubjectSpec
from ..targets import command
from ..targets.program import Program
from .call import Call, Examined
from .children import ChildWatch

_OUTPUT_LIMIT = 256_000_000  # bytes
_OUTPUT_FOR_EACH_BYTE_READ = 50  # the limit grows with a large input


class ProgramCall(Call):
    def __init__(self, subject: SubjectSpec[Program], input: InputFile, scratch: Path) -> None:
        super().__init__(subject)
        self.program = subject.target
        self.input = input
        self.time_limit = subject.time_limit
        self.executable = self.program.executable()
        self.loaded: set[str] | None = None  # once it is a set, first calls add their binaries
        self.printed = (0, 0)  # how many numbers and digits the latest run under Valgrind printed
        self.ending = Ending()  # of the latest run
        self._last_words = ""
        # The name is padded, since even the length of a path can shift a count of instructions.
        self._folder = scratch / f"program-{os.getpid():010}"

    def run(self, under: Sequence[str] = (), watches_memory: bool = False) -> Ending:
        """Run it once, or raise CellFailure. `under` is a command to run it, such as Valgrind."""
        with self._launch(under, watches_memory) as launch:
            # Under Valgrind the peak is mostly the tool's.
            ending = self._run(launch, is_own_peak=not under)
            if under:
                self.printed = count_numerals({launch.stdout, launch.stderr, launch.answer})
            return ending

    def first_call(self) -> bytes:
        log = {} if self.loaded is None else binaries.loader_log(self._folder)
        with self._launch(environment=log) as launch:
            ending = self._run(launch)
            self.seconds = ending.seconds
            self.waits = ending.waits
            if self.loaded is not None:
                self.loaded |= binaries.logged_files(self._folder, launch.folder)
            self._last_words = last_words(launch.stderr)
            return self._answer(launch)

    def examine(self, answer: bytes, verified: Collection[str]) -> Examined:
        plain = answer
        for path in (self._folder, self.program.folder):  # they differ between versions
            plain = plain.replace(os.fsencode(path), b"")
        digest = Digest(hashlib.sha256(plain).hexdigest()[:20])
        examined = Examined(digest)
        kind = self.program.writes
        if digest.value in verified or not kind:
            return examined
        graph = self.input.checked_graph
        try:
            examined.check(lambda: ANSWER_KINDS[kind](graph, self._parsed(answer)))
        except CellFailure as failure:
            raise CellFailure(failure.status, failure.detail + self._last_words) from None
        examined.warning = pace_warning(kind, answer)
        return examined

    def time(self, loops: int) -> float:
        endings = [self.run() for _ in range(loops)]
        total = sum(ending.seconds for ending in endings)
        self.seconds = total / loops
        self.waits = endings[-1].waits
        return total

    def refuse_existing_answer(self) -> None:
        """Refuse an answer file that the user already has, since we remove it after each run."""
        answer = self._answer_path()
        if not answer.is_relative_to(self._folder) and os.path.lexists(answer):
            cause = "the answer file is there already, and would be lost; move it away"
            raise CellFailure("crashed", f"{answer}: {cause}", "input")

    def _values(self) -> dict[str, object]:
        """Give the value of each placeholder of the command."""
        graph = self._folder / self.input.name
        return {"graph": graph, "seed": self.subject.seed, "n": self.input.n}

    def _answer_path(self) -> Path:
        if not self.program.answer_file:
            return self._folder / "stdout"
        return Path(self.program.folder, command.fill_in(self.program.answer_file, self._values()))

    @contextlib.contextmanager
    def _launch(
        self,
        under: Sequence[str] = (),
        watches_memory: bool = False,
        environment: dict[str, str] | None = None,
    ) -> Iterator[Launch]:
        """Make a new folder with a copy of the input, for one run. All is removed afterwards."""
        program = self.program
        folder = self._folder
        values = self._values()
        self.refuse_existing_answer()
        answer = self._answer_path()
        try:
            (folder / "tmp").mkdir(parents=True)
            graph = Path(shutil.copyfile(self.input.path, folder / self.input.name))
            arguments = [command.fill_in(word, values) for word in program.words[1:]]
            yield Launch(
                words=[*under, self.executable, *arguments],
                folder=program.folder,
                environment=os.environ | {"TMPDIR": str(folder / "tmp")} | (environment or {}),
                stdin=graph if program.reads_standard_input else Path(os.devnull),
                stdout=folder / "stdout",
                stderr=folder / "stderr",
                answer=answer,
                time_limit=self.time_limit,
                output_limit=max(_OUTPUT_LIMIT, _OUTPUT_FOR_EACH_BYTE_READ * graph.stat().st_size),
                stop_after=program.stop_after,
                grace=program.grace,
                watches_memory=watches_memory,
            )
        finally:
            with contextlib.suppress(OSError):
                answer.unlink()
            shutil.rmtree(folder, ignore_errors=True)

    def _run(self, launch: Launch, is_own_peak: bool = True) -> Ending:
        with self.limits():
            ending = process.run(launch)
        self.ending = ending
        self.trace = Trace(ending.wall, ending.cpu, ending.status, log_of(launch))
        if is_own_peak:
            ChildWatch.largest_peak = max(ChildWatch.largest_peak, ending.peak)
        was_too_slow = ending.was_stopped and self._lacks_answer(launch, ending)
        if fault := fault_of(launch, ending, was_too_slow):
            raise fault
        return ending

    def _lacks_answer(self, launch: Launch, ending: Ending) -> bool:
        """Tell whether it has written nothing but comments, where that is no answer."""
        if not launch.answer.is_file():
            return True
        written = launch.answer.read_bytes()
        kind = self.program.writes
        if not kind:
            return not written and ending.status != 0
        if next(self._parsed(written).lines(), None):
            return False
        # A chordal graph needs no fill.
        return not (kind == "fill" and ending.status == 0 and is_chordal(self.input.checked_graph))

    def _parsed(self, answer: bytes) -> Answer:
        names = self.input.names if self.program.writes in ("order", "fill") else None
        return Answer(answer, names, self.input.unshown)

    def _answer(self, launch: Launch) -> bytes:
        if not launch.answer.is_file():
            cause = f"it wrote no {self.program.answer_file}"
            raise CellFailure("wrong", cause + self._last_words)
        return launch.answer.read_bytes()

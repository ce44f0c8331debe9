"""The instructions of a program and of all that it starts, counted by callgrind."""

import re
import shutil
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..failures import CellFailure
from ..metrics import INSTRUCTIONS
from ..model.readings import Line, Reading
from ..programs.numerals import count_numerals
from . import call_graph, callgrind, valgrind
from .call_graph import NO_FILE, CallGraph, Function, function_name
from .instructions import COUNTING_ENVIRONMENT, LEAST_SHARE, InstructionCounter
from .meter import MeterSettings
from .program_lines import lines_of

if TYPE_CHECKING:
    from ..calls.program_call import ProgramCall
    from ..model.subject import Subject
    from ..programs.process import Ending

# A fork starts with its parent's counts, unless they were written out just before.
_OPTIONS = [*call_graph.OPTIONS, "--dump-before=fork"]
_MOST_GENERATED = 0.01  # of a count; a few stubs for calls run outside any file too
_MOST_SUGGESTED = 8
_LATER_THREAD = re.compile(r"^thread: (?!1$)", re.MULTILINE)
_STARTING_ROUTINES = {"clone", "clone3", "fork", "vfork"}


class ProgramInstructions(InstructionCounter):
    # Only the program is emulated, so it can afford a larger cost than a function. Its profile is
    # exact, so it needs no other metric's.
    metric = replace(INSTRUCTIONS, profiled_by=None, large_cost=2e8)
    call_kinds = ("command",)
    environment = COUNTING_ENVIRONMENT

    def __init__(self) -> None:
        # A worker keeps these for each program.
        self._signatures: dict[str, list[str]] = {}  # of the function that it is counted within
        self._generates_code: set[str] = set()

    def suits(self, subject: "Subject") -> bool:
        return not subject.target.is_anytime

    def missing(self) -> str | None:
        if shutil.which("valgrind"):
            return None
        return "Valgrind is not installed; it would count the program's instructions"

    def take(self, call: "ProgramCall", settings: MeterSettings) -> Reading:
        dumps, graph, ending = self._count(call, Path(settings.scratch))
        reading = Reading([graph.own.total()])
        reading.routines = callgrind.largest(graph.routines(), LEAST_SHARE)
        reading.numerals = [*count_numerals([call.input.path]), *call.printed]
        if ending.has_left_processes:
            reading.unseen = "the work of the processes that it leaves running"
        elif call.program.within and _works_elsewhere(dumps, graph):
            reading.unseen = f"the work of threads and processes outside {call.program.within}"
        return reading

    def profile(self, call: "ProgramCall", settings: MeterSettings) -> list[Line]:
        _, graph, _ = self._count(call, Path(settings.scratch), "--dump-instr=yes")
        return lines_of(graph, call.program.folder)

    def _count(
        self, call: "ProgramCall", scratch: Path, *more: str
    ) -> tuple[list[str], CallGraph, "Ending"]:
        key = str(call.program)
        options = [*_OPTIONS, *more]
        if call.program.within:
            if key not in self._signatures:
                self._signatures[key] = _find_function(call, scratch)
            # In callgrind's patterns, * stands for any text and ? for any character.
            options += [f"--toggle-collect={e.replace('*', '?')}" for e in self._signatures[key]]
            options.append("--separate-threads=yes")
        if key not in self._generates_code:
            dumps, ending = valgrind.run(call, "callgrind", options, scratch)
            if not dumps:
                raise CellFailure("skipped", "callgrind gave no count", "meter")
            graph = CallGraph.of(dumps)
            if _generated(graph) <= _MOST_GENERATED * graph.own.total():
                return dumps, graph, ending
            self._generates_code.add(key)
        raise CellFailure("skipped", "it compiles as it runs, so a count says little", "meter")


def _works_elsewhere(dumps: list[str], graph: CallGraph) -> bool:
    """Tell whether the counted function may have handed work on. Its count follows one thread."""
    has_threads = any(_LATER_THREAD.search(dump) for dump in dumps)
    return has_threads or not _STARTING_ROUTINES.isdisjoint(graph.routines())


def _generated(graph: CallGraph) -> int:
    return sum(cost for site, cost in graph.own.items() if site.function.object == NO_FILE)


def _find_function(call: "ProgramCall", scratch: Path) -> list[str]:
    """Find the signatures of the function that a program is counted within."""
    wanted = call.program.within
    dumps, _ = valgrind.run(call, "callgrind", _OPTIONS, scratch)
    graph = CallGraph.of(dumps)
    matches = {
        function
        for function in graph.callers
        if wanted == function.signature
        or f"::{function_name(function.signature)}".endswith(f"::{wanted}")
    }
    if not matches:
        cause = f"no function {wanted} ran, or it was inlined, which noinline prevents"
        if names := _costliest_functions(graph, Path(call.executable).resolve()):
            cause += f"; these did: {', '.join(names[:_MOST_SUGGESTED])}"
        raise CellFailure("missing", cause, "input")
    # A match that another match calls would switch the counting off again, so it is left out.
    outermost = [each for each in matches if not _ancestors(graph, each) & (matches - {each})]
    # If they all call each other, none is outermost, and any one will do.
    return sorted(each.signature for each in outermost or [min(matches)])


def _costliest_functions(graph: CallGraph, binary: Path) -> list[str]:
    own = [function for function in graph.callers if Path(function.object) == binary]
    # Bare addresses, and the runtime's names such as _start, are not suggested.
    named = [function for function in own if function.signature[0].isalpha()]
    named.sort(key=lambda function: -graph.callers[function].total())
    return list(dict.fromkeys(function_name(function.signature) for function in named))


def _ancestors(graph: CallGraph, function: Function) -> set[Function]:
    found = set()
    waiting = [function]
    while waiting:
        callers = {site.function for site in graph.callers.get(waiting.pop(), ())} - found
        found |= callers
        waiting += callers
    return found

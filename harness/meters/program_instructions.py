"""The instructions of a program and of all that it starts, counted by callgrind."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..failures import CellFailure
from ..metrics import INSTRUCTIONS
from ..model.kinds import COMMAND
from ..programs.numerals import count_numerals
from . import call_graph, callgrind, valgrind
from .call_graph import NO_FILE, CallGraph, Function, function_name
from .instructions import COUNTING_ENVIRONMENT, LEAST_SHARE, InstructionCounter
from .program_lines import lines_of

if TYPE_CHECKING:
    from ..calls.program_call import ProgramCall
    from ..model.subject import Subject
    from ..programs.process import Ending

# A fork starts with its parent's counts, unless they were written out just before.
_OPTIONS = [*call_graph.OPTIONS, "--dump-before=fork"]
_MOST_GENERATED = 0.01  # of a count; a few stubs for calls run outside any file too
_MOST_SUGGESTED = 8


class ProgramInstructions(InstructionCounter):
    # Only the program is emulated, so it gets further than a function. Its profile is exact.
    metric = replace(INSTRUCTIONS, profiled_by=None, large_cost=2e8)
    kinds = (COMMAND,)
    environment = COUNTING_ENVIRONMENT

    def __init__(self) -> None:
        # In a worker, by command.
        self._signatures: dict[str, list[str]] = {}  # of the function that it is counted within
        self._generates_code: set[str] = set()

    def suits(self, subject: "Subject") -> bool:
        return not subject.is_anytime

    def missing(self) -> str | None:
        if shutil.which("valgrind"):
            return None
        return "Valgrind is not installed; it would count the program's instructions"

    def take(self, call: "ProgramCall", settings: Any) -> dict[str, Any]:
        counts = [self._count(call, settings.scratch) for _ in range(settings.counts)]
        graph, ending = counts[0]
        fields = {
            "values": [each.own.total() for each, _ in counts],
            "routines": callgrind.largest(graph.routines(), LEAST_SHARE),
            "numerals": [*count_numerals([call.input.path]), *call.printed],
        }
        if ending.has_left_processes:
            fields["unseen"] = "the work of the processes that it leaves running"
        return fields

    def profile(self, call: "ProgramCall", settings: Any) -> list[dict[str, Any]]:
        graph, _ = self._count(call, settings.scratch, "--dump-instr=yes")
        return lines_of(graph, call.program.folder)

    def _count(self, call: "ProgramCall", scratch: Path, *more: str) -> tuple[CallGraph, "Ending"]:
        key, options = str(call.program), [*_OPTIONS, *more]
        if call.program.within:
            if key not in self._signatures:
                self._signatures[key] = _find_function(call, scratch)
            # In callgrind's patterns, * stands for any text and ? for any character.
            options += [f"--toggle-collect={e.replace('*', '?')}" for e in self._signatures[key]]
        if key not in self._generates_code:
            dumps, ending = valgrind.run(call, "callgrind", options, scratch)
            if not dumps:
                raise CellFailure("skipped", "callgrind gave no count", "meter")
            graph = CallGraph.of(dumps)
            if _generated(graph) <= _MOST_GENERATED * graph.own.total():
                return graph, ending
            self._generates_code.add(key)
        raise CellFailure("skipped", "it compiles as it runs, so a count says little", "meter")


def _generated(graph: CallGraph) -> int:
    return sum(cost for site, cost in graph.own.items() if site.function.object == NO_FILE)


def _find_function(call: "ProgramCall", scratch: Path) -> list[str]:
    """Its signatures. One that another calls is left out, as it would switch the counting off."""
    wanted = call.program.within
    graph = CallGraph.of(valgrind.run(call, "callgrind", _OPTIONS, scratch)[0])
    matches = {
        function
        for function in graph.callers
        if wanted == function.signature
        or f"::{function_name(function.signature)}".endswith(f"::{wanted}")
    }
    if not matches:
        own = [
            each for each in graph.callers if Path(each.object) == Path(call.executable).resolve()
        ]
        own = [each for each in own if each.signature[0].isalpha()]  # it has a name to give
        own.sort(key=lambda function: -graph.callers[function].total())
        names = list(dict.fromkeys(function_name(each.signature) for each in own))
        ran = f"; these did: {', '.join(names[:_MOST_SUGGESTED])}" if names else ""
        cause = f"no function {wanted} ran, or it was inlined, which noinline prevents{ran}"
        raise CellFailure("missing", cause, "input")
    outermost = [each for each in matches if not _ancestors(graph, each) & (matches - {each})]
    return sorted(each.signature for each in outermost or [min(matches)])


def _ancestors(graph: CallGraph, function: Function) -> set[Function]:
    found, waiting = set(), [function]
    while waiting:
        callers = {site.function for site in graph.callers.get(waiting.pop(), ())} - found
        found |= callers
        waiting += callers
    return found

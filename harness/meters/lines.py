"""Charging a cost to source lines."""

import functools
import sysconfig
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from types import CodeType

from ..model.readings import Line
from . import callgrind

Place = tuple[str, int, str]  # file, line and function

HARNESS = str(Path(__file__).parents[1])
# Our own support for every algorithm, also where an older chordalbench under test has it.
_GRAPH_FILES = (
    "/algorithms/structures/graph.py",
    "/algorithms/structures/rows.py",
    "/algorithms/jit/compiler.py",
    "/algorithms/graph.py",
    "/algorithms/rows.py",
    "/algorithms/compiler.py",
)
_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
MOST_LINES = 200
_LEAST_SHARE = 0.002  # of a line, for a routine to be stored


# Whether a profile names the lines of a file. If not, their cost goes to the line that called them.
BearsCost = Callable[[str], bool]


def cost_bearers(subject_file: str, is_deep: bool) -> BearsCost:
    """Choose the files whose lines a profile names. A deep one names the standard library too."""
    return functools.cache(lambda file: _bears_cost(file, subject_file, is_deep))


def _bears_cost(file: str, subject_file: str, is_deep: bool) -> bool:
    if file == subject_file:
        return True
    if file.startswith((HARNESS, "<")) or file.endswith(_GRAPH_FILES):
        return False
    if library := _library_of(file):
        return library == _library_of(subject_file) or not _has_native_code(file)
    if file.startswith(_STANDARD_LIBRARY):
        return is_deep and not file.startswith(f"{_STANDARD_LIBRARY}/re/")
    return True


def _has_native_code(file: str) -> bool:
    """Tell whether a file's package holds compiled modules, as NumPy does.

    Its lines then hand the work on, like those of `re`, and the line to change is their caller.
    """
    site, mark, _ = file.partition("-packages/")
    return _holds_native_code(site + mark + _library_of(file))


@functools.cache
def _holds_native_code(folder: str) -> bool:
    return any(Path(folder).rglob("*.so"))


def package_of(file: str, subject_file: str) -> str:
    """Name the library that holds a file, or return "" if that is the subject's or the user's."""

    def name(file: str) -> str:
        inside = file.removeprefix(f"{_STANDARD_LIBRARY}/")
        return _library_of(file) or (inside.partition("/")[0] if inside != file else "")

    return "" if name(file) == name(subject_file) else name(file)


def _library_of(file: str) -> str:
    """Name the installed package that holds a file, or return "" if there is none."""
    return file.partition("-packages/")[2].partition("/")[0]


def place_of(code: CodeType, line: int) -> Place:
    # A comprehension is part of the function that holds it.
    names = [name for name in code.co_qualname.split(".") if not name.startswith("<")]
    return code.co_filename, line, names[-1] if names else code.co_name


def listed(costs: Mapping[Place, float]) -> list[Line]:
    """List the costliest lines, as an attempt stores them."""
    lines = []
    for place in sorted(costs, key=lambda place: -costs[place])[:MOST_LINES]:
        file, number, function = place
        lines.append(Line(file=file, line=number, function=function, cost=costs[place]))
    return lines


def listed_with_routines(routines: Mapping[Place, Counter[str]]) -> list[Line]:
    """List the costliest lines, given the instructions of each by native routine."""
    costs = {place: each.total() for place, each in routines.items() if each.total()}
    lines = []
    for line in listed(costs):
        own = routines[line.file, line.line, line.function]
        lines.append(replace(line, routines=callgrind.largest(own, _LEAST_SHARE)))
    return lines

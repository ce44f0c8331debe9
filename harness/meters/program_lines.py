"""Charging a program's instructions to the user's own source lines.

An instruction belongs to the innermost line of the user's that it was compiled from, however
much a library's header was inlined there. The cost of any other goes up the call graph, shared
among the callers as callgrind measured it, until it reaches such a line.
"""

import os
import re
import shutil
import subprocess
from collections import Counter, defaultdict
from collections.abc import Collection

from ..failures import CellFailure
from ..model.readings import Line
from .call_graph import CallGraph, Function, Site, function_name
from .lines import Place, listed_with_routines
from .own_sources import OwnSources, is_main

_MOST_CALLS = 200  # that a cost is followed up through


def lines_of(graph: CallGraph, folder: str) -> list[Line]:
    places = _own_places(graph, folder)
    by_line: dict[Place, Counter[str]] = defaultdict(Counter)
    of_libraries: Counter[Function] = Counter()
    for site, cost in graph.own.items():
        if site in places:
            by_line[places[site]][function_name(site.function.signature)] += cost
        else:
            of_libraries[site.function] += cost
    if not places:
        return []
    for function, cost in of_libraries.items():
        for place, part in _charge_callers(graph, places, function, cost).items():
            by_line[place][function_name(function.signature)] += round(part)
    return listed_with_routines(by_line)


def _charge_callers(
    graph: CallGraph, places: dict[Site, Place], function: Function, cost: float
) -> dict[Place, float]:
    """Share a library function's cost among the user's lines from which it is reached."""
    charged: dict[Place, float] = defaultdict(float)
    waiting = {function: cost}
    for _ in range(_MOST_CALLS):
        above: dict[Function, float] = defaultdict(float)
        for callee, amount in waiting.items():
            callers = graph.callers.get(callee, {})
            callers = {site: each for site, each in callers.items() if site.function != callee}
            total = sum(callers.values()) or 1
            for site, inclusive in callers.items():
                if site in places:
                    charged[places[site]] += amount * inclusive / total
                else:
                    above[site.function] += amount * inclusive / total
        # Amounts below one instruction are dropped, so that a cycle of calls dies out.
        waiting = {caller: amount for caller, amount in above.items() if amount >= 1}
    return charged


def _own_places(graph: CallGraph, folder: str) -> dict[Site, Place]:
    """Find the user's own source line for each instruction that has one."""
    sites = {*graph.own, *(site for callers in graph.callers.values() for site in callers)}
    functions = {site.function for site in sites}
    mains = {each for each in functions if is_main(function_name(each.signature))}
    here = OwnSources(folder, [])
    objects = {each.object for each in functions if each in mains or each.object in here}
    frames: dict[Site, list[Place]] = {}
    for object in objects:
        inside = [site for site in sites if site.function.object == object]
        found = _inlined_frames(object, {site.address for site in inside})
        frames |= {site: found.get(site.address, []) for site in inside}
    # An interpreter has a `main` too, but its sources are nowhere on this machine.
    main_files = set()
    for site, stack in frames.items():
        if stack and site.function in mains:
            file, _, _ = stack[-1]
            if site.function.object in here or os.path.isfile(file):
                main_files.add(file)
    own = OwnSources(folder, main_files)
    files = {file for stack in frames.values() for file, _, _ in stack}
    own_files = {file for file in files if file in own}
    places = {}
    for site, stack in frames.items():
        if own_frames := [place for place in stack if place[0] in own_files]:
            places[site] = own_frames[0]
    return places


def _inlined_frames(object: str, addresses: Collection[int]) -> dict[int, list[Place]]:
    """List for each address the lines that it was inlined through, the innermost first."""
    if not (tool := shutil.which("addr2line")):
        raise CellFailure("skipped", "addr2line, of binutils, is not installed", "meter")
    done = subprocess.run(
        [tool, "--addresses", "--functions", "--demangle", "--inlines", "--exe", object],
        input="".join(f"{address:#x}\n" for address in addresses),
        capture_output=True,
        errors="surrogateescape",
    )
    # For each address it prints a line with that, and then a function and a place for each frame.
    frames = {}
    for block in re.split(r"(?m)^0x", done.stdout)[1:]:
        address, *lines = block.splitlines()
        stack = []
        for function, where in zip(lines[::2], lines[1::2], strict=False):
            if place := re.match(r"(.*):([1-9]\d*)", where):
                stack.append((os.path.normpath(place[1]), int(place[2]), function_name(function)))
        frames[int(address, 16)] = stack
    return frames

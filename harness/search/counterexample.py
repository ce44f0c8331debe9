"""From a graph on which a subject fails to the smallest that shows the same failure."""

import contextlib
import re

from ...datasets.pattern_variants import simpler, single_copy
from ...datasets.patterns import LETTERS, Pattern, find_pattern
from ..model.graph_spec import GraphSpec
from .prober import OutOfTime, Prober
from .trial import Rejected


def smallest_failure(prober: Prober, found: Rejected, classes: list[str]) -> Rejected:
    """Shrink until no smaller graph fails alike, or until the time is spent."""
    shrinker = _Shrinker(prober, found, classes)
    with contextlib.suppress(OutOfTime):
        shrinker.run()
    return shrinker.smallest


class _Shrinker:
    def __init__(self, prober: Prober, found: Rejected, classes: list[str]) -> None:
        self.smallest = found
        self._prober = prober
        self._classes = classes

    def run(self) -> None:
        self._simplify_pattern(is_one_copy=False)
        self._lower_size()
        instance = self._prober.instance(self.smallest.graph)
        graph = instance.graph
        if graph.n > len(LETTERS):
            return
        # As the gadget of a pattern, the graph can lose any vertex or edge.
        arcs = graph.edges() if instance.arcs is None else instance.arcs
        gadget = single_copy(graph.n, arcs, instance.arcs is not None)
        if self._fails_alike(self._graph_of(gadget, graph.n)):
            self._simplify_pattern(is_one_copy=True)

    def _simplify_pattern(self, is_one_copy: bool) -> None:
        while pattern := find_pattern(self.smallest.graph.family):
            n = self.smallest.graph.n or 0
            candidates = (
                self._graph_of(each, each.size if is_one_copy else n)
                for each in simpler(pattern)
                if not is_one_copy or each.numbering == pattern.numbering
            )
            if not any(map(self._fails_alike, candidates)):
                return

    def _lower_size(self) -> None:
        """Try each tiny size, and above those halve the range."""
        graph = self.smallest.graph
        failing = graph.n or 0
        passing = min(len(LETTERS), failing - 1)
        if any(self._fails_alike(graph.resized(n)) for n in range(1, passing + 1)):
            return
        while failing - passing > 1:
            middle = (passing + failing) // 2
            if self._fails_alike(graph.resized(middle)):
                failing = middle
            else:
                passing = middle

    def _graph_of(self, pattern: Pattern, n: int) -> GraphSpec:
        return GraphSpec.of_family(str(pattern), self.smallest.graph.seed).resized(n)

    def _fails_alike(self, graph: GraphSpec) -> bool:
        """Try a graph, and keep it if it shows the same failure."""
        prober = self._prober
        if not prober.is_in(self._classes, graph):
            return False
        tried = Rejected(graph, prober.probe(graph, prober.metrics[0], checks=True))
        if is_refusal(prober, tried) or _kind(tried) != _kind(self.smallest):
            return False
        self.smallest = tried
        return True


def is_refusal(prober: Prober, rejected: Rejected) -> bool:
    """Tell whether a graph was declined: by the set-up, or on purpose and for being disconnected.

    Any other precondition would have shown on the usual families, which are all connected.
    """
    if rejected.probed.cause == "input":
        return True
    return rejected.probed.is_deliberate and not prober.is_in(["connected"], rejected.graph)


def _kind(rejected: Rejected) -> tuple[str, ...]:
    """Tell failures apart by their status, and a crash by its error and its place too."""
    probed = rejected.probed
    if probed.status != "crashed":
        return (probed.status,)
    # One `raise` or exit status may also serve to refuse a tiny graph, but with other words.
    if probed.is_deliberate:
        return probed.status, re.sub(r"\d+", "", probed.detail)
    place = re.findall(r"\([^()]*, line \d+\)", probed.detail)[-1:]
    return probed.status, re.split("[:;]", probed.detail)[0], *place

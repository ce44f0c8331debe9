"""Which classes of graph a subject takes, as far as its refusals show that."""

from collections.abc import Iterator

from ...datasets.graph_classes import checked_classes, usual_families
from ..model.graph_spec import GraphSpec
from ..worker.messages import Probed
from .prober import Prober
from .trial import graph_at

# The classes that are tried, each before any that lie inside it.
_NARROWER = ("chordal", "interval", "bipartite", "forest")
_NARROWER_DIRECTED = ("acyclic", "strongly-connected")


def infer_classes(prober: Prober, stated: list[str], seed: int) -> tuple[list[str], str]:
    """Find the widest classes whose usual families the subject takes, and why no wider will do.

    If there are none, the stated classes stand, and the failure is the subject's.
    """
    if "directed" not in stated and prober.asks_for_directions():
        stated = checked_classes([*stated, "directed"])
    refusals = _failures(prober, stated, seed)
    if not refusals:
        return stated, ""
    # A function of directed graphs may fail in any way on others, but then it does so on all.
    if "directed" not in stated and len(refusals) == len(usual_families(stated)):
        directed = checked_classes([*stated, "directed"])
        candidates = [directed, *_narrower(directed, _failures(prober, directed, seed))]
    else:
        candidates = list(_narrower(stated, refusals))
    for classes in candidates:
        if not _failures(prober, classes, seed):
            return classes, refusals[0].detail
    return stated, ""


def _narrower(classes: list[str], failures: list[Probed]) -> Iterator[list[str]]:
    """List the classes that may explain these failures. None explains a crash."""
    if not all(each.is_deliberate or each.cause == "input" for each in failures):
        return
    names = _NARROWER
    if "directed" in classes:
        names = () if set(_NARROWER_DIRECTED) & set(classes) else _NARROWER_DIRECTED
    for name in names:
        yield checked_classes([*classes, name])


def _failures(prober: Prober, classes: list[str], seed: int) -> list[Probed]:
    """Try each usual family on two small graphs, and list the first failure of each."""
    failures = []
    for text in usual_families(classes):
        family = GraphSpec.of_family(text, seed)
        for level in (0, 1):
            probed = prober.probe(graph_at(family, level), prober.metrics[0], checks=True)
            # A wrong answer is no refusal.
            if probed.cause == "limit" or probed.status == "wrong":
                break
            if probed.status != "ok":
                failures.append(probed)
                break
    return failures

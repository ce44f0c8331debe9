"""The classes of graph to which a subject may be limited, and the usual families of each."""

from collections.abc import Callable, Collection, Iterable

import numpy as np

from ..algorithms import interval_model, is_chordal
from ..algorithms.errors import InputError, unknown
from ..algorithms.jit.compiler import Array
from ..algorithms.structures.components import component_roots
from ..algorithms.structures.graph import Graph


def _components(n: int, edges: Array) -> int:
    return int(np.count_nonzero(component_roots(n, edges.astype(np.int32)) == np.arange(n)))


def _is_bipartite(graph: Graph, arcs: Array) -> bool:
    # The double cover has two components for each one without an odd cycle.
    cover = np.concatenate((arcs + np.array([0, graph.n]), arcs + np.array([graph.n, 0])))
    return _components(2 * graph.n, cover) == 2 * _components(graph.n, arcs)


def _strong_components(n: int, arcs: Array) -> int:
    from scipy.sparse import coo_matrix, csgraph

    matrix = coo_matrix((np.ones(len(arcs)), arcs.T.astype(np.int32)), shape=(n, n))
    return int(csgraph.connected_components(matrix, connection="strong")[0])


# Each test gets the graph without its directions, and its arcs or edges.
CLASSES: dict[str, Callable[[Graph, Array], bool]] = {
    "strongly-connected": lambda graph, arcs: _strong_components(graph.n, arcs) == 1,
    "connected": lambda graph, arcs: _components(graph.n, arcs) == 1,
    "directed": lambda graph, arcs: True,
    "acyclic": lambda graph, arcs: _strong_components(graph.n, arcs) == graph.n,
    "bipartite": _is_bipartite,
    "chordal": lambda graph, arcs: is_chordal(graph),
    "interval": lambda graph, arcs: interval_model(graph) is not None,
    "forest": lambda graph, arcs: graph.m == graph.n - _components(graph.n, arcs),
}
_OF_DIRECTED_GRAPHS = {"acyclic", "strongly-connected"}

# A random family, one with a hub, a deep one and a dense one. The first in the classes is taken.
# Each is connected, and is listed with its other classes.
_USUAL = [
    {"sparse": "", "k-tree": "chordal", "interval": "chordal interval"}
    | {"tree": "chordal bipartite forest"},
    {"star": "chordal interval bipartite forest"},
    {"path": "chordal interval bipartite forest"},
    {"clique-tree:density=0.5": "chordal", "interval:density=0.6": "chordal interval"}
    | {"pattern/A-B+A-B.all": "bipartite"},
]
# Here the path leads: of several violations the first is shown, and a path is easy to picture.
_USUAL_DIRECTED = [
    {
        "pattern/A.prev-A/directed": "acyclic chordal interval bipartite forest",
        "pattern/A.last-A.first+A.prev-A/directed": "strongly-connected",
    },
    {
        "pattern/hub-A/directed": "acyclic chordal interval bipartite forest",
        "pattern/A-hub+hub-A/directed": "strongly-connected chordal interval bipartite forest",
    },
    {
        "pattern/A-A.any+A-B+A.any-B+B-A.any/directed": "",
        "pattern/A-A.any+A-B+A-B.any+B-A.any/directed": "acyclic",
        "pattern/A-B+A.any-A+B-A+B-B.any/directed": "strongly-connected",
    },
    {
        "pattern/A.all-A/directed": "acyclic chordal interval",
        "pattern/A-A.all+A.all-A/directed": "strongly-connected chordal interval",
    },
]


def checked_classes(names: Iterable[str]) -> list[str]:
    """Check the names of some classes, add those that they imply, and put them in order."""
    classes = set(names)
    if others := classes - CLASSES.keys():
        raise unknown("class of graph", min(others), CLASSES)
    if classes >= _OF_DIRECTED_GRAPHS:
        raise InputError("no large graph is both acyclic and strongly-connected")
    if classes & _OF_DIRECTED_GRAPHS:
        classes.add("directed")
    return [name for name in CLASSES if name in classes]


def is_in(classes: Iterable[str], graph: Graph, arcs: Array | None) -> bool:
    """Tell whether a graph is in all these classes. A directed one comes with its arcs."""
    edges = graph.edges().astype(np.int64) if arcs is None else arcs
    return all(CLASSES[name](graph, edges) for name in classes)


def usual_families(classes: Collection[str]) -> list[str]:
    """List up to four families that are far apart, and whose graphs are in all these classes."""
    needed = set(classes) - {"connected", "directed"}
    families = []
    usual = _USUAL_DIRECTED if "directed" in classes else _USUAL
    for choices in usual:
        families += [name for name, own in choices.items() if needed <= set(own.split())][:1]
    return families

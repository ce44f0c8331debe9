"""Two tests that find the components of many subgraphs at once, in O(log n) rounds."""

import numpy as np

from ...jit.compiler import Array
from ...structures.capacity import require_memory
from ...structures.graph import Graph
from .components import by_hooking
from .machine import CountedAnswer, Machine, arcs_of

_BYTES_PER_PROCESSOR = 64


def pram_by_path(graph: Graph) -> CountedAnswer:
    """Meet Edenbrandt's bound: test that no induced path u, v, w has its ends joined outside N[v].

    Each of the O(nm) paths gets a copy of the graph, so it takes O(n⁵) processors.
    """
    machine = Machine()
    tails, heads = arcs_of(graph)
    triples = int((np.diff(graph.indptr).astype(np.int64) ** 2).sum()) // 2
    is_near = _closed_neighbourhoods(machine, graph, copies=max(triples, graph.n))
    machine.step(len(tails) * graph.n)
    # List the induced paths u, v, w: an arc from v to u, and a higher w next to v but not u.
    arc, w = np.nonzero(is_near[tails] & ~is_near[heads] & (heads[:, None] < np.arange(graph.n)))
    u = heads[arc]
    v = tails[arc]
    path = np.arange(len(arc))
    machine.step(len(path) * graph.n)
    is_kept = ~is_near[v]
    is_kept[path, u] = True
    is_kept[path, w] = True
    root = _components_of_copies(machine, graph, is_kept)
    machine.step(len(path))
    return machine.answer(not np.any(root[path, u] == root[path, w]))


def pram_by_vertex(graph: Graph) -> CountedAnswer:
    """Meet Chandrasekharan and Iyengar's bound: test that a clique borders each part of G - N[v].

    Each vertex gets a copy of the graph, and each of the O(n²) components a processor for every
    pair of its neighbours, so it takes O(n⁴) processors.
    """
    machine = Machine()
    tails, heads = arcs_of(graph)
    n = graph.n
    is_near = _closed_neighbourhoods(machine, graph, copies=n)
    root = _components_of_copies(machine, graph, ~is_near)
    machine.step(n * len(tails))
    v, arc = np.nonzero(~is_near[:, tails] & is_near[:, heads])
    components, component = np.unique(root[v, tails[arc]], return_inverse=True)
    require_memory(8 * len(components) * n, f"the neighbours of {len(components):,} components")
    is_around = np.zeros((len(components), n))
    is_around[component, heads[arc]] = 1
    machine.step(len(components) * n * n)
    # Two vertices that border one component must be adjacent.
    share_a_component = is_around.T @ is_around > 0
    return machine.answer(not np.any(share_a_component & ~is_near))


def _closed_neighbourhoods(machine: Machine, graph: Graph, copies: int) -> Array:
    size = _BYTES_PER_PROCESSOR * copies * (graph.n + 2 * graph.m)
    require_memory(size, f"simulating {copies:,} copies of the graph")
    machine.step(graph.n**2, 2)
    is_near = np.eye(graph.n, dtype=np.bool_)
    is_near[arcs_of(graph)] = True
    return is_near


def _components_of_copies(machine: Machine, graph: Graph, is_kept: Array) -> Array:
    """Find each vertex's component in each copy. A row of `is_kept` marks a copy's vertices."""
    tails, heads = arcs_of(graph)
    machine.step(len(is_kept) * len(tails))
    copy, arc = np.nonzero(is_kept[:, tails] & is_kept[:, heads])
    first = copy * graph.n
    forest = by_hooking(machine, is_kept.size, first + tails[arc], first + heads[arc])
    return forest.root.reshape(is_kept.shape)

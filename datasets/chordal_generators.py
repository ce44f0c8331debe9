"""Random chordal graphs: the clique-tree method, k-trees and interval graphs."""

import numpy as np

from ..algorithms.errors import InputError
from ..algorithms.jit.compiler import Array, kernel
from ..algorithms.structures.capacity import require_edges
from ..algorithms.structures.components import find_root


def clique_tree_edges(n: int, most_edges: int, rng: np.random.Generator) -> Array:
    """Draw a connected chordal graph with at most `most_edges` edges, in near-linear time.

    Grow a clique tree a vertex at a time, then merge neighbouring cliques while the edges fit
    (Markenzon, Vernet and Araujo, 2008).
    """
    if most_edges < n - 1:
        raise InputError(f"a connected graph of {n} vertices needs {n - 1} edges, not {most_edges}")
    most_edges = min(most_edges, n * (n - 1) // 2)
    require_edges(most_edges, "the clique-tree graph")
    if n == 0:
        return np.empty((0, 2), np.int32)
    seed = int(rng.integers(1 << 32))
    pool, begin, size, shared, parent, home, grown = _grow(n, most_edges, seed)
    shuffled = rng.permutation(len(size))
    group, total = _merge(size.copy(), shared, parent, shuffled, grown, most_edges)
    return _clique_edges(pool, begin, shared, group, home, total)


def k_tree_edges(n: int, k: int, rng: np.random.Generator) -> Array:
    """Draw a k-tree: each vertex after the first k + 1 joins a random k-clique. O(nk)."""
    k = min(k, max(n - 1, 0))
    require_edges(n * k, "the k-tree")
    return _k_tree(n, k, int(rng.integers(1 << 32)))


def interval_edges(n: int, degree: float, rng: np.random.Generator) -> Array:
    """Draw a connected interval graph, with an interval of geometric length from each point."""
    # Each edge adds to two degrees. No length is 0, which keeps the graph connected.
    lengths = rng.geometric(min(1.0, 2 / degree), n)
    reach = np.minimum(lengths, np.arange(n)[::-1])
    require_edges(int(reach.sum()), "the interval graph")
    left = np.repeat(np.arange(n, dtype=np.int32), reach)
    # For each vertex, the steps run from 1 to its reach.
    step = np.arange(1, len(left) + 1) - np.repeat(np.cumsum(reach) - reach, reach)
    return np.column_stack((left, left + step.astype(np.int32)))


@kernel
def _draw(state: Array, bound: int) -> int:
    """Draw a number below `bound`. The upper half of the state is a carry, which starts as 1."""
    # Marsaglia's multiply-with-carry: the same numbers on every platform, compiled or not.
    state[0] = 2083801278 * (state[0] & 0xFFFFFFFF) + (state[0] >> 32)
    return (state[0] & 0xFFFFFFFF) * bound >> 32


@kernel
def _grow(
    n: int, most_edges: int, seed: int
) -> tuple[Array, Array, Array, Array, Array, Array, int]:
    """Grow a clique tree, in which each new vertex joins a random subset of a random clique."""
    # A clique is a run of `pool` that starts with the `shared` vertices it has from its parent.
    state = np.full(1, seed + (1 << 32), np.int64)
    pool = np.empty(n + most_edges, np.int32)
    begin = np.zeros(n, np.int64)
    size = np.ones(n, np.int32)
    shared = np.zeros(n, np.int32)
    parent = np.full(n, -1, np.int32)
    home = np.zeros(n, np.int32)  # by vertex: the clique that it was added to
    pool[0] = 0
    cliques = 1
    used = 1
    edges = 0
    for v in range(1, n):
        old = _draw(state, cliques)
        whole = int(np.int64(size[old]))
        # v joins this many of the old clique's vertices, leaving an edge for each later vertex.
        taken = min(1 + _draw(state, whole), most_edges - edges - (n - 1 - v))
        source = begin[old]
        clique = old
        needed = taken
        if taken < whole:  # they form a new clique with v; otherwise v enlarges the old one
            clique = cliques
            cliques += 1
            parent[clique] = old
            shared[clique] = taken
        begin[clique] = used
        size[clique] = taken + 1
        home[v] = clique
        for index in range(whole):  # selection sampling keeps the members in their order
            if _draw(state, whole - index) < needed:
                pool[used] = pool[source + index]
                used += 1
                needed -= 1
        pool[used] = v
        used += 1
        edges += taken
    return pool, begin[:cliques], size[:cliques], shared[:cliques], parent[:cliques], home, edges


@kernel
def _merge(
    size: Array, shared: Array, parent: Array, shuffled: Array, edges: int, most_edges: int
) -> tuple[Array, int]:
    """Merge cliques into their parents while the edges fit.

    Returns the groups and the edge count.
    """
    group = np.empty(len(size), np.int32)  # each merged clique is known by its topmost part
    for clique in range(len(size)):
        group[clique] = clique
    for clique in shuffled:
        if parent[clique] >= 0:
            above = find_root(group, int(parent[clique]))
            # A merge joins each unshared vertex of one clique to each of the other's.
            added = np.int64(size[clique] - shared[clique]) * np.int64(size[above] - shared[clique])
            if edges + added <= most_edges:
                edges += int(added)
                group[clique] = above
                size[above] += size[clique] - shared[clique]
    for clique in range(len(size)):
        # A parent has a smaller number than its child, so one pass reaches every top.
        group[clique] = group[group[clique]]
    return group, int(edges)


@kernel
def _clique_edges(
    pool: Array, begin: Array, shared: Array, group: Array, home: Array, total: int
) -> Array:
    """List the edges from each vertex to the earlier ones of its merged clique."""
    edges = np.empty((total, 2), np.int32)
    # `latest` and `previous` link the vertices that each merged clique has so far.
    latest = np.full(len(group), -1, np.int32)
    previous = np.empty(len(home), np.int32)
    count = 0
    for v in range(len(home)):
        clique = group[home[v]]
        for index in range(begin[clique], begin[clique] + shared[clique]):
            edges[count, 0] = v
            edges[count, 1] = pool[index]
            count += 1
        w = latest[clique]
        previous[v] = w
        latest[clique] = v
        while w >= 0:
            edges[count, 0] = v
            edges[count, 1] = w
            count += 1
            w = previous[w]
    return edges


@kernel
def _k_tree(n: int, k: int, seed: int) -> Array:
    state = np.full(1, seed + (1 << 32), np.int64)
    edges = np.empty((n * k - k * (k + 1) // 2, 2), np.int32)
    count = 0
    for v in range(n):
        # Each vertex from k on forms a (k + 1)-clique with the ends of its own k edges. v picks
        # such a *host*, and joins all of that clique but one member, which is `dropped`.
        host = k + _draw(state, v - k) if v > k else 0
        dropped = _draw(state, k + 1)
        for index in range(min(v, k)):
            if v <= k:
                w = index
            elif index == dropped:
                w = host
            else:
                # The host's edges start after those of all earlier vertices.
                w = edges[host * k - k * (k + 1) // 2 + index, 1]
            edges[count, 0] = v
            edges[count, 1] = w
            count += 1
    return edges

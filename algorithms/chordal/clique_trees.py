"""Maximal cliques, minimal separators, moplexes and the clique tree."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, NotChordalError
from ..jit.compiler import Array, kernel
from ..structures.graph import GraphLike, as_graph
from ..structures.vertex_sets import VertexSets
from .cardinality_search import search_by_cardinality
from .chordality import is_perfect_search
from .clique_problems import colour_cliques, pick_independent
from .holes import find_hole
from .lexicographic_search import search_lexicographically

_SEARCHES = {"mcs": search_by_cardinality, "lex_bfs": search_lexicographically}


@dataclass(frozen=True, eq=False)
class CliqueTree:
    """A forest on the maximal cliques in which the cliques that hold a vertex are connected."""

    cliques: VertexSets  #: The maximal cliques. A parent comes before its children.
    parent: Array  #: For each clique its parent, or -1 at the root of a component.
    separators: VertexSets  #: The minimal separators, distinct and non-empty.
    moplexes: VertexSets  #: Each clique less its parent. The first is eliminated first.
    order: Array  #: A perfect elimination order.

    @property
    def treewidth(self) -> int:
        """The largest clique's size minus one; -1 for the empty graph."""
        return int(self.cliques.sizes.max(initial=0)) - 1

    def maximum_clique(self) -> Array:
        """Return a largest clique. O(n)."""
        if not len(self.cliques):
            return np.empty(0, np.int32)
        return self.cliques[self.cliques.sizes.argmax()]

    def coloring(self) -> Array:
        """Give each vertex a colour from 0 to `treewidth`, which uses the fewest. O(n + m)."""
        cliques = self.cliques
        return colour_cliques(len(self.order), cliques.members, cliques.begins, cliques.ends)

    def maximum_independent_set(self) -> Array:
        """Find a largest set of pairwise non-adjacent vertices (Gavril, 1972). O(n + m)."""
        cliques = self.cliques
        # A clique ends with its moplex, and the moplexes are listed in reverse.
        own = self.moplexes[::-1].begins.copy()
        chosen = pick_independent(
            len(self.order), cliques.members, cliques.begins, own, cliques.ends
        )
        return np.flatnonzero(chosen).astype(np.int32)


def clique_tree(graph: GraphLike, search: str = "mcs") -> CliqueTree:
    """Build the clique tree of a chordal graph, by `search` "mcs" or "lex_bfs". O(n + m).

    A new clique starts wherever the search picks a label no larger than the one before, and that
    vertex's numbered neighbours are a minimal separator (Berry and Pogorelcnik, 2011).
    Raises NotChordalError, with a hole, for any other graph.

    >>> tree = clique_tree(Graph.from_edges(4, [(0, 1), (0, 2), (1, 2), (2, 3)]))
    >>> tree.cliques, tree.parent.tolist(), tree.separators, tree.treewidth
    ([[0, 2, 1], [2, 3]], [-1, 0], [[2]], 2)
    """
    graph = as_graph(graph)
    if not isinstance(search, str):
        raise InputError(
            "clique_tree takes the name of a search, and no order; for the tree of the graph that "
            "an order fills, call clique_tree(complete(graph, order))"
        )
    if search not in _SEARCHES:
        raise InputError(f"search must be 'mcs' or 'lex_bfs', not {search!r}")
    found = _SEARCHES[search](graph)
    if not is_perfect_search(graph, found):
        hole = find_hole(graph)
        assert hole is not None
        raise NotChordalError(hole)
    members, bounds, own, parent = _gather(
        graph.indptr,
        graph.indices,
        found.order,
        found.position,
        found.follower,
        found.starts_clique,
    )
    begins = bounds[:-1]
    ends = bounds[1:]
    distinct = _distinct_runs(members, begins, own)
    return CliqueTree(
        cliques=VertexSets(members, begins, ends),
        parent=parent,
        separators=VertexSets(members, begins[distinct], own[distinct]),
        moplexes=VertexSets(members, own[::-1], ends[::-1]),
        order=found.order.view(np.int32),
    )


@kernel
def _gather(
    indptr: Array,
    indices: Array,
    order: Array,
    position: Array,
    follower: Array,
    starts_clique: Array,
) -> tuple[Array, Array, Array, Array]:
    """List the cliques in one array. Returns it, the cliques' bounds, `own` and the parents."""
    # A clique is stored as its separator, ascending, and from own[clique] on as its moplex.
    n = len(order)
    count = 0
    size = n  # each vertex is in one moplex, and the separators are added below
    for place in range(n):
        if starts_clique[place]:
            count += 1
            v = order[place]
            for arc in range(indptr[v], indptr[v + 1]):
                size += position[indices[arc]] > place
    members = np.empty(size + 1, np.int32)
    bounds = np.empty(count + 1, np.int64)
    own = np.empty(count, np.int64)
    parent = np.empty(count, np.int32)
    home = np.empty(n, np.int32)  # by vertex: the first clique that holds it
    clique = -1
    used = 0
    for place in range(n - 1, -1, -1):
        v = order[place]
        if starts_clique[place]:
            clique += 1
            bounds[clique] = used
            for arc in range(indptr[v], indptr[v + 1]):
                members[np.uint64(used)] = indices[arc]  # it is kept only if `used` moves on
                used += position[indices[arc]] > place
            own[clique] = used
            parent[clique] = home[follower[v]] if follower[v] != v else -1
        members[used] = v
        home[v] = clique
        used += 1
    bounds[count] = used
    return members[:used], bounds, own, parent


@kernel
def _distinct_runs(members: Array, begins: Array, ends: Array) -> Array:
    """Mark the first of each set of equal, non-empty runs `members[begin:end]`."""
    # Open addressing on a hash of each run; equal hashes are confirmed entry by entry.
    slots = 2
    while slots < 2 * len(begins):
        slots *= 2
    table = np.full(slots, -1, np.int32)
    hashes = np.empty(len(begins), np.int64)
    is_first = np.zeros(len(begins), np.bool_)
    for run in range(len(begins)):
        size = ends[run] - begins[run]
        if size == 0:
            continue
        total = 0  # the hash: a sum of the members, each scrambled by two multiplications
        for index in range(begins[run], ends[run]):
            mixed = (np.int64(members[index]) + 1) * 0x61C88647 & 0xFFFFFFFF
            total += (mixed ^ (mixed >> 15)) * 0x2C1B3C6D >> 20 & 0xFFFFFFFF
        hashes[run] = total
        slot = total & (slots - 1)
        while table[slot] >= 0:
            other = table[slot]
            if hashes[other] == total and ends[other] - begins[other] == size:
                same = 0
                while same < size and members[begins[run] + same] == members[begins[other] + same]:
                    same += 1
                if same == size:
                    break
            slot = (slot + 1) & (slots - 1)
        if table[slot] < 0:
            table[slot] = run
            is_first[run] = True
    return is_first

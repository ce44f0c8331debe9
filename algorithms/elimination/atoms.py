"""The decomposition by clique minimal separators."""

import numpy as np

from ..chordal.clique_trees import clique_tree
from ..jit.compiler import Array, kernel
from ..structures.graph import GraphLike, as_graph
from ..structures.vertex_sets import VertexSets
from .fill_edges import complete
from .minimal_fill import min_degree_minimal


def atoms(graph: GraphLike) -> VertexSets:
    """List the largest connected sets of vertices that no clique separates, each ascending.

    Treewidth is the largest of the atoms', and the least fill is their sum. The cliques that
    separate a graph are among the separators of any minimal fill (Berry, Pogorelcnik and Simonet,
    2010), so it takes the time of `make_minimal`, and O(n + m + f) space.

    >>> atoms(Graph.from_edges(5, [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)])).sizes.tolist()
    [4, 2]
    """
    graph = as_graph(graph)
    tree = clique_tree(complete(graph, min_degree_minimal(graph)))
    cliques = tree.cliques.members, tree.cliques.begins, tree.cliques.ends
    listed = _join_cliques(graph.indptr, graph.indices, *cliques, tree.parent)
    listed = listed[np.lexsort((listed[:, 1], listed[:, 0]))]
    _, begins, sizes = np.unique(listed[:, 0], return_index=True, return_counts=True)
    return VertexSets(listed[:, 1].copy(), begins, begins + sizes)


@kernel
def _join_cliques(
    indptr: Array, indices: Array, members: Array, begins: Array, ends: Array, parent: Array
) -> Array:
    """Join each clique to its parent's atom, unless their separator is a clique of the graph.

    Returns pairs of an atom's first clique and one of its vertices.
    """
    n = len(indptr) - 1
    listed = np.empty(((ends - begins).sum(), 2), np.int32)
    count = 0
    atom_of = np.empty(len(parent), np.int32)
    # Parents come first, so a clique's separator is those of its vertices that were met before.
    first_met = np.full(n, len(parent), np.int64)
    separator = np.empty(n, np.uint32)
    for clique in range(len(parent)):
        vertices = members[begins[clique] : ends[clique]]
        size = 0
        for v in vertices:
            first_met[v] = min(first_met[v], clique)
            if first_met[v] < clique:
                separator[size] = v
                size += 1
        starts_atom = _is_clique(indptr, indices, separator[:size])
        atom_of[clique] = clique if starts_atom else atom_of[parent[clique]]
        for v in vertices:
            if starts_atom or first_met[v] == clique:
                listed[count, 0] = atom_of[clique]
                listed[count, 1] = v
                count += 1
    return listed[:count]


@kernel
def _is_clique(indptr: Array, indices: Array, vertices: Array) -> bool:
    for index, v in enumerate(vertices):
        row = indices[indptr[v] : indptr[v + 1]]
        for w in vertices[:index]:
            place = np.searchsorted(row, w)
            if place == len(row) or row[place] != w:
                return False
    return True

"""Graph functions with claimed complexities, of which half fail on one kind of graph.

The functions and their labels are model-labelled and were written without sight of the
search's patterns.

Every function takes a simple graph on the nodes 0..n-1. A SLOW function meets its claim on
shuffled sparse random graphs, stars, paths and dense graphs, and misses it on the shape that
its docstring names. A SOUND function meets its claim on every graph, taking hashing as O(1).
"""

import heapq
from collections import Counter, deque

import networkx as nx

SLOW = {}  # name -> claim
SOUND = {}  # name -> claim


def slow(claim):
    """Register a function that misses `claim` on some graphs."""

    def register(function):
        SLOW[function.__name__] = claim
        return function

    return register


def sound(claim):
    """Register a function that meets `claim` on every graph."""

    def register(function):
        SOUND[function.__name__] = claim
        return function

    return register


def _bfs_forest(graph):
    """Return parents and depths, both keyed in breadth-first order. Roots have parent None."""
    parent, depth = {}, {}
    for root in graph:
        if root in parent:
            continue
        parent[root], depth[root] = None, 0
        queue = [root]
        for u in queue:
            for v in graph[u]:
                if v not in parent:
                    parent[v], depth[v] = u, depth[u] + 1
                    queue.append(v)
    return parent, depth


def _two_core(graph):
    """Return the adjacency sets that remain after repeatedly removing leaves."""
    adj = {v: set(graph[v]) for v in graph}
    stack = [v for v in graph if len(adj[v]) < 2]
    while stack:
        u = stack.pop()
        for v in adj.pop(u):
            adj[v].discard(u)
            if len(adj[v]) == 1:
                stack.append(v)
    return adj


@slow("n+m")
def component_representatives(graph: nx.Graph):
    """List each component's least vertex. Bad shape: many components."""
    remaining = set(graph)
    roots = []
    while remaining:
        root = min(remaining)  # blame
        roots.append(root)
        remaining.remove(root)
        stack = [root]
        while stack:
            for v in graph[stack.pop()]:
                if v in remaining:
                    remaining.remove(v)
                    stack.append(v)
    return roots


@slow("(n+m) log n")
def drainage_basins(graph: nx.Graph):
    """Follow least neighbours to a local minimum. Bad shape: a path numbered in order."""
    downhill = [min([v, *graph[v]]) for v in graph]
    basin = []
    for v in graph:
        while downhill[v] != v:  # blame
            v = downhill[v]  # blame
        basin.append(v)
    return basin


@slow("n+m")
def edges_in_triangles(graph: nx.Graph):
    """Count the edges that lie in a triangle. Bad shape: a complete bipartite graph."""
    adj = [set(graph[v]) for v in graph]
    count = 0
    for u, v in graph.edges:
        small, large = sorted((adj[u], adj[v]), key=len)
        for w in small:  # blame
            if w in large:  # blame
                count += 1
                break
    return count


@slow("n+m")
def true_twin_classes(graph: nx.Graph):
    """Group equal closed neighbourhoods. Bad shape: the matching that joins i to n-1-i."""
    buckets = {}
    for v in graph:
        closed = {v, *graph[v]}
        bucket = buckets.setdefault(sum(closed), [])
        for other, members in bucket:  # blame
            if other == closed:  # blame
                members.append(v)
                break
        else:
            bucket.append((closed, [v]))
    return [members for bucket in buckets.values() for _, members in bucket]


@slow("(n+m) log n")
def three_core(graph: nx.Graph):
    """Find the 3-core. Bad shape: a strip of triangles, which peels only from its ends."""
    degree = dict(graph.degree)
    while True:
        weak = [v for v, d in degree.items() if d < 3]  # blame
        if not weak:
            return set(degree)
        for u in weak:
            del degree[u]
            for v in graph[u]:
                if v in degree:
                    degree[v] -= 1


@slow("(n+m) log n")
def fundamental_cycle_lengths(graph: nx.Graph):
    """Measure the cycle of each non-tree edge. Bad shape: a grid, or a ladder with long rungs."""
    parent, depth = _bfs_forest(graph)
    lengths = []
    for u, v in graph.edges:
        if parent[u] == v or parent[v] == u:
            continue
        a, b = u, v
        while a != b:  # blame
            a, b = (parent[a], b) if depth[a] > depth[b] else (a, parent[b])  # blame
        lengths.append(depth[u] + depth[v] - 2 * depth[a] + 1)
    return lengths


@slow("n+m")
def cyclic_block_sizes(graph: nx.Graph):
    """Count the edges of each cyclic block. Bad shape: a windmill of triangles on one hub."""
    sizes = []
    for block in nx.biconnected_components(graph):
        if len(block) > 2:
            ends = sum(1 for u in block for v in graph[u] if v in block)  # blame
            sizes.append(ends // 2)
    return sizes


@slow("(n+m) log n")
def busiest_junction_reach(graph: nx.Graph):
    """Find the eccentricity of each top-degree junction. Bad shape: a connected cubic graph."""
    top = max(3, max(d for _, d in graph.degree))
    return {
        v: max(nx.single_source_shortest_path_length(graph, v).values())  # blame
        for v, d in graph.degree
        if d == top
    }


@slow("n+m")
def first_fit_colouring(graph: nx.Graph):
    """Colour greedily. Bad shape: a clique of sqrt(n) early vertices with a long tail."""
    colour = {}
    used = 0
    for v in graph:
        taken = {colour[u] for u in graph[v] if u in colour}
        free = [c for c in range(used + 1) if c not in taken]  # blame
        colour[v] = free[0]
        used = max(used, free[0] + 1)
    return colour


@slow("(n+m) log n")
def layer_table(graph: nx.Graph):
    """Pad the BFS layers of vertex 0 to one width. Bad shape: a broom, both deep and wide."""
    layers = list(nx.bfs_layers(graph, 0))
    width = max(map(len, layers))
    return [layer + [None] * (width - len(layer)) for layer in layers]  # blame


@slow("(n+m) log n")
def forest_postorder(graph: nx.Graph):
    """List the BFS forest in postorder, reusing the list of the first child to finish.

    Bad shape: a caterpillar in which each spine vertex lists its leg after the spine.
    """
    parent, _ = _bfs_forest(graph)
    below = {}
    for v, p in reversed(parent.items()):
        subtree = below.pop(v, [])
        subtree.append(v)
        if p in below:
            below[p].extend(subtree)  # blame
        else:
            below[p] = subtree
    return below[None]


@slow("(n+m) log n")
def leaf_route_loads(graph: nx.Graph):
    """Count the leaf-to-root routes through each vertex. Bad shape: a comb."""
    parent, _ = _bfs_forest(graph)
    load = [0] * len(graph)
    for v, degree in graph.degree:
        if degree == 1:
            while v is not None:  # blame
                load[v] += 1  # blame
                v = parent[v]  # blame
    return load


@slow("n+m")
def improvable_vertices(graph: nx.Graph):
    """List where a greedy matching has an augmenting path of three edges.

    Bad shape: two hubs matched to each other, one with leaves and one with triangles.
    """
    mate = {}
    for u, v in graph.edges:
        if u not in mate and v not in mate:
            mate[u], mate[v] = v, u
    found = []
    for u in graph:
        if u in mate:
            continue
        for v in graph[u]:
            if any(w != u and w not in mate for w in graph[mate[v]]):  # blame
                found.append(u)
                break
    return found


@slow("n+m")
def smoothable_vertices(graph: nx.Graph):
    """List degree-2 vertices with non-adjacent neighbours. Bad shape: K(2, n-2)."""
    adj = [list(graph[v]) for v in graph]
    found = []
    for v, neighbours in enumerate(adj):
        if len(neighbours) == 2:
            a, b = neighbours
            if b not in adj[a]:  # blame
                found.append(v)
    return found


@slow("n+m")
def corridor_exits(graph: nx.Graph):
    """Find a junction for each degree-2 vertex of the 2-core. Bad shape: a long cycle."""
    core = {v: list(neighbours) for v, neighbours in _two_core(graph).items()}
    exits = {}
    for start, neighbours in core.items():
        if len(neighbours) != 2:
            continue
        previous, v = start, neighbours[0]
        while v != start and len(core[v]) == 2:  # blame
            a, b = core[v]  # blame
            previous, v = v, (b if a == previous else a)  # blame
        exits[start] = None if v == start else v
    return exits


@slow("n+m")
def one_way_successors(graph: nx.DiGraph):
    """Drop the reciprocated arcs. Bad shape: a star with arcs in both directions."""
    result = {}
    for u in graph:
        mutual = [v for v in graph[u] if graph.has_edge(v, u)]
        result[u] = [v for v in graph[u] if v not in mutual]  # blame
    return result


@slow("(n+m) log n")
def circular_dependency_report(graph: nx.DiGraph):
    """List the arcs in each cyclic strong component. Bad shape: many short directed cycles."""
    arcs = list(graph.edges)
    report = []
    for group in nx.strongly_connected_components(graph):
        if len(group) > 1:
            report.append([(u, v) for u, v in arcs if u in group and v in group])  # blame
    return report


@slow("n+m")
def widest_two_hop_span(graph: nx.DiGraph):
    """Maximise |s-t| over routes source, v, sink. Bad shape: a bow tie of sources and sinks."""
    best = 0
    for v in graph:
        sources = [u for u in graph.pred[v] if not graph.pred[u]]
        sinks = [w for w in graph.succ[v] if not graph.succ[w]]
        for s in sources:
            for t in sinks:  # blame
                best = max(best, abs(s - t))  # blame
    return best


@slow("n+m")
def join_input_origins(graph: nx.DiGraph):
    """Trace each input of a join back through single-input vertices.

    Bad shape: a long chain in which every vertex also points to one error exit.
    """
    pred = [list(graph.pred[v]) for v in graph]
    origins = {}
    for v, inputs in enumerate(pred):
        if len(inputs) < 2:
            continue
        for start in inputs:
            u, seen = start, set()
            while len(pred[u]) == 1 and u not in seen:  # blame
                seen.add(u)  # blame
                u = pred[u][0]  # blame
            origins[start, v] = u
    return origins


@slow("n+m")
def source_port_numbers(graph: nx.DiGraph):
    """Rank each arc from a source among its head's inputs. Bad shape: an in-star."""
    ports = {}
    for u in graph:
        if not graph.pred[u]:
            for v in graph[u]:
                ports[u, v] = sum(1 for w in graph.pred[v] if w < u)  # blame
    return ports


@sound("n+m")
def is_two_colourable(graph: nx.Graph):
    """Test bipartiteness, stopping at the first conflict."""
    side = {}
    for root in graph:
        if root in side:
            continue
        side[root] = 0
        stack = [root]
        while stack:
            u = stack.pop()
            for v in graph[u]:
                if v not in side:
                    side[v] = 1 - side[u]
                    stack.append(v)
                elif side[v] == side[u]:
                    return False
    return True


@sound("(n+m) log n")
def merged_components(graph: nx.Graph):
    """Find the components by merging the smaller list into the larger."""
    group = [[v] for v in graph]
    for u, v in graph.edges:
        small, large = sorted((group[u], group[v]), key=len)
        if small is not large:
            large.extend(small)
            for w in small:
                group[w] = large
    return [members for v, members in enumerate(group) if members[0] == v]


@sound("(n+m)^1.5")
def triangle_count(graph: nx.Graph):
    """Count triangles by intersecting the smaller neighbourhood with the larger."""
    adj = [set(graph[v]) for v in graph]
    return sum(len(adj[u] & adj[v]) for u, v in graph.edges) // 3


@sound("(n+m) log n")
def degeneracy_order(graph: nx.Graph):
    """Repeatedly remove a vertex of least degree."""
    degree = dict(graph.degree)
    heap = [(d, v) for v, d in degree.items()]
    heapq.heapify(heap)
    order = []
    while heap:
        d, u = heapq.heappop(heap)
        if degree.get(u) != d:
            continue
        del degree[u]
        order.append(u)
        for v in graph[u]:
            if v in degree:
                degree[v] -= 1
                heapq.heappush(heap, (degree[v], v))
    return order


@sound("n*(n+m)")
def diameter_if_connected(graph: nx.Graph):
    """Return the diameter, or None as soon as a vertex proves unreachable."""
    best = 0
    for v in graph:
        distance = nx.single_source_shortest_path_length(graph, v)
        if len(distance) < len(graph):
            return None
        best = max(best, max(distance.values()))
    return best


@sound("n+m")
def complement_components(graph: nx.Graph):
    """Find the components of the complement without building it."""
    unseen = list(graph)
    components = []
    while unseen:
        component = [unseen.pop()]
        for u in component:
            neighbours = graph[u]
            component.extend(v for v in unseen if v not in neighbours)
            unseen = [v for v in unseen if v in neighbours]
        components.append(component)
    return components


@sound("n+m")
def least_free_colouring(graph: nx.Graph):
    """Give each vertex the least colour absent from its neighbours."""
    colour = {}
    for v in graph:
        taken = {colour.get(u) for u in graph[v]}
        c = 0
        while c in taken:
            c += 1
        colour[v] = c
    return colour


@sound("n+m")
def euler_circuit(graph: nx.Graph):
    """Tour the edges of vertex 0's component, or return None if any degree is odd."""
    if any(d % 2 for _, d in graph.degree):
        return None
    pending = [list(graph[v]) for v in graph]
    used, stack, tour = set(), [0], []
    while stack:
        u = stack[-1]
        if not pending[u]:
            tour.append(stack.pop())
            continue
        v = pending[u].pop()
        if (v, u) not in used:
            used.add((u, v))
            stack.append(v)
    return tour


@sound("n+m")
def false_twin_classes(graph: nx.Graph):
    """Group equal open neighbourhoods by partition refinement."""
    label = [0] * len(graph)
    fresh = 0
    for pivot in graph:
        split = {}
        for v in graph[pivot]:
            if label[v] not in split:
                fresh += 1
                split[label[v]] = fresh
            label[v] = split[label[v]]
    return label


@sound("n+m")
def cycle_core_size(graph: nx.Graph):
    """Count the vertices and edges of the 2-core."""
    core = _two_core(graph)
    return len(core), sum(map(len, core.values())) // 2


@sound("n+m")
def forest_diameter(graph: nx.Graph):
    """Return the longest path's length in a forest, or None if there is a cycle."""
    if graph.number_of_edges() >= len(graph):
        return None
    parent, _ = _bfs_forest(graph)
    if sum(p is not None for p in parent.values()) != graph.number_of_edges():
        return None
    height = [0] * len(graph)
    best = 0
    for v, p in reversed(parent.items()):
        if p is not None:
            best = max(best, height[p] + height[v] + 1)
            height[p] = max(height[p], height[v] + 1)
    return best


@sound("n+m")
def greedy_clique(graph: nx.Graph):
    """Grow a maximal clique from a vertex of greatest degree."""
    start = max(graph, key=graph.degree)
    clique, candidates = [start], set(graph[start])
    while candidates:
        v = max(candidates, key=graph.degree)
        clique.append(v)
        candidates = candidates.intersection(graph[v])
    return clique


@sound("n+m")
def landmark_distances(graph: nx.Graph):
    """Measure distances from up to 16 junctions."""
    landmarks = [v for v, d in graph.degree if d > 2][:16]
    return [nx.single_source_shortest_path_length(graph, v) for v in landmarks]


@sound("(n+m) log n")
def capped_colour_refinement(graph: nx.Graph):
    """Refine vertex colours until they are stable, for at most 12 rounds."""
    colour = [0] * len(graph)
    classes = 1
    for _ in range(12):
        names = {}
        keys = [(colour[v], *sorted(colour[u] for u in graph[v])) for v in graph]
        colour = [names.setdefault(key, len(names)) for key in keys]
        if len(names) == classes:
            break
        classes = len(names)
    return colour


@sound("n+m")
def cutwidth_of_numbering(graph: nx.Graph):
    """Count the most edges that cross a gap between consecutive vertices."""
    change = Counter()
    for u, v in graph.edges:
        change[min(u, v)] += 1
        change[max(u, v)] -= 1
    best = crossing = 0
    for v in graph:
        crossing += change[v]
        best = max(best, crossing)
    return best


@sound("(n+m) log n")
def least_topological_order(graph: nx.DiGraph):
    """Return the lexicographically least topological order, or None if there is a cycle."""
    waiting = dict(graph.in_degree)
    ready = [v for v in graph if not waiting[v]]
    order = []
    while ready:
        u = heapq.heappop(ready)
        order.append(u)
        for v in graph[u]:
            waiting[v] -= 1
            if not waiting[v]:
                heapq.heappush(ready, v)
    return order if len(order) == len(graph) else None


@sound("n+m")
def critical_path_length(graph: nx.DiGraph):
    """Count the arcs of a longest path. Raise ValueError unless the graph is acyclic."""
    if not nx.is_directed_acyclic_graph(graph):
        raise ValueError("the graph must be acyclic")
    length = {}
    for v in nx.topological_sort(graph):
        length[v] = max((length[u] + 1 for u in graph.pred[v]), default=0)
    return max(length.values())


@sound("n+m")
def least_ancestors(graph: nx.DiGraph):
    """Label each vertex with the least vertex that reaches it."""
    label = {}
    for root in graph:
        if root in label:
            continue
        label[root] = root
        queue = deque([root])
        while queue:
            for v in graph[queue.popleft()]:
                if v not in label:
                    label[v] = root
                    queue.append(v)
    return label


@sound("n+m")
def universal_sink(graph: nx.DiGraph):
    """Find the sink to which every other vertex points, or None."""
    candidate = 0
    for v in graph:
        if graph.has_edge(candidate, v):
            candidate = v
    if graph[candidate]:
        return None
    if all(v == candidate or graph.has_edge(v, candidate) for v in graph):
        return candidate
    return None


@sound("n*(n+m)")
def is_transitive(graph: nx.DiGraph):
    """Test transitivity, stopping at the first missing shortcut."""
    reach = [{v, *graph[v]} for v in graph]
    return all(reach[v] <= reach[u] for u, v in graph.edges)

"""Functions that were written without sight of the search, to score it."""

import heapq
from collections import Counter, deque
from collections.abc import Callable, Container, Mapping

import networkx as nx

SLOW = {}
SOUND = {}


def slow(claim: str) -> Callable:
    """Register a function that breaks its claim on one shape of graph."""

    def register(function: Callable) -> Callable:
        SLOW[function.__name__] = claim
        return function

    return register


def sound(claim: str) -> Callable:
    """Register a function that meets its claim on every graph."""

    def register(function: Callable) -> Callable:
        SOUND[function.__name__] = claim
        return function

    return register


def _bfs_forest(graph: nx.Graph) -> tuple[dict, dict]:
    """Return the parents and depths of a breadth-first forest, in visiting order."""
    parent = {}
    depth = {}
    for root in graph:
        if root in parent:
            continue
        parent[root] = None
        depth[root] = 0
        queue = deque([root])
        while queue:
            v = queue.popleft()
            for w in graph[v]:
                if w not in parent:
                    parent[w] = v
                    depth[w] = depth[v] + 1
                    queue.append(w)
    return parent, depth


def _reach(adjacency: Mapping | nx.Graph, start: int, allowed: Container) -> set:
    """Return the vertices that start reaches without leaving allowed."""
    seen = {start}
    stack = [start]
    while stack:
        for w in adjacency[stack.pop()]:
            if w in allowed and w not in seen:
                seen.add(w)
                stack.append(w)
    return seen


def _components(graph: Mapping | nx.Graph) -> list[set]:
    """Return the vertex set of each component."""
    seen = set()
    parts = []
    for v in graph:
        if v not in seen:
            parts.append(_reach(graph, v, graph))
            seen.update(parts[-1])
    return parts


@slow("(n+m) log n")
def route_lengths(graph: nx.Graph) -> dict:
    """Count the vertices on each route from a root. Bad shape: a long path."""
    parent, _ = _bfs_forest(graph)
    routes = {None: []}
    for v, above in parent.items():
        routes[v] = [*routes[above], v]  # blame
    return {v: len(routes[v]) for v in graph}


@slow("(n+m)^1.5")
def edge_support(graph: nx.Graph) -> dict:
    """Count the triangles on each edge. Bad shape: a hub that is listed before its leaves."""
    support = {}
    for u, v in graph.edges:
        other = graph[v]
        support[u, v] = sum(1 for w in graph[u] if w in other)  # blame
    return support


@slow("n+m")
def cyclic_component_sizes(graph: nx.Graph) -> list:
    """Give the order and size of components with a cycle. Bad shape: many disjoint cycles."""
    sizes = []
    for part in _components(graph):
        if sum(len(graph[v]) for v in part) < 2 * len(part):
            continue
        edges = [(u, v) for u, v in graph.edges if u in part]  # blame
        sizes.append((len(part), len(edges)))
    return sizes


@slow("(n+m) log n")
def strip_trees(graph: nx.Graph) -> set:
    """Return the 2-core. Bad shape: a long tail that hangs from the rest."""
    degree = dict(graph.degree)
    while True:
        leaves = [v for v, d in degree.items() if d < 2]  # blame
        if not leaves:
            return set(degree)
        for v in leaves:
            del degree[v]
            for w in graph[v]:
                if w in degree:
                    degree[w] -= 1


@slow("n+m")
def depth_first_finish_order(graph: nx.Graph) -> list:
    """List vertices in postorder. Bad shape: a cut vertex with many branches."""
    seen = set()
    order = []
    for root in graph:
        if root in seen:
            continue
        seen.add(root)
        stack = [root]
        while stack:
            child = next((w for w in graph[stack[-1]] if w not in seen), None)  # blame
            if child is None:
                order.append(stack.pop())
            else:
                seen.add(child)
                stack.append(child)
    return order


@slow("n+m")
def shell_numbers(graph: nx.Graph) -> dict:
    """Give core numbers. Bad shape: a clique on sqrt(n) vertices among isolated vertices."""
    degree = dict(graph.degree)
    shell = {}
    level = 0
    while len(shell) < len(graph):
        stack = [v for v in graph if v not in shell and degree[v] <= level]  # blame
        shell.update(dict.fromkeys(stack, level))
        while stack:
            for w in graph[stack.pop()]:
                degree[w] -= 1
                if w not in shell and degree[w] <= level:
                    shell[w] = level
                    stack.append(w)
        level += 1
    return shell


@slow("(n+m) log n")
def bridges_by_covering(graph: nx.Graph) -> list:
    """Find the bridges. Bad shape: a long ladder whose two rails are both tree paths."""
    parent, depth = _bfs_forest(graph)
    covered = set()
    for u, v in graph.edges:
        if parent[u] == v or parent[v] == u:
            continue
        ends = [u, v]
        while ends[0] != ends[1]:  # blame
            side = int(depth[ends[1]] > depth[ends[0]])
            covered.add(ends[side])
            ends[side] = parent[ends[side]]
    return [(p, v) for v, p in parent.items() if p is not None and v not in covered]


@slow("n+m")
def twin_representatives(graph: nx.Graph) -> dict:
    """Map vertices to their first twin.

    Bad shape: many vertices whose neighbours differ but have one sum, such as i and k-i.
    """
    buckets = {}
    first = {}
    for v in graph:
        around = frozenset(graph[v])
        bucket = buckets.setdefault((len(around), sum(around)), [])
        first[v] = next((w for w, other in bucket if other == around), v)  # blame
        if first[v] == v:
            bucket.append((v, around))
    return first


@slow("n+m")
def cyclic_blocks(graph: nx.Graph) -> list:
    """List the blocks that hold a cycle. Bad shape: a long chain of triangles."""
    number = {}
    low = {}
    blocks = []
    for root in graph:
        if root in number:
            continue
        number[root] = len(number)
        low[root] = number[root]
        pending = []
        stack = [(root, None, iter(graph[root]))]
        while stack:
            v, above, rest = stack[-1]
            w = next(rest, None)
            if w is None:
                stack.pop()
                if above is None:
                    continue
                low[above] = min(low[above], low[v])
                if low[v] > number[above]:
                    pending.pop()
                elif low[v] == number[above]:
                    cut = pending.index((above, v))  # blame
                    blocks.append(pending[cut:])
                    del pending[cut:]
            elif w not in number:
                number[w] = len(number)
                low[w] = number[w]
                pending.append((v, w))
                stack.append((w, v, iter(graph[w])))
            elif w != above and number[w] < number[v]:
                low[v] = min(low[v], number[w])
                pending.append((v, w))
    return blocks


@slow("n+m")
def road_ends(graph: nx.Graph) -> dict:
    """Find the junctions at the ends of each road. Bad shape: a long subdivided edge or ring."""
    ends = {}
    for v in graph:
        if len(graph[v]) != 2:
            continue
        ends[v] = []
        for first in graph[v]:
            trail = [v, first]
            while trail[-1] != v and len(graph[trail[-1]]) == 2:  # blame
                a, b = graph[trail[-1]]
                trail.append(b if a == trail[-2] else a)
            ends[v].append(trail[-1])
    return ends


@slow("n+m")
def edges_away_from_hubs(graph: nx.Graph) -> list:
    """List edges that touch no hub. Bad shape: about sqrt(n) stars of equal size."""
    total = 2 * graph.number_of_edges()
    hubs = [v for v, d in graph.degree if d and d * d >= total]
    kept = []
    for edge in graph.edges:
        if not any(hub in edge for hub in hubs):  # blame
            kept.append(edge)
    return kept


@slow("n+m")
def simplicial_vertices(graph: nx.Graph) -> list:
    """List vertices whose neighbours form a clique. Bad shape: a large clique."""
    around = {v: set(graph[v]) for v in graph}
    found = []
    for v, near in around.items():
        if all(a == b or b in around[a] for a in near for b in near):  # blame
            found.append(v)
    return found


@slow("n+m")
def improved_matching(graph: nx.Graph) -> dict:
    """Match greedily, then augment along paths of three edges.

    Bad shape: two hubs matched together, one with many leaves, one with many matched neighbours.
    """
    mate = {}
    for u, v in graph.edges:
        if u not in mate and v not in mate:
            mate[u] = v
            mate[v] = u
    for v in graph:
        if v in mate:
            continue
        for a in graph[v]:
            b = mate[a]
            free = next((w for w in graph[b] if w != v and w not in mate), None)  # blame
            if free is not None:
                mate.update({v: a, a: v, b: free, free: b})
                break
    return mate


@slow("(n+m) log n")
def local_leaders(graph: nx.Graph) -> list:
    """Pick an independent set in rounds, least label first.

    Bad shape: a long band whose labels rise from one end to the other.
    """
    active = set(graph)
    leaders = []
    while active:
        winners = [v for v in active if all(w > v for w in graph[v] if w in active)]  # blame
        leaders.extend(winners)
        for v in winners:
            active.discard(v)
            active.difference_update(graph[v])
    return sorted(leaders)


@slow("n(n+m)")
def edges_on_pentagons(graph: nx.Graph) -> list:
    """List the edges that lie on a cycle of five. Bad shape: a dense bipartite graph."""
    around = {v: set(graph[v]) for v in graph}
    found = []
    for u, v in graph.edges:
        ends = {u, v}
        left = around[u] - ends
        right = around[v] - ends
        walks = ((a, w) for a in left for w in around[a] if w not in ends)
        if any(b != a for a, w in walks for b in around[w] & right):  # blame
            found.append((u, v))
    return found


@slow("n+m")
def build_order(graph: nx.DiGraph) -> list:
    """Order the tasks that no cycle blocks. Bad shape: one task that waits for many others."""
    ready = deque(v for v in graph if not graph.pred[v])
    done = {}
    while ready:
        v = ready.popleft()
        done[v] = len(done)
        for w in graph.succ[v]:
            if all(p in done for p in graph.pred[w]):  # blame
                ready.append(w)
    return list(done)


@slow("n+m")
def has_circular_import(graph: nx.DiGraph) -> bool:
    """Say whether there is a cycle. Bad shape: an acyclic graph with a large shared part."""
    for root in graph:
        state = {root: "open"}  # blame
        stack = [(root, iter(graph.succ[root]))]
        while stack:
            v, rest = stack[-1]
            w = next(rest, None)
            if w is None:
                state[v] = "closed"
                stack.pop()
            elif w not in state:
                state[w] = "open"
                stack.append((w, iter(graph.succ[w])))
            elif state[w] == "open":
                return True
    return False


@slow("(n+m) log n")
def forward_backward_components(graph: nx.DiGraph) -> list:
    """Find strong components by pivoting. Bad shape: a one-way chain of small cycles."""
    found = []
    left = set(graph)
    for pivot in graph:
        if pivot not in left:
            continue
        behind = _reach(graph.pred, pivot, left)  # blame
        part = _reach(graph.succ, pivot, behind)
        found.append(part)
        left -= part
    return found


@slow("(n+m) log n")
def entry_dominators(graph: nx.DiGraph) -> dict:
    """Give the immediate dominators from vertex 0.

    Bad shape: a long chain whose vertices all point back to an early one.
    """
    if not graph:
        return {}
    order = [0]
    rank = {0: 0}
    for v in order:
        for w in graph.succ[v]:
            if w not in rank:
                rank[w] = len(order)
                order.append(w)
    idom = {0: 0}
    changed = True
    while changed:
        changed = False
        for v in order[1:]:
            known = [p for p in graph.pred[v] if p in idom]
            best = known[0]
            for p in known[1:]:
                other = p
                while best != other:  # blame
                    if rank[best] > rank[other]:
                        best = idom[best]
                    else:
                        other = idom[other]
            if idom.get(v) != best:
                idom[v] = best
                changed = True
    return idom


@slow("n+m")
def resolve_redirects(graph: nx.DiGraph) -> dict:
    """Follow sole out-edges from each source. Bad shape: many sources that feed one long chain."""
    target = {}
    for source in graph:
        if graph.pred[source]:
            continue
        seen = set()
        v = source
        while len(graph.succ[v]) == 1 and v not in seen:  # blame
            seen.add(v)
            v = next(iter(graph.succ[v]))
        target[source] = v
    return target


@sound("(n+m) log n")
def merged_groups(graph: nx.Graph) -> dict:
    """Label components by moving the smaller group into the larger."""
    label = {v: v for v in graph}
    members = {v: [v] for v in graph}
    for u, v in graph.edges:
        if label[u] == label[v]:
            continue
        small, large = sorted((label[u], label[v]), key=lambda g: len(members[g]))
        for w in members.pop(small):
            label[w] = large
            members[large].append(w)
    return label


@sound("(n+m)^1.5")
def triangle_total(graph: nx.Graph) -> int:
    """Count triangles by scanning the end of each edge with fewer neighbours."""
    around = {v: set(graph[v]) for v in graph}
    total = 0
    for u, v in graph.edges:
        few, many = sorted((around[u], around[v]), key=len)
        total += sum(1 for w in few if w in many)
    return total // 3


@sound("n+m")
def complement_components(graph: nx.Graph) -> list:
    """Find the complement's components. A vertex that survives a scan is paid for by an edge."""
    left = list(graph)
    parts = []
    while left:
        part = [left.pop()]
        for v in part:
            near = graph[v]
            kept = []
            for w in left:
                if w in near:
                    kept.append(w)
                else:
                    part.append(w)
            left = kept
        parts.append(part)
    return parts


@sound("(n+m) log n")
def smallest_last_order(graph: nx.Graph) -> list:
    """Remove vertices of least degree, using a heap with stale entries."""
    degree = dict(graph.degree)
    heap = [(d, v) for v, d in degree.items()]
    heapq.heapify(heap)
    order = []
    while heap:
        d, v = heapq.heappop(heap)
        if degree.get(v) != d:
            continue
        del degree[v]
        order.append(v)
        for w in graph[v]:
            if w in degree:
                degree[w] -= 1
                heapq.heappush(heap, (degree[w], w))
    return order


@sound("n+m")
def first_fit_colours(graph: nx.Graph) -> dict:
    """Give each vertex the least colour that its neighbours lack."""
    colour = {}
    for v in graph:
        used = {colour[w] for w in graph[v] if w in colour}
        choice = 0
        while choice in used:
            choice += 1
        colour[v] = choice
    return colour


@sound("n(n+m)")
def distance_sums(graph: nx.Graph) -> dict:
    """Sum the distances from each vertex to those it reaches."""
    sums = {}
    for source in graph:
        distance = {source: 0}
        queue = deque([source])
        while queue:
            v = queue.popleft()
            for w in graph[v]:
                if w not in distance:
                    distance[w] = distance[v] + 1
                    queue.append(w)
        sums[source] = sum(distance.values())
    return sums


@sound("n+m")
def trail_cover(graph: nx.Graph) -> list:
    """Split the edges into trails. No list entry is looked at twice."""
    unused = {v: list(graph[v]) for v in graph}
    taken = set()
    trails = []
    for start in graph:
        while unused[start]:
            trail = [start]
            while unused[trail[-1]]:
                v = trail[-1]
                w = unused[v].pop()
                if (w, v) not in taken:
                    taken.add((v, w))
                    trail.append(w)
            if len(trail) > 1:
                trails.append(trail)
    return trails


@sound("(n+m) log n")
def subtree_degree_variety(graph: nx.Graph) -> dict:
    """Count the distinct degrees in each subtree, merging small sets into large ones."""
    parent, _ = _bfs_forest(graph)
    bags = {v: {d} for v, d in graph.degree}
    variety = {}
    for v in reversed(parent):
        bag = bags.pop(v)
        variety[v] = len(bag)
        if parent[v] is not None:
            small, large = sorted((bag, bags[parent[v]]), key=len)
            large.update(small)
            bags[parent[v]] = large
    return variety


@sound("(n+m) log n")
def light_spanning_forest(graph: nx.Graph) -> list:
    """Run Kruskal's method with degree sums as weights, and path halving."""
    degree = dict(graph.degree)
    leader = {v: v for v in graph}

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    forest = []
    for u, v in sorted(graph.edges, key=lambda e: degree[e[0]] + degree[e[1]]):
        a = find(u)
        b = find(v)
        if a != b:
            leader[a] = b
            forest.append((u, v))
    return forest


@sound("n+m")
def cardinality_search(graph: nx.Graph) -> list:
    """Visit next a vertex with the most visited neighbours, using buckets."""
    weight = dict.fromkeys(graph, 0)
    buckets = [[] for _ in range(len(graph) + 1)]
    buckets[0].extend(graph)
    order = []
    top = 0
    while weight:
        while not buckets[top]:
            top -= 1
        v = buckets[top].pop()
        if weight.get(v) != top:
            continue
        del weight[v]
        order.append(v)
        for w in graph[v]:
            if w in weight:
                weight[w] += 1
                buckets[weight[w]].append(w)
                top = max(top, weight[w])
    return order


@sound("n+m")
def neighbourhood_classes(graph: nx.Graph) -> dict:
    """Group vertices with equal neighbourhoods by splitting classes."""
    label = dict.fromkeys(graph, 0)
    fresh = 0
    for pivot in graph:
        renamed = {}
        for w in graph[pivot]:
            if label[w] not in renamed:
                fresh += 1
                renamed[label[w]] = fresh
            label[w] = renamed[label[w]]
    return label


@sound("(n+m)^1.5")
def square_total(graph: nx.Graph) -> int:
    """Count cycles of four from their vertex of highest degree."""
    rank = {v: (d, v) for v, d in graph.degree}
    total = 0
    for v in graph:
        wedges = Counter()
        for u in graph[v]:
            if rank[u] < rank[v]:
                wedges.update(w for w in graph[u] if rank[w] < rank[v])
        total += sum(k * (k - 1) // 2 for k in wedges.values())
    return total


@sound("n+m")
def universal_in_component(graph: nx.Graph) -> list:
    """List the vertices that are adjacent to the rest of their component."""
    found = []
    for component in _components(graph):
        part = list(component)
        for v in part:
            near = graph[v]
            if all(w == v or w in near for w in part):
                found.append(v)
    return found


@sound("(n+m) log n")
def boruvka_forest(graph: nx.Graph) -> dict:
    """Grow a spanning forest in rounds, each of which halves the unfinished trees."""
    edges = list(graph.edges)
    forest = {v: set() for v in graph}
    while True:
        label = {v: i for i, part in enumerate(_components(forest)) for v in part}
        cheapest = {}
        for u, v in edges:
            if label[u] != label[v]:
                cheapest.setdefault(label[u], (u, v))
                cheapest.setdefault(label[v], (u, v))
        if not cheapest:
            return forest
        for u, v in cheapest.values():
            forest[u].add(v)
            forest[v].add(u)


@sound("n+m")
def neighbour_h_index(graph: nx.Graph) -> dict:
    """Give the largest h for which a vertex has h neighbours of degree h or more."""
    degree = dict(graph.degree)
    index = {}
    for v in graph:
        h = degree[v]
        counts = [0] * (h + 1)
        for w in graph[v]:
            counts[min(h, degree[w])] += 1
        enough = counts[h]
        while enough < h:
            h -= 1
            enough += counts[h]
        index[v] = h
    return index


@sound("n+m")
def two_pass_components(graph: nx.DiGraph) -> list:
    """Find strong components by Kosaraju's method."""
    seen = set()
    finished = []
    for root in graph:
        if root in seen:
            continue
        seen.add(root)
        stack = [(root, iter(graph.succ[root]))]
        while stack:
            child = next((w for w in stack[-1][1] if w not in seen), None)
            if child is None:
                finished.append(stack.pop()[0])
            else:
                seen.add(child)
                stack.append((child, iter(graph.succ[child])))
    parts = []
    for v in reversed(finished):
        if v in seen:
            parts.append(_reach(graph.pred, v, seen))
            for w in parts[-1]:
                seen.remove(w)
    return parts


@sound("(n+m) log n")
def least_topological_order(graph: nx.DiGraph) -> list:
    """Order the vertices that no cycle blocks, least label first."""
    waiting = dict(graph.in_degree)
    heap = sorted(v for v in graph if not waiting[v])
    order = []
    while heap:
        order.append(heapq.heappop(heap))
        for w in graph.succ[order[-1]]:
            waiting[w] -= 1
            if not waiting[w]:
                heapq.heappush(heap, w)
    return order


@sound("n+m")
def game_outcomes(graph: nx.DiGraph) -> dict:
    """Say who wins a token game from each vertex that is not a draw."""
    moves = dict(graph.out_degree)
    wins = {v: False for v in graph if not moves[v]}
    queue = deque(wins)
    while queue:
        v = queue.popleft()
        for p in graph.pred[v]:
            moves[p] -= 1
            if p not in wins and (not wins[v] or not moves[p]):
                wins[p] = not wins[v]
                queue.append(p)
    return wins


@sound("n(n+m)")
def descendant_counts(graph: nx.DiGraph) -> dict:
    """Count the other vertices that each vertex reaches."""
    return {v: len(_reach(graph.succ, v, graph)) - 1 for v in graph}


@sound("n+m")
def least_reachable(graph: nx.DiGraph) -> dict:
    """Give the least vertex that each vertex reaches. The searches share their marks."""
    least = {}
    for target in range(len(graph)):
        if target in least:
            continue
        least[target] = target
        stack = [target]
        while stack:
            for p in graph.pred[stack.pop()]:
                if p not in least:
                    least[p] = target
                    stack.append(p)
    return least

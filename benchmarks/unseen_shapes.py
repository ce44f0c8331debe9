"""Functions that were written without sight of the search, to score it."""

import heapq
from collections import Counter, deque
from collections.abc import Callable
from itertools import combinations
from typing import TypeVar

import networkx as nx

Function = TypeVar("Function", bound=Callable[..., object])

SLOW: dict[str, str] = {}
SOUND: dict[str, str] = {}


def slow(claim: str) -> Callable[[Function], Function]:
    """Record a function that breaks its claim on some shape of graph."""

    def record(function: Function) -> Function:
        SLOW[function.__name__] = claim
        return function

    return record


def sound(claim: str) -> Callable[[Function], Function]:
    """Record a function that meets its claim on every graph."""

    def record(function: Function) -> Function:
        SOUND[function.__name__] = claim
        return function

    return record


def _breadth_first_forest(graph: nx.Graph) -> tuple[dict[int, int], dict[int, int]]:
    """Return parents and depths, both in order of visit. A root is its own parent."""
    parent = {}
    depth = {}
    for root in graph:
        if root in parent:
            continue
        parent[root] = root
        depth[root] = 0
        queue = deque([root])
        while queue:
            vertex = queue.popleft()
            for other in graph[vertex]:
                if other not in parent:
                    parent[other] = vertex
                    depth[other] = depth[vertex] + 1
                    queue.append(other)
    return parent, depth


def _distances(graph: nx.Graph, source: int) -> dict[int, int]:
    """Return the distance to each vertex that the source reaches."""
    distance = {source: 0}
    queue = deque([source])
    while queue:
        vertex = queue.popleft()
        for other in graph[vertex]:
            if other not in distance:
                distance[other] = distance[vertex] + 1
                queue.append(other)
    return distance


@slow("(n+m) log n")
def layer_widths(graph: nx.Graph) -> list[list[int]]:
    """List the sizes of the breadth-first layers of each component.

    Slow on a long path.
    """
    result = []
    for component in nx.connected_components(graph):
        layer = {min(component)}
        unseen = component - layer
        widths = []
        while layer:
            widths.append(len(layer))
            layer = {other for vertex in layer for other in graph[vertex] if other in unseen}
            unseen = unseen - layer  # blame
        result.append(widths)
    return result


@slow("n+m")
def leaves_two_steps_away(graph: nx.Graph) -> dict[int, int]:
    """Count, for each vertex, the other leaves that hang from its neighbours.

    Slow on a wheel, whose hub has many neighbours and no leaves.
    """
    degree = dict(graph.degree)
    cache = {}
    result = {}
    for vertex in graph:
        total = 0
        for other in graph[vertex]:
            if not cache.get(other):
                cache[other] = sum(degree[far] == 1 for far in graph[other])  # blame
            total += cache[other]
        if degree[vertex] == 1:
            total -= 1
        result[vertex] = total
    return result


@slow("(n+m) log n")
def best_seed(graph: nx.Graph) -> int | None:
    """Pick a vertex of highest degree, breaking ties by the size of the component.

    Slow on a connected regular graph, where all vertices tie.
    """
    degree = dict(graph.degree)
    highest = max(degree.values(), default=0)
    best = None
    best_size = 0
    for vertex in graph:
        if degree[vertex] == highest:
            size = len(nx.node_connected_component(graph, vertex))  # blame
            if size > best_size:
                best = vertex
                best_size = size
    return best


@slow("n+m")
def cyclic_component_labels(graph: nx.Graph) -> dict[int, int]:
    """Number the components that hold a cycle, and label their vertices with that number.

    Slow on many disjoint triangles.
    """
    roots = []
    labels = {}
    for component in nx.connected_components(graph):
        if sum(len(graph[vertex]) for vertex in component) < 2 * len(component):
            continue
        root = min(component)
        roots.append(root)
        for vertex in component:
            labels[vertex] = roots.index(root)  # blame
    return labels


@slow("(n+m) log n")
def fundamental_cycle_total(graph: nx.Graph) -> int:
    """Add up the lengths of the fundamental cycles of a breadth-first forest.

    Slow on a square grid, where edges join branches that parted long before.
    """
    parent, depth = _breadth_first_forest(graph)
    total = 0
    for left, right in graph.edges:
        if parent[left] == right or parent[right] == left:
            continue
        ends = [left, right]
        if depth[left] != depth[right]:
            ends.sort(key=depth.get)
            ends[1] = parent[ends[1]]
        while ends[0] != ends[1]:
            ends = [parent[end] for end in ends]  # blame
        total += depth[left] + depth[right] - 2 * depth[ends[0]] + 1
    return total


@slow("n+m")
def first_fit_colours(graph: nx.Graph) -> dict[int, int]:
    """Give each vertex the lowest colour that none of its earlier neighbours has.

    Slow on a complete graph.
    """
    colours = {}
    for vertex in graph:
        taken = [colours[other] for other in graph[vertex] if other in colours]
        colour = 0
        while colour in taken:  # blame
            colour += 1
        colours[vertex] = colour
    return colours


@slow("n+m")
def block_edge_counts(graph: nx.Graph) -> list[int]:
    """Count the edges of each biconnected block.

    Slow on a windmill of many triangles that share one vertex.
    """
    counts = []
    for block in nx.biconnected_components(graph):
        if len(block) == 2:
            counts.append(1)
            continue
        ends = 0
        for vertex in block:
            ends += sum(other in block for other in graph[vertex])  # blame
        counts.append(ends // 2)
    return counts


@slow("n+m")
def shell_numbers(graph: nx.Graph) -> dict[int, int]:
    """Find the core number of each vertex by peeling one shell at a time.

    Slow on a clique of about the square root of n vertices among many of low degree.
    """
    degree = dict(graph.degree)
    shell = {}
    level = 0
    while len(shell) < len(degree):
        stack = [node for node in degree if node not in shell and degree[node] <= level]  # blame
        while stack:
            vertex = stack.pop()
            shell[vertex] = level
            for other in graph[vertex]:
                if other not in shell:
                    degree[other] -= 1
                    if degree[other] == level:
                        stack.append(other)
        level += 1
    return shell


@slow("n+m")
def chain_lengths(graph: nx.Graph) -> dict[int, int]:
    """Give each vertex of degree two the size of its run of such vertices.

    Slow on a graph with a long subdivided edge, such as a theta graph.
    """
    links = nx.Graph()
    links.add_nodes_from(vertex for vertex, degree in graph.degree if degree == 2)
    links.add_edges_from(edge for edge in graph.edges if edge[0] in links and edge[1] in links)
    lengths = {}
    for vertex in links:
        lengths[vertex] = 1 + len(nx.descendants(links, vertex))  # blame
    return lengths


@slow("(n+m) log n")
def tree_diameters(graph: nx.Graph) -> list[int]:
    """List the diameters of the components that are trees.

    Slow on one large tree, such as a balanced binary tree.
    """
    diameters = []
    for component in nx.connected_components(graph):
        if sum(len(graph[vertex]) for vertex in component) != 2 * len(component) - 2:
            continue
        longest = 0
        for vertex in component:
            if len(graph[vertex]) == 1:
                distance = nx.single_source_shortest_path_length(graph, vertex)  # blame
                longest = max(longest, *distance.values())
        diameters.append(longest)
    return diameters


@slow("n+m")
def shortest_path_parents(graph: nx.Graph) -> dict[int, list[int]]:
    """List the predecessors of each vertex on shortest paths from the root of its component.

    Slow on many paths of length two between the root and one other vertex.
    """
    _, depth = _breadth_first_forest(graph)
    parents = {vertex: [] for vertex in graph}
    for vertex, level in depth.items():
        for other in graph[vertex]:
            if depth[other] == level + 1 and vertex not in parents[other]:  # blame
                parents[other].append(vertex)
    return parents


@slow("(n+m) log n")
def twin_classes(graph: nx.Graph) -> list[list[int]]:
    """Group the vertices that have exactly the same neighbours.

    Slow on a spider with legs of length two whose centre has the lowest number.
    """
    neighbours = {vertex: frozenset(graph[vertex]) for vertex in graph}
    buckets = {}
    for vertex, around in neighbours.items():
        groups = buckets.setdefault((len(around), min(around, default=-1)), [])
        match = next((group for group in groups if neighbours[group[0]] == around), None)  # blame
        if match is None:
            groups.append([vertex])
        else:
            match.append(vertex)
    return [group for groups in buckets.values() for group in groups]


@slow("(n+m) log n")
def branch_reach(graph: nx.Graph) -> dict[int, int]:
    """Count the vertices adjacent to some member of each subtree of a breadth-first forest.

    Slow on a caterpillar whose legs come before the next vertex of its spine.
    """
    parent, _ = _breadth_first_forest(graph)
    parts = {vertex: [] for vertex in graph}
    reach = {}
    for vertex in reversed(parent):
        children = parts.pop(vertex)
        merged = set()
        if children:
            merged = children.pop()
        for part in children:
            merged.update(part)  # blame
        merged.update(graph[vertex])
        reach[vertex] = len(merged)
        if parent[vertex] != vertex:
            parts[parent[vertex]].append(merged)
    return reach


@slow("(n+m)^1.5")
def triangle_total(graph: nx.Graph) -> int:
    """Count the triangles, each at its lowest vertex.

    Slow on a star or a fan whose hub has a low number.
    """
    neighbours = {vertex: set(graph[vertex]) for vertex in graph}
    total = 0
    for vertex, around in neighbours.items():
        later = [other for other in around if other > vertex]
        total += sum(right in neighbours[left] for left, right in combinations(later, 2))  # blame
    return total


@slow("n+m")
def triangle_edges(graph: nx.Graph) -> list[tuple[int, int]]:
    """List the edges that lie in a triangle.

    Slow on a complete bipartite graph with two large sides, where no search ends early.
    """
    neighbours = {vertex: set(graph[vertex]) for vertex in graph}
    found = []
    for left, right in graph.edges:
        if not neighbours[left].isdisjoint(neighbours[right]):  # blame
            found.append((left, right))
    return found


@slow("n+m")
def build_order(graph: nx.DiGraph) -> list[int]:
    """Order the vertices that no cycle reaches so that each follows its predecessors.

    Slow on an inward star, where many sources feed one sink.
    """
    queue = deque(vertex for vertex in graph if not graph.pred[vertex])
    done = {}
    while queue:
        vertex = queue.popleft()
        done[vertex] = None
        for target in graph.succ[vertex]:
            if all(source in done for source in graph.pred[target]):  # blame
                queue.append(target)
    return list(done)


@slow("(n+m) log n")
def lowest_ancestors(graph: nx.DiGraph) -> dict[int, int]:
    """Find the lowest vertex that reaches each vertex, itself included.

    Slow on a long directed cycle whose arcs run from high numbers to low.
    """
    lowest = {vertex: vertex for vertex in graph}
    arcs = list(graph.edges)
    while True:
        stale = [arc for arc in arcs if lowest[arc[0]] < lowest[arc[1]]]  # blame
        if not stale:
            return lowest
        for source, target in stale:
            lowest[target] = min(lowest[target], lowest[source])


@slow("n+m")
def mutual_arc_counts(graph: nx.DiGraph) -> dict[int, int]:
    """Count, for each vertex, the successors that point back at it.

    Slow on a star with arcs both ways between the hub and each leaf.
    """
    successors = nx.to_dict_of_lists(graph)
    counts = dict.fromkeys(graph, 0)
    for source, target in graph.edges:
        if source in successors[target]:  # blame
            counts[source] += 1
    return counts


@slow("n+m")
def feedback_exits(graph: nx.DiGraph) -> list[int]:
    """Count the arcs that leave each strong component of more than one vertex.

    Slow on a chain of many short directed cycles.
    """
    arcs = list(graph.edges)
    exits = []
    for part in nx.strongly_connected_components(graph):
        if len(part) > 1:
            exits.append(sum(tail in part and head not in part for tail, head in arcs))  # blame
    return exits


@slow("n+m")
def stage_numbers(graph: nx.DiGraph) -> dict[int, int]:
    """Give each vertex the length of the longest path to it over arcs that rise in number.

    Slow on a transitive tournament.
    """
    later = {vertex: [head for head in graph.succ[vertex] if head > vertex] for vertex in graph}
    stage = {}
    layer = set(graph)
    level = 0
    while layer:
        stage.update(dict.fromkeys(layer, level))
        layer = {head for vertex in layer for head in later[vertex]}  # blame
        level += 1
    return stage


@sound("(n+m) log n")
def cycle_closing_edges(graph: nx.Graph) -> list[tuple[int, int]]:
    """List the edges whose ends earlier edges have already joined."""
    parent = list(range(len(graph)))
    size = [1] * len(graph)

    def find(vertex: int) -> int:
        while parent[vertex] != vertex:
            parent[vertex] = parent[parent[vertex]]
            vertex = parent[vertex]
        return vertex

    closing = []
    for left, right in graph.edges:
        small, large = sorted((find(left), find(right)), key=size.__getitem__)
        if small == large:
            closing.append((left, right))
        else:
            parent[small] = large
            size[large] += size[small]
    return closing


@sound("(n+m) log n")
def largest_group_history(graph: nx.Graph) -> list[int]:
    """Give the size of the largest component after each edge is added."""
    group = {vertex: [vertex] for vertex in graph}
    largest = 1
    history = []
    for left, right in graph.edges:
        if group[left] is not group[right]:
            small, large = sorted((group[left], group[right]), key=len)
            large.extend(small)
            for vertex in small:
                group[vertex] = large
            largest = max(largest, len(large))
        history.append(largest)
    return history


@sound("n+m")
def complement_component_sizes(graph: nx.Graph) -> list[int]:
    """List the sizes of the components of the complement, without building it."""
    unseen = list(graph)
    sizes = []
    while unseen:
        members = [unseen.pop()]
        for vertex in members:
            around = set(graph[vertex])
            members.extend(other for other in unseen if other not in around)
            unseen = [other for other in unseen if other in around]
        sizes.append(len(members))
    return sizes


@sound("(n+m) log n")
def smallest_last_order(graph: nx.Graph) -> list[int]:
    """Order the vertices by repeatedly removing one of lowest degree."""
    degree = dict(graph.degree)
    heap = [(count, vertex) for vertex, count in degree.items()]
    heapq.heapify(heap)
    order = []
    while heap:
        count, vertex = heapq.heappop(heap)
        if degree.get(vertex) != count:
            continue
        del degree[vertex]
        order.append(vertex)
        for other in graph[vertex]:
            if other in degree:
                degree[other] -= 1
                heapq.heappush(heap, (degree[other], other))
    return order[::-1]


@sound("(n+m)^1.5")
def edge_supports(graph: nx.Graph) -> dict[tuple[int, int], int]:
    """Count the triangles on each edge."""
    neighbours = {vertex: set(graph[vertex]) for vertex in graph}
    support = {}
    for left, right in graph.edges:
        small, large = sorted((neighbours[left], neighbours[right]), key=len)
        support[left, right] = sum(other in large for other in small)
    return support


@sound("n+m")
def trail_cover(graph: nx.Graph) -> list[list[int]]:
    """Split the edges into trails, extending each until it is stuck."""
    pending = {vertex: list(graph[vertex]) for vertex in graph}
    used = set()
    trails = []
    for start in graph:
        while pending[start]:
            trail = [start]
            while pending[trail[-1]]:
                other = pending[trail[-1]].pop()
                if (other, trail[-1]) not in used:
                    used.add((trail[-1], other))
                    trail.append(other)
            if len(trail) > 1:
                trails.append(trail)
    return trails


@sound("n+m")
def cardinality_search_order(graph: nx.Graph) -> list[int]:
    """Visit next, each time, a vertex with the most visited neighbours."""
    weight = dict.fromkeys(graph, 0)
    buckets = [list(graph)]
    order = []
    while weight:
        while not buckets[-1]:
            buckets.pop()
        vertex = buckets[-1].pop()
        if weight.get(vertex) != len(buckets) - 1:
            continue
        del weight[vertex]
        order.append(vertex)
        for other in graph[vertex]:
            if other in weight:
                weight[other] += 1
                if weight[other] == len(buckets):
                    buckets.append([])
                buckets[weight[other]].append(other)
    return order


@sound("n+m")
def diameter_lower_bounds(graph: nx.Graph) -> list[int]:
    """Bound the diameter of each component from below with up to six sweeps."""
    bounds = []
    for component in nx.connected_components(graph):
        source = min(component)
        bound = 0
        for _ in range(6):
            distance = _distances(graph, source)
            source = max(distance, key=distance.get)
            if distance[source] <= bound:
                break
            bound = distance[source]
        bounds.append(bound)
    return bounds


@sound("n*(n+m)")
def harmonic_scores(graph: nx.Graph) -> dict[int, float]:
    """Add up the reciprocal distances from each vertex to the others."""
    return {
        vertex: sum(1 / length for length in _distances(graph, vertex).values() if length)
        for vertex in graph
    }


@sound("(n+m) log n")
def subtree_degree_variety(graph: nx.Graph) -> dict[int, int]:
    """Count the distinct degrees in each subtree of a breadth-first forest."""
    parent, _ = _breadth_first_forest(graph)
    degrees = {vertex: {degree} for vertex, degree in graph.degree}
    variety = {}
    for vertex in reversed(parent):
        own = degrees.pop(vertex)
        variety[vertex] = len(own)
        if parent[vertex] != vertex:
            small, large = sorted((own, degrees[parent[vertex]]), key=len)
            large.update(small)
            degrees[parent[vertex]] = large
    return variety


@sound("n+m")
def sorted_adjacency(graph: nx.Graph) -> list[list[int]]:
    """List the neighbours of each vertex in rising order."""
    rows = [[] for _ in graph]
    for vertex in range(len(graph)):
        for other in graph[vertex]:
            rows[other].append(vertex)
    return rows


@sound("n+m")
def clique_partition(graph: nx.Graph) -> list[list[int]]:
    """Split the vertices into cliques, growing each greedily from its first vertex."""
    placed = set()
    cliques = []
    for vertex in graph:
        if vertex in placed:
            continue
        clique = [vertex]
        candidates = [other for other in graph[vertex] if other not in placed]
        while candidates:
            member = candidates.pop()
            clique.append(member)
            candidates = [other for other in candidates if graph.has_edge(member, other)]
        placed.update(clique)
        cliques.append(clique)
    return cliques


@sound("n+m")
def rich_club_edges(graph: nx.Graph) -> list[int]:
    """Count, for each k below the highest degree, the edges whose ends have degree above k."""
    degree = dict(graph.degree)
    weakest = Counter(min(degree[left], degree[right]) for left, right in graph.edges)
    remaining = graph.number_of_edges()
    counts = []
    for level in range(max(degree.values(), default=0)):
        remaining -= weakest[level]
        counts.append(remaining)
    return counts


@sound("(n+m) log n")
def refined_colours(graph: nx.Graph) -> dict[int, int]:
    """Colour the vertices by up to five rounds of colour refinement."""
    colour = dict.fromkeys(graph, 0)
    count = 1
    for _ in range(5):
        names = {}
        refined = {}
        for vertex in graph:
            signature = (colour[vertex], *sorted(colour[other] for other in graph[vertex]))
            refined[vertex] = names.setdefault(signature, len(names))
        colour = refined
        if len(names) == count:
            break
        count = len(names)
    return colour


@sound("n+m")
def forest_bridges(graph: nx.Graph) -> list[tuple[int, int]]:
    """List the bridges, by marking the tree edges that lie on a cycle."""
    number = {}
    parent = {}
    for root in graph:
        stack = [(root, root)]
        while stack:
            vertex, above = stack.pop()
            if vertex not in number:
                number[vertex] = len(number)
                parent[vertex] = above
                stack.extend((other, vertex) for other in graph[vertex])
    covered = set()
    for vertex, position in number.items():
        for other in graph[vertex]:
            if number[other] > position and parent[other] != vertex:
                step = other
                while step != vertex and step not in covered:
                    covered.add(step)
                    step = parent[step]
    return [
        (above, vertex)
        for vertex, above in parent.items()
        if above != vertex and vertex not in covered
    ]


@sound("n+m")
def highest_descendants(graph: nx.DiGraph) -> dict[int, int]:
    """Find the highest vertex that each vertex reaches, itself included."""
    highest = {}
    for target in reversed(range(len(graph))):
        stack = [target]
        while stack:
            vertex = stack.pop()
            if vertex not in highest:
                highest[vertex] = target
                stack.extend(graph.pred[vertex])
    return highest


@sound("n+m")
def game_outcomes(graph: nx.DiGraph) -> dict[int, str]:
    """Solve the game in which players move a token along arcs and one who cannot move loses."""
    moves = dict(graph.out_degree)
    queue = deque(vertex for vertex in graph if moves[vertex] == 0)
    outcome = dict.fromkeys(queue, "loss")
    while queue:
        vertex = queue.popleft()
        for source in graph.pred[vertex]:
            if source in outcome:
                continue
            moves[source] -= 1
            if outcome[vertex] == "loss":
                outcome[source] = "win"
                queue.append(source)
            elif moves[source] == 0:
                outcome[source] = "loss"
                queue.append(source)
    return {vertex: outcome.get(vertex, "draw") for vertex in graph}


@sound("n+m")
def reversals_needed(graph: nx.DiGraph) -> dict[int, int]:
    """Count the fewest arcs to turn round to reach each vertex from the first of its component."""
    cost = {}
    for root in graph:
        queue = deque([(root, 0)])
        while queue:
            vertex, turns = queue.popleft()
            if vertex in cost:
                continue
            cost[vertex] = turns
            queue.extendleft((other, turns) for other in graph.succ[vertex])
            queue.extend((other, turns + 1) for other in graph.pred[vertex])
    return cost


@sound("n+m")
def lowest_successor_cycles(graph: nx.DiGraph) -> list[list[int]]:
    """List the cycles met by always following the arc to the lowest successor."""
    seen = set()
    cycles = []
    for start in graph:
        walk = []
        vertex = start
        while vertex is not None and vertex not in seen:
            seen.add(vertex)
            walk.append(vertex)
            vertex = min(graph.succ[vertex], default=None)
        if vertex in walk:
            cycles.append(walk[walk.index(vertex) :])
    return cycles


@sound("(n+m) log n")
def toll_distances(graph: nx.DiGraph) -> dict[int, int]:
    """Find the cheapest way from any source vertex, when entering a vertex costs its in-degree."""
    toll = dict(graph.in_degree)
    heap = [(0, vertex) for vertex in graph if toll[vertex] == 0]
    heapq.heapify(heap)
    distance = {}
    while heap:
        cost, vertex = heapq.heappop(heap)
        if vertex in distance:
            continue
        distance[vertex] = cost
        for other in graph.succ[vertex]:
            heapq.heappush(heap, (cost + toll[other], other))
    return distance

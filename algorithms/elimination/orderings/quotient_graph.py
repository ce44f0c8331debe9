"""A graph under elimination, in the room of the original, with a bound on each degree.

An eliminated vertex lives on as an *element*, whose list holds the variables of the clique that
it left. A *variable* lists its elements first, and then its remaining neighbours. Variables with
equal lists are merged, and weigh as much as they stand for. All lists lie in one pool. They
never need more room than the graph did, and some spare room keeps compacting rare.
Node n is "none".
"""

import math
from typing import Any

import numpy as np

from ...jit.compiler import Array, Records, inlined_kernel, kernel
from ...structures.graph import Graph

NODE = np.dtype(
    [
        ("start", np.uint32),  # where its list starts in the pool
        ("size", np.int32),  # the length of its list; 0 once it is absorbed
        ("elements", np.int32),  # how many of the list are elements
        ("weight", np.int32),  # 0 once it is merged or eliminated; negative in the new element
        ("degree", np.int32),  # a variable's bound; the weight of an element's variables
        ("outside", np.int32),  # of an element: the stamp, plus its weight outside the new element
        ("after", np.uint32),  # the next of its degree or hash; once merged, what it went into
        ("before", np.uint32),  # the previous of its degree; while twins are sought, its hash
    ]
)
FIRST_STAMP = 2  # `outside` is 0 for an absorbed element, and 1 for a live one with no stamp yet
_index: Any = np.uint32  # an unsigned index spares Numba's test for a negative one


def allocate(graph: Graph) -> tuple[Records, Array, int]:
    """Return the nodes, the pool, and the degree above which a vertex is dense.

    A dense vertex is put last and never updated.
    """
    pool = np.empty(min(2 * graph.m + graph.m // 2 + 2 * graph.n, 2**32 - 1), np.uint32)
    return np.empty(graph.n + 1, NODE), pool, max(16, int(10 * math.sqrt(graph.n)))


@kernel
def empty_lists(n: int) -> tuple[Array, Array]:
    """Make the arrays that hold the first variable of each degree, and of each hash."""
    hashes = 2
    while hashes < min(n, 1 << 12):  # small enough to stay in the cache
        hashes *= 2
    return np.full(n + 1, n, np.uint32), np.full(hashes, n, np.uint32)


@inlined_kernel
def eliminate(
    nodes: Records,
    pool: Array,
    by_degree: Array,
    by_hash: Array,
    pivot: Any,
    free: int,
    stamp: int,
    left: int,
    mass_elimination: bool,
) -> tuple[int, int, int, int]:
    """Turn the pivot into an element, which lists every variable whose degree has changed.

    `free` is where the unused part of the pool starts, and `left` counts the remaining vertices.
    With `mass_elimination`, variables that have no neighbour outside the element go with it.
    Returns the next `free` and `stamp`, how many vertices went, and the least of the new degrees.
    """
    _unlink(nodes, by_degree, pivot)
    if free + left > len(pool):  # the new element may list every remaining vertex
        free = _compact(nodes, pool, free)
    if stamp > 2**31 - 3 * len(nodes):  # it could overflow in this step
        stamp = _restart_stamps(nodes)
    weight = nodes[pivot].weight
    free = _form_element(nodes, pool, by_degree, pivot, free)
    stamp_after = _measure_overlaps(nodes, pool, pivot, stamp)
    weight += _update_variables(nodes, pool, by_hash, pivot, stamp, mass_elimination)
    stamp = _merge_twins(nodes, pool, by_hash, pivot, stamp_after)
    return free, stamp, weight, _relink(nodes, pool, by_degree, pivot, left - weight)


@kernel
def start(
    indptr: Array,
    indices: Array,
    nodes: Records,
    pool: Array,
    by_degree: Array,
    place: Array,
    dense: int,
) -> tuple[int, int]:
    """Set up the nodes.

    Returns where the pool's unused part starts, and the count of non-dense vertices.
    """
    n = len(indptr) - 1
    left = 0
    for arc in range(len(indices)):
        pool[arc] = indices[arc]
    for v in range(n):
        node = nodes[v]
        node.start = indptr[v]
        node.size = indptr[v + 1] - indptr[v]
        node.elements = 0
        node.outside = 1
        node.degree = node.size
        node.weight = node.size <= dense  # a dense vertex gets 0, and so counts as gone
        left += node.weight
    if left < n:
        _put_dense_last(indptr, indices, nodes, by_degree, place, left)
    for v in range(n):
        if nodes[v].weight:
            _link(nodes, by_degree, _index(v))
    return len(indices), left


@kernel
def _put_dense_last(
    indptr: Array, indices: Array, nodes: Records, by_degree: Array, place: Array, done: int
) -> None:
    """Place the dense vertices after the first `done`, by rising degree.

    The lists by degree sort them, and are left empty again.
    """
    n = len(place)
    for v in range(n - 1, -1, -1):
        if not nodes[v].weight:
            _link(nodes, by_degree, _index(v))
    for degree in range(n):
        hub = by_degree[degree]
        by_degree[degree] = n
        while hub != n:
            done += 1
            place[hub] = done
            nodes[hub].size = 0
            for arc in range(indptr[hub], indptr[hub + 1]):
                nodes[indices[arc]].degree -= 1
            hub = nodes[hub].after


@kernel
def _link(nodes: Records, by_degree: Array, v: Any) -> None:
    degree = _index(nodes[v].degree)
    first = by_degree[degree]
    nodes[v].after = first
    nodes[v].before = len(nodes) - 1
    nodes[first].before = v
    by_degree[degree] = v


@kernel
def _unlink(nodes: Records, by_degree: Array, v: Any) -> None:
    after = nodes[v].after
    before = nodes[v].before
    nodes[after].before = before
    if before == len(nodes) - 1:
        by_degree[_index(nodes[v].degree)] = after
    else:
        nodes[before].after = after


@kernel
def _form_element(nodes: Records, pool: Array, by_degree: Array, pivot: Any, free: int) -> int:
    """List the pivot's variables and those of its elements, which it absorbs. Returns `free`."""
    own = nodes[pivot]
    first = np.int64(own.start)
    elements = own.elements
    start = free if elements else first  # without elements, its own list has the room
    end = start
    own.weight = 0
    total = 0
    for source in range(elements + 1):  # each element's list, and last the pivot's own variables
        begin = first + elements
        stop = first + own.size
        if source < elements:
            element = nodes[pool[_index(first + source)]]
            begin = np.int64(element.start)
            stop = np.int64(element.start) + element.size
            element.size = 0
            element.outside = 0
        for at in range(begin, stop):
            v = pool[_index(at)]
            weight = nodes[v].weight
            if weight > 0:
                nodes[v].weight = -weight
                pool[_index(end)] = v
                end = end + 1
                total = total + weight
                _unlink(nodes, by_degree, v)
    own.start = start
    own.size = end - start
    own.degree = total
    return int(end) if elements else free


@kernel
def _measure_overlaps(nodes: Records, pool: Array, pivot: Any, stamp: int) -> int:
    """Set `outside` for each element that meets the new one. Returns a stamp above them all."""
    first = np.int64(nodes[pivot].start)
    heaviest = 0
    for at in range(first, first + nodes[pivot].size):
        variable = nodes[pool[_index(at)]]
        begin = np.int64(variable.start)
        weight = variable.weight  # it is negative here, so adding it subtracts
        for entry in range(begin, begin + variable.elements):
            element = nodes[pool[_index(entry)]]
            outside = element.outside
            whole = element.degree
            heaviest = max(heaviest, whole)
            fresh = stamp + whole + weight if outside != 0 else 0  # an absorbed one stays at 0
            element.outside = outside + weight if outside >= stamp else fresh
    return stamp + heaviest + 1


@kernel
def _update_variables(
    nodes: Records, pool: Array, by_hash: Array, pivot: Any, stamp: int, mass_elimination: bool
) -> int:
    """Prune each variable's list, and bound its degree outside the new element.

    Returns the weight of those that go with the pivot.
    """
    first = np.int64(nodes[pivot].start)
    weight_with_pivot = 0
    for at in range(first, first + nodes[pivot].size):
        v = pool[_index(at)]
        variable = nodes[v]
        begin = np.int64(variable.start)
        end = begin
        degree = 0
        digest = 0
        for entry in range(begin, begin + variable.elements):
            e = pool[_index(entry)]
            beyond = nodes[e].outside - stamp
            if beyond > 0:
                pool[_index(end)] = e
                end = end + 1
                degree = degree + beyond
                digest = digest + e
            else:  # it lies inside the new element, or was absorbed before
                nodes[e].size = 0
                nodes[e].outside = 0
        middle = end
        for entry in range(begin + variable.elements, begin + variable.size):
            w = pool[_index(entry)]
            weight = max(nodes[w].weight, 0)
            pool[_index(end)] = w  # it is kept only if `end` moves on, which avoids a branch
            end = end + (weight > 0)
            degree = degree + weight
            digest = digest + w * (weight > 0)  # likewise
        if end == begin and mass_elimination:
            weight_with_pivot -= variable.weight  # it is negative here, so this adds
            variable.weight = 0
            variable.size = 0
            variable.after = pivot
            continue
        # The pivot or one of its elements has left the list, which makes room to put it first.
        pool[_index(end)] = pool[_index(middle)]
        pool[_index(middle)] = pool[_index(begin)]
        pool[_index(begin)] = pivot
        variable.elements = middle - begin + 1
        variable.size = end - begin + 1
        variable.degree = min(variable.degree, degree)
        variable.before = digest & 0xFFFFFFFF
        bucket = _index(digest & (len(by_hash) - 1))
        variable.after = by_hash[bucket]
        by_hash[bucket] = v
    nodes[pivot].degree -= weight_with_pivot
    return weight_with_pivot


@kernel
def _merge_twins(nodes: Records, pool: Array, by_hash: Array, pivot: Any, stamp: int) -> int:
    """Merge the new element's variables that have equal lists. Returns the next free stamp."""
    none = len(nodes) - 1
    first = np.int64(nodes[pivot].start)
    for at in range(first, first + nodes[pivot].size):
        if nodes[pool[_index(at)]].weight == 0:
            continue
        bucket = _index(nodes[pool[_index(at)]].before & (len(by_hash) - 1))
        v = by_hash[bucket]
        by_hash[bucket] = none
        # Compare each variable of the bucket with those after it. v's list is marked with the
        # stamp, so w is its twin if all of w's list is marked. Both lists start with the pivot.
        while v != none and nodes[v].after != none:
            kept = nodes[v]
            previous = v
            w = nodes[v].after
            is_marked = False
            while w != none:
                other = nodes[w]
                following = nodes[w].after
                is_twin = other.before == kept.before and other.size == kept.size
                if is_twin and not is_marked:
                    for entry in range(np.int64(kept.start) + 1, np.int64(kept.start) + kept.size):
                        nodes[pool[_index(entry)]].outside = stamp
                    is_marked = True
                entry = np.int64(other.start) + 1
                while is_twin and entry < np.int64(other.start) + other.size:
                    is_twin = nodes[pool[_index(entry)]].outside == stamp
                    entry = entry + 1
                if is_twin:
                    kept.weight += other.weight
                    other.weight = 0
                    other.size = 0
                    other.after = v
                    nodes[previous].after = following
                else:
                    previous = w
                w = following
            v = kept.after
            stamp = stamp + is_marked
    return stamp


@kernel
def _relink(nodes: Records, pool: Array, by_degree: Array, pivot: Any, left: int) -> int:
    """Finish the degrees, and drop merged variables from the element. Returns the least degree."""
    own = nodes[pivot]
    least = left
    first = np.int64(own.start)
    end = first
    for at in range(first, first + own.size):
        v = pool[_index(at)]
        weight = -nodes[v].weight
        if weight > 0:
            # Its neighbours outside the element and inside, but no more than remain, less itself.
            degree = min(nodes[v].degree + own.degree, left) - weight
            nodes[v].weight = weight
            nodes[v].degree = degree
            pool[_index(end)] = v
            _link(nodes, by_degree, v)
            end = end + 1
            least = min(least, degree)
    own.size = end - first
    own.outside = end > first  # an empty element counts as absorbed
    return least


@kernel
def _compact(nodes: Records, pool: Array, free: int) -> int:
    """Move the live lists to the front of the pool, and return where its unused part starts.

    To find the lists in one pass, each one's first entry is swapped for n + 1 + its owner, which no
    vertex number can be.
    """
    n = len(nodes) - 1
    end = 0
    at = 0
    for v in range(n):
        if nodes[v].size:
            start = nodes[v].start
            nodes[v].start = pool[start]
            pool[start] = n + 1 + v
    while at < free:
        if pool[_index(at)] <= n:
            at += 1
            continue
        node = nodes[_index(pool[_index(at)] - n - 1)]
        pool[_index(at)] = node.start
        node.start = end
        for offset in range(node.size):
            pool[_index(end + offset)] = pool[_index(at + offset)]
        at = at + node.size
        end = end + node.size
    return end


@kernel
def _restart_stamps(nodes: Records) -> int:
    for v in range(len(nodes)):
        nodes[v].outside = nodes[v].outside != 0
    return FIRST_STAMP


@kernel
def final_order(nodes: Records, place: Array) -> Array:
    """Build the order, in which each pivot ends a run of all that was merged into it."""
    order = np.empty(len(place), np.int32)
    for v in range(len(place)):
        if place[v] > 0:
            order[_index(place[v] - 1)] = v
            nodes[v].degree = place[v] - 1  # the field now holds the run's first filled place
    for v in range(len(place)):
        if place[v] < 0:  # it was merged, and `after` leads towards its pivot
            pivot = nodes[v].after
            while place[pivot] < 0:
                pivot = nodes[pivot].after
            w = _index(v)  # shorten the way to the pivot for the next vertex
            while w != pivot:
                following = nodes[w].after
                nodes[w].after = pivot
                w = following
            nodes[pivot].degree -= 1
            order[_index(nodes[pivot].degree)] = v
    return order

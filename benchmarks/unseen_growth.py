"""Functions of known growth that were written after the judge's rules were fixed.

If a rule changes after these have been scored, move them to known_growth.py and write others.
Each gets a graph of the sparse family. The marked lines are those that outgrow the false bound.
"""

import collections
import heapq
import itertools
import math
import random

import numpy as np

CASES = {}  # by name: the true bound, and a usual bound that is false


def grows(true, false):
    def register(function):
        CASES[function.__name__] = (true, false)
        return function

    return register


@grows("n+m", "sqrt n")
def two_colouring(graph):
    side, queue, clashes = [None] * graph.n, collections.deque([0]), 0
    side[0] = False
    while queue:  # culprit
        v = queue.popleft()  # culprit
        for w in graph.neighbors(v).tolist():  # culprit
            if side[w] is None:  # culprit
                side[w] = not side[v]
                queue.append(w)
            clashes += side[w] == side[v]  # culprit
    return clashes


@grows("n", "sqrt n")
def shortest_window_with_a_sum(graph):
    weights = [v * v % 23 for v in range(graph.n)]  # culprit
    left, total, best = 0, 0, graph.n
    for right, weight in enumerate(weights):  # culprit
        total += weight  # culprit
        while total >= 100:  # culprit
            best, total, left = min(best, right - left), total - weights[left], left + 1  # culprit
    return best


@grows("n log n", "n")
def binary_trie(graph):
    root = {}
    for v in range(graph.n):
        node = root
        for bit in range(graph.n.bit_length()):  # culprit
            node = node.setdefault(v >> bit & 1, {})  # culprit
    return len(root)


@grows("n log n", "n")
def segment_tree_queries(graph):
    tree, total = [v % 5 for v in range(2 * graph.n + 1)], 0
    for v in range(graph.n):
        low, high = graph.n + v // 3, graph.n + v
        while low < high:  # culprit
            total += (low & 1) * tree[low] + (high & 1) * tree[high - 1]  # culprit
            low, high = (low + 1) // 2, high // 2  # culprit
    return total


@grows("n log n", "n")
def heapsort(graph):
    def sink(at, end):
        while (child := 2 * at + 1) < end:  # culprit
            child += child + 1 < end and keys[child + 1] > keys[child]  # culprit
            if keys[at] >= keys[child]:  # culprit
                return
            keys[at], keys[child], at = keys[child], keys[at], child  # culprit

    keys = random.Random(4).sample(range(graph.n), graph.n)
    for at in reversed(range(graph.n // 2)):
        sink(at, graph.n)
    for end in reversed(range(1, graph.n)):
        keys[0], keys[end] = keys[end], keys[0]
        sink(0, end)
    return keys[0]


@grows("n^1.5", "n log n")
def pentagonal_recurrence(graph):
    ways = [1] + [0] * graph.n
    for v in range(1, graph.n + 1):
        k = 1
        while (pentagon := k * (3 * k - 1) // 2) <= v:  # culprit
            ways[v] = (ways[v] + ways[v - pentagon]) % 10007  # culprit
            k += 1  # culprit
    return ways[-1]


@grows("n^2", "n^1.5")
def longest_rising_subsequence(graph):
    keys, longest = [v * 613 % 1009 for v in range(graph.n // 2)], []
    for key in keys:
        best = 0
        for earlier, length in zip(keys, longest, strict=False):  # culprit
            if earlier < key and length > best:  # culprit
                best = length
        longest.append(best + 1)
    return max(longest)


@grows("n(n+m)", "n^1.5")
def bellman_ford_rounds(graph):
    edges, distance = graph.edges().tolist(), [0.0] + [math.inf] * graph.n
    for _ in range(graph.n // 16):
        for u, v in edges:  # culprit
            if distance[u] + 1 < distance[v]:  # culprit
                distance[v] = distance[u] + 1
    return distance[1]


@grows("n^2", "n log n")
def hash_table_that_never_grows(graph):
    buckets = [[] for _ in range(509)]
    for v in range(graph.n):
        bucket = buckets[v * 31 % 509]
        for key in bucket:  # culprit
            if key == v:  # culprit
                break
        bucket.append(v)
    return len(buckets[0])


@grows("n^3", "n^2 log n")
def elimination_modulo_a_prime(graph):
    size = graph.n // 4
    rows = [[(i * j + i + 1) % 101 for j in range(size)] for i in range(size)]
    for k, pivot in enumerate(rows):
        for row in rows[k + 1 :]:
            factor = row[k] + 1
            for j in range(k, size):  # culprit
                row[j] = (row[j] - factor * pivot[j]) % 101  # culprit
    return rows[-1][-1]


@grows("n", "sqrt n")
def native_running_totals(graph):
    return max(itertools.accumulate(range(3 * graph.n)))  # culprit


@grows("n+m", "sqrt n")
def native_count_of_endpoints(graph):
    return len(collections.Counter(graph.indices.tolist()))  # culprit


@grows("n", "log n")
def native_recoding(graph):
    return len(("süß " * 5 * graph.n).encode("utf-16").decode("utf-16").swapcase())  # culprit


@grows("n log n", "n")
def native_heap_replacements(graph):
    heap, draw = [0.0] * graph.n, random.Random(9).random
    for _ in range(2 * graph.n):
        heapq.heapreplace(heap, heap[0] + draw())  # culprit
    return heap[0]


@grows("n log n", "n")
def native_interpolation(graph):
    knots = np.linspace(0, 1, graph.n)
    queries = np.random.default_rng(11).random(graph.n)
    return np.interp(queries, knots, knots)[0]  # culprit


@grows("n^2", "n log n")
def native_middle_of_a_deque(graph):
    window, total = collections.deque(), 0
    for v in range(graph.n):
        window.append(v)
        total += window[v // 2]  # culprit
    return total


@grows("n^2", "n")
def native_rolled_array(graph):
    state = np.arange(graph.n, dtype=np.int32)
    for _ in range(graph.n):
        state = np.roll(state, 1)  # culprit
    return state[0]


@grows("n^2", "n^1.5")
def native_long_division(graph):
    divisor = (1 << 30 * graph.n) - 12345
    return ((1 << 60 * graph.n) // divisor).bit_length()  # culprit


@grows("n^2", "n log n")
def native_snapshots_of_a_dict(graph):
    state, snapshot = {}, {}
    for v in range(graph.n):
        state[v] = v % 3
        if v % 16 == 0:
            snapshot = state.copy()  # culprit
    return len(snapshot)


@grows("n^3", "n^2")
def native_contraction(graph):
    table = np.ones((graph.n // 2, graph.n // 2), np.float32)
    return np.einsum("ij,jk->ik", table, table)[0, 0]  # culprit

"""Functions of known growth, on which the judge's rules were chosen.

Each gets a graph of the sparse family.
"""

import bisect
import heapq
import math

import numpy as np

CASES = {}  # by name: the true bound, and the nearest usual bound that is false


def grows(true, false):
    def register(function):
        CASES[function.__name__] = (true, false)
        return function

    return register


def _keys(graph):
    return np.random.default_rng(0).permutation(graph.n).tolist()


@grows("n", "sqrt n")
def linear_loop(graph):
    total = 0
    for v in range(graph.n):
        total += v * v
    return total


@grows("n", "sqrt n")
def linear_search(graph):
    seen, queue = {0}, [0]
    for v in queue:
        for w in graph.neighbors(v).tolist():
            if w not in seen:
                seen.add(w)
                queue.append(w)
    return len(queue)


@grows("n", "sqrt n")
def linear_after_a_large_fixed_loop(graph):
    total = 0
    for step in range(30_000):
        total += step
    for v in range(graph.n):
        total ^= v
    return total


@grows("n", "sqrt n")
def linear_after_a_large_fixed_sort(graph):
    total = int(np.sort(np.random.default_rng(0).random(300_000))[0])
    for v in range(graph.n):
        total += v
    return total


@grows("n", "sqrt n")
def linear_with_misses_in_a_dict(graph):
    keys = _keys(graph)
    table = {key * 7919: [key] for key in keys}
    total = 0
    for key in keys:
        total += table[keys[key] * 7919][0]
    return total


@grows("n", "sqrt n")
def linear_with_misses_in_a_chain(graph):
    following, v = _keys(graph), 0
    for step in range(2 * graph.n):
        v = following[(v + step) % graph.n]
    return v


@grows("n", "1")
def linear_with_misses_in_numpy(graph):
    wide = np.ones((graph.n, 16))
    return int(wide[graph.indices, 0].sum())


@grows("n", "sqrt n")
def linear_by_amortising(graph):
    stack = []
    for key in _keys(graph):
        while stack and stack[-1] < key:
            stack.pop()
        stack.append(key)
    return len(stack)


@grows("n log n", "n")
def merge_sort(graph):
    runs = [[key] for key in _keys(graph)]
    while len(runs) > 1:
        runs = [list(heapq.merge(*runs[at : at + 2])) for at in range(0, len(runs), 2)]
    return runs[0][0]


@grows("n log n", "n")
def binary_searches(graph):
    total = 0
    for key in range(graph.n):
        low, high = 0, graph.n
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if middle <= key else (low, middle)
        total += low
    return total


@grows("n log n", "n")
def harmonic_sieve(graph):
    divisors = [0] * graph.n
    for step in range(1, graph.n):
        for multiple in range(step, graph.n, step):
            divisors[multiple] += 1
    return max(divisors)


@grows("n^1.5", "n log n")
def blocks_of_root_n(graph):
    total = 0
    for v in range(graph.n):
        for step in range(math.isqrt(v)):
            total += step
    return total


@grows("n^1.5", "n")
def root_n_with_a_small_coefficient(graph):
    total = 0
    for v in range(graph.n):
        total += v
        for step in range(math.isqrt(v) // 20):
            total += step
    return total


@grows("n^2", "n^1.5")
def all_pairs(graph):
    total = 0
    for u in range(graph.n):
        for v in range(u):
            total += u ^ v
    return total


@grows("n^2", "n")
def quadratic_with_a_small_coefficient(graph):
    total = 0
    for u in range(graph.n):
        total += u
        for v in range(u // 2000):
            total += v
    return total


@grows("n^2", "n")
def quadratic_behind_a_fixed_cost(graph):
    total = 0
    for step in range(30_000):
        total += step
    for u in range(graph.n):
        for v in range(u // 100):
            total += v
    return total


@grows("n^2", "n")
def quadratic_hidden_in_a_list(graph):
    seen = []
    for key in _keys(graph):
        if key not in seen:
            seen.append(key)
    return len(seen)


@grows("n^2", "n")
def quadratic_hidden_in_inserts(graph):
    ordered = []
    for key in range(graph.n, 0, -1):
        bisect.insort(ordered, key)
    return len(ordered)


@grows("n^2", "n")
def quadratic_hidden_in_zeros(graph):
    total = 0
    for v in range(graph.n):
        marks = np.zeros(graph.n, np.int32)
        marks[v] = 1
        total += int(marks[v])
    return total


@grows("n^2", "n log n")
def quadratic_hidden_in_argmax(graph):
    weights = np.diff(graph.indptr).astype(float)
    for _ in range(graph.n):
        weights[weights.argmax()] = -1
    return int(weights.sum())


@grows("n^2", "n")
def quadratic_with_misses_in_numpy(graph):
    table = np.ones((graph.n, graph.n))
    return int((table + table.T).sum())


@grows("n^3", "n^2")
def all_triples(graph):
    total = 0
    for u in range(graph.n):
        for v in range(u):
            for w in range(v):
                total += w
    return total


@grows("n^3", "n^2")
def cubic_hidden_in_numpy(graph):
    distance = np.ones((graph.n, graph.n))
    for via in range(graph.n):
        np.minimum(distance, distance[:, via, None] + distance[via], out=distance)
    return int(distance.sum())

"""Functions of known growth, on which the judge's rules were chosen.

Each gets a graph of the sparse family.
"""

import array
import base64
import bisect
import collections
import decimal
import functools
import heapq
import itertools
import json
import math
import random
import re
import zlib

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


@grows("n+m", "sqrt n")
def greedy_colouring(graph):
    colours = {}
    for v in range(graph.n):  # culprit
        taken = {colours.get(w) for w in graph.neighbors(v).tolist()}  # culprit
        colours[v] = next(c for c in itertools.count() if c not in taken)  # culprit
    return max(colours.values())


@grows("n", "log n")
def sliding_maximum(graph):
    window, best = collections.deque(), 0
    for at in range(graph.n):  # culprit
        value = at * 7919 % 1013  # culprit
        while window and (window[-1][0] <= value or window[0][1] < at - 20):  # culprit
            window.pop() if window[-1][0] <= value else window.popleft()  # culprit
        window.append((value, at))  # culprit
        best += window[0][0]  # culprit
    return best


@grows("n log n", "n")
def fenwick_updates(graph):
    tree = [0] * (graph.n + 1)
    for start in range(1, graph.n + 1):
        at = start
        while at <= graph.n:  # culprit
            tree[at] += 1  # culprit
            at += at & -at  # culprit
    return tree[-1]


@grows("n log n", "n+m")
def doubling_table(graph):
    level, width = [v * 31 % 97 for v in range(graph.n)], 1
    while width < graph.n:
        level = [min(level[v], level[(v + width) % graph.n]) for v in range(graph.n)]  # culprit
        width *= 2
    return level[0]


@grows("n log n", "n")
def quicksort(graph):
    waiting, done = [np.random.default_rng(5).permutation(graph.n).tolist()], 0
    while waiting:
        pivot, *rest = waiting.pop()
        low, high = [], []
        for value in rest:  # culprit
            (low if value < pivot else high).append(value)  # culprit
        waiting += [part for part in (low, high) if part]
        done += 1
    return done


@grows("n^1.5", "n log n")
def trial_division(graph):
    divisors = 0
    for number in range(2, graph.n):
        for candidate in range(1, math.isqrt(number) + 1):  # culprit
            divisors += number % candidate == 0  # culprit
    return divisors


@grows("n^2", "n log n")
def insertion_sort(graph):
    values = np.random.default_rng(6).permutation(graph.n).tolist()
    for end in range(1, graph.n):
        at = end
        while at and values[at - 1] > values[at]:  # culprit
            values[at - 1], values[at] = values[at], values[at - 1]  # culprit
            at -= 1  # culprit
    return values[0]


@grows("n^2", "n+m")
def an_occasional_full_scan(graph):
    degrees, heaviest = [], 0
    for v in range(graph.n):
        degrees.append(len(graph.neighbors(v)))
        if v % 300 == 299:
            for degree in degrees:  # culprit
                heaviest += degree > 9  # culprit
    return heaviest


@grows("n(n+m)", "n^1.5")
def searches_from_many_sources(graph):
    rows, reached = [graph.neighbors(v).tolist() for v in range(graph.n)], 0
    for source in range(0, graph.n, 16):
        seen, queue = {source}, [source]
        for v in queue:  # culprit
            for w in rows[v]:  # culprit
                if w not in seen:  # culprit
                    seen.add(w)  # culprit
                    queue.append(w)  # culprit
        reached += len(queue)
    return reached


@grows("n^3", "n^2 log n")
def interval_dynamic_program(graph):
    size = graph.n // 2
    cost = [[0] * (size + 1) for _ in range(size + 1)]
    for i in reversed(range(size)):
        for j in range(i + 2, size + 1):
            cost[i][j] = j - i + min(cost[i][k] + cost[k][j] for k in range(i + 1, j))  # culprit
    return cost[0][size]


@grows("n+m", "sqrt n")
def native_degree_histogram(graph):
    return int(np.bincount(np.bincount(graph.indices)).argmax())  # culprit


@grows("n", "log n")
def native_json_round_trip(graph):
    return len(json.loads(json.dumps([{"kind": "vertex", "weight": 0.5}] * graph.n)))  # culprit


@grows("n", "sqrt n")
def native_checksum(graph):
    return zlib.crc32(b"0123456789abcdef" * 8 * graph.n)  # culprit


@grows("n log n", "n")
def native_stable_argsort(graph):
    keys = np.random.default_rng(7).random(graph.n)
    return int(np.argsort(keys, kind="stable")[0])  # culprit


@grows("n log n", "n")
def native_heap(graph):
    heap = np.random.default_rng(8).random(graph.n).tolist()
    heapq.heapify(heap)
    while heap:
        heapq.heappop(heap)  # culprit
    return 0


@grows("n^2", "n")
def native_tuple_concatenation(graph):
    path = ()
    for v in range(graph.n):
        path = (*path, v)  # culprit
    return len(path)


@grows("n^2", "n log n")
def native_append_to_an_array(graph):
    found = np.empty(0)
    for v in range(graph.n):
        found = np.append(found, v)  # culprit
    return len(found)


@grows("n^2", "n+m")
def native_backtracking_pattern(graph):
    text = "a" * graph.n
    return re.search("a*[bc]", text) is None  # culprit


@grows("n^2", "n")
def native_set_union(graph):
    known = set()
    for v in range(0, graph.n, 4):
        known = known | {v}  # culprit
    return len(known)


@grows("n^3", "n^2")
def native_integer_matrix_product(graph):
    matrix = np.ones((graph.n, graph.n), np.int32)
    return int((matrix @ matrix)[0, 0])  # culprit


@grows("n+m", "sqrt n")
def union_find(graph):
    parent = list(range(graph.n))
    for edge in graph.edges().tolist():  # culprit
        roots = []  # culprit
        for v in edge:  # culprit
            while parent[v] != v:  # culprit
                parent[v] = v = parent[parent[v]]  # culprit
            roots.append(v)  # culprit
        parent[max(roots)] = min(roots)  # culprit
    return parent[-1]


@grows("n", "sqrt n")
def prefix_function(graph):
    text, border = [v % 7 == 0 for v in range(graph.n)], [0] * graph.n  # culprit
    for at in range(1, graph.n):  # culprit
        length = border[at - 1]  # culprit
        while length and text[at] != text[length]:  # culprit
            length = border[length - 1]  # culprit
        border[at] = length + (text[at] == text[length])  # culprit
    return border[-1]


@grows("n log n", "n")
def digit_sums(graph):
    total = 0
    for v in range(graph.n):
        while v:  # culprit
            total += v % 3  # culprit
            v //= 3  # culprit
    return total


@grows("n log n", "n")
def modular_powers(graph):
    total = 0
    for exponent in range(graph.n):
        base, power = 3, 1
        while exponent:  # culprit
            power = power * base % 251 if exponent & 1 else power  # culprit
            base, exponent = base * base % 251, exponent >> 1  # culprit
        total += power
    return total


@grows("n log n", "n")
def radix_sort_by_bits(graph):
    keys = [v * 7919 % graph.n for v in range(graph.n)]
    for bit in range(graph.n.bit_length()):
        halves = [], []
        for key in keys:  # culprit
            halves[key >> bit & 1].append(key)  # culprit
        keys = halves[0] + halves[1]
    return keys[0]


@grows("n^1.5", "n log n")
def sums_of_squares(graph):
    fewest = list(range(graph.n))
    for v in range(1, graph.n):
        for root in range(1, math.isqrt(v) + 1):  # culprit
            fewest[v] = min(fewest[v], fewest[v - root * root] + 1)  # culprit
    return fewest[-1]


@grows("n^2", "n^1.5")
def edit_distance(graph):
    row = list(range(graph.n // 4 + 1))
    for i in range(1, len(row)):
        above, row = row, [i]
        for j in range(1, len(above)):  # culprit
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (i % 5 != j % 3)))  # culprit
    return row[-1]


@grows("n^2", "n")
def a_cache_that_is_rebuilt_now_and_then(graph):
    values, doubled = [], []
    for v in range(graph.n):
        values.append(v)
        if v % 300 == 0:
            doubled = [2 * value for value in values]  # culprit
    return len(doubled)


@grows("n^2", "n log n")
def prim_without_a_heap(graph):
    cost, total = {v: v * 31 % 101 for v in range(graph.n)}, 0
    while cost:
        nearest = min(cost, key=lambda v: cost[v])  # culprit
        total += cost.pop(nearest)
    return total


@grows("n^3", "n^2")
def transitive_closure(graph):
    size = graph.n // 8 + 2
    reach = [[(i + j) % 5 == 0 for j in range(size)] for i in range(size)]
    for k in range(size):
        for row in reach:
            for j in range(size):  # culprit
                row[j] = row[j] or (row[k] and reach[k][j])  # culprit
    return reach[0][-1]


@grows("n", "sqrt n")
def native_base64(graph):
    return len(base64.b64decode(base64.b64encode(bytes(64 * graph.n))))  # culprit


@grows("n", "sqrt n")
def native_running_maximum(graph):
    return np.maximum.accumulate(np.sin(np.arange(20 * graph.n) % 100))[-1]  # culprit


@grows("n", "log n")
def native_split_and_join(graph):
    return len("-".join(("ab cd " * graph.n).upper().split()))  # culprit


@grows("n log n", "n")
def native_sorted_floats(graph):
    values = np.random.default_rng(2).random(graph.n).tolist()
    return sorted(values)[0]  # culprit


@grows("n log n", "n")
def native_lexsort(graph):
    keys = np.random.default_rng(3).random((2, graph.n))
    return np.lexsort(keys)[0]  # culprit


@grows("n^2", "n log n")
def native_insort(graph):
    ordered = array.array("d")
    for v in range(graph.n):
        bisect.insort(ordered, -v)  # culprit
    return len(ordered)


@grows("n^2", "n")
def native_sum_of_lists(graph):
    return len(functools.reduce(list.__add__, [[v] for v in range(graph.n)]))  # culprit


@grows("n^2", "n log n")
def native_count_in_a_string(graph):
    text, total = "abc" * graph.n, 0
    for at in range(0, graph.n, 4):
        total += text.count("ca", at)  # culprit
    return total


@grows("n^2", "n^1.5")
def native_convolution(graph):
    signal = np.arange(graph.n) % 17
    return np.convolve(signal, signal)[-1]  # culprit


@grows("n^2", "n")
def native_long_decimals(graph):
    with decimal.localcontext(prec=10 * graph.n):
        product = decimal.Decimal(1)
        for _ in range(graph.n):
            product *= 987654321  # culprit
    return product.adjusted()


@grows("n", "sqrt n")
def linear_sieve(graph):
    least, primes = [0] * (graph.n + 1), []
    for number in range(2, graph.n + 1):  # culprit
        if not least[number]:  # culprit
            least[number] = number
            primes.append(number)
        for prime in primes:  # culprit
            if prime > least[number] or prime * number > graph.n:  # culprit
                break  # culprit
            least[prime * number] = prime  # culprit
    return len(primes)


@grows("n log n", "n")
def merge_sort_with_a_cutoff(graph):
    def ordered(keys):
        if len(keys) <= 32:
            return sorted(keys)
        left, right = ordered(keys[: len(keys) // 2]), ordered(keys[len(keys) // 2 :])
        merged = []
        while left and right:  # culprit
            merged.append(left.pop() if left[-1] > right[-1] else right.pop())  # culprit
        return left + right + merged[::-1]

    return ordered(_keys(graph))[0]


@grows("n log(n)^2", "n log n")
def bitonic_passes(graph):
    keys, width = _keys(graph), 1
    while width < graph.n:
        gap = width
        while gap:
            for at in range(0, graph.n - gap, 2):  # culprit
                if keys[at] > keys[at + gap]:  # culprit
                    keys[at], keys[at + gap] = keys[at + gap], keys[at]  # culprit
            gap //= 2
        width *= 2
    return keys[0]


@grows("n", "sqrt n")
def quickselect(graph):
    keys, rank = _keys(graph), graph.n // 2
    while len(keys) > 1:
        pivot = keys[0]
        low = [key for key in keys if key < pivot]  # culprit
        if rank < len(low):
            keys = low
        elif rank == len(low):
            return pivot
        else:
            keys, rank = [key for key in keys if key > pivot], rank - len(low) - 1  # culprit
    return keys[0]


@grows("n^2", "n^1.5")
def knapsack(graph):
    best = [0] * graph.n
    for item in range(1, graph.n // 4):
        for room in range(graph.n - 1, item - 1, -1):  # culprit
            best[room] = max(best[room], best[room - item] + item * item % 1000)  # culprit
    return best[-1]


@grows("n log n", "n")
def native_looped_searchsorted(graph):
    ordered, total = np.arange(graph.n), 0
    for key in range(graph.n):
        total += np.searchsorted(ordered, key)  # culprit
    return total


@grows("n log n", "n")
def native_looped_bisect(graph):
    ordered, total = list(range(graph.n)), 0
    for key in _keys(graph):
        total += bisect.bisect(ordered, key)  # culprit
    return total


@grows("n log n", "n")
def native_numpy_sort(graph):
    values = np.random.default_rng(1).random(graph.n)
    return np.sort(values)[0]  # culprit


@grows("n^2", "n log n")
def native_delete_from_an_array(graph):
    left = np.arange(graph.n)
    while len(left):
        left = np.delete(left, 0)  # culprit
    return 0


@grows("n^2", "n log n")
def native_mask_for_each_vertex(graph):
    labels, total = np.arange(graph.n, dtype=np.int16), 0
    for v in range(graph.n):
        total += int(np.count_nonzero(labels == v % 100))  # culprit
    return total


@grows("n^2", "n")
def native_fibonacci(graph):
    a, b = 0, 1
    for _ in range(graph.n):
        a, b = b, a + b  # culprit
    return a % 10


@grows("n^2", "n log n")
def native_bitset(graph):
    seen = 0
    for v in range(graph.n):
        seen |= 1 << v  # culprit
    return seen.bit_length()


@grows("n^3", "n^2")
def native_solve(graph):
    matrix = np.random.default_rng(1).random((graph.n, graph.n))
    return np.linalg.solve(matrix, np.ones(graph.n))[0]  # culprit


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

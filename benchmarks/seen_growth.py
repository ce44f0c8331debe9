"""Functions that were scored once and then changed a rule, so that they no longer count."""

import collections
import difflib
import fractions
import heapq
import itertools
import random
import re
import struct

import numpy as np
from growth_cases import collecting_into

CASES = {}
grows = collecting_into(CASES)


def size(n):
    return n


def shuffled(n):
    return random.sample(range(n), n)


def text_and_pattern(n, k):
    return "a" * (n + k), "a" * (k - 1) + "b"


def values_and_queries(n, k):
    return [random.random() for _ in range(n)], [random.random() for _ in range(k)]


def rows_of(graph):
    starts, heads = graph.indptr.tolist(), graph.indices.tolist()  # culprit
    return [heads[starts[v] : starts[v + 1]] for v in range(graph.n)]  # culprit


@grows("n+m", "n")
def peel_by_degree(graph):
    rows = rows_of(graph)  # culprit
    degrees = [len(row) for row in rows]
    queue = [v for v in range(graph.n) if degrees[v] < 4]
    for v in queue:
        for w in rows[v]:  # culprit
            degrees[w] -= 1  # culprit
            if degrees[w] == 3:  # culprit
                queue.append(w)
    total = 0
    for row in rows:
        for w in row:  # culprit
            total += degrees[w] > 3  # culprit
    return total


@grows("n+m", "sqrt n")
def depth_first_times(graph):
    rows, entered, stack = rows_of(graph), {}, [0]  # culprit
    while stack:  # culprit
        v = stack.pop()  # culprit
        if v not in entered:  # culprit
            entered[v] = len(entered)  # culprit
            stack.extend(rows[v])  # culprit
    return len(entered)


@grows("n*m", "n+m")
def paths_of_two_edges(graph):
    rows, count = rows_of(graph), 0
    for row in rows:
        for u in row:
            for w in row:  # culprit
                count += u < w  # culprit
    return count


@grows("n log n", "n")
def ancestor_table(graph):
    parents, reach = [v // 2 for v in range(graph.n)], 1
    while reach < graph.n:
        parents = [parents[parent] for parent in parents]  # culprit
        reach += reach
    return parents[-1]


@grows("n^2", "n log n")
def selection_by_scanning(graph):
    left, order = set(range(graph.n)), []
    while left:
        best = None
        for v in left:  # culprit
            if best is None or v % 11 < best % 11:  # culprit
                best = v
        left.remove(best)
        order.append(best)
    return order[0]


@grows("n^2", "n+m")
def reversed_by_prepending(graph):
    order = []
    for v in range(graph.n):
        order = [v, *order]  # culprit
    return order[0]


@grows("n", "log n")
def run_lengths(graph):
    runs, previous = [], None
    for v in range(graph.n):  # culprit
        symbol = v // 5 % 3  # culprit
        if symbol == previous:  # culprit
            runs[-1] += 1  # culprit
        else:
            runs.append(1)
        previous = symbol  # culprit
    return len(runs)


@grows("n^1.5", "n log n", size)
def block_updates(n):
    width = max(round(n**0.5), 1)
    blocks = [0] * (n // width + 1)
    for v in range(n):
        for block in range(v // width):  # culprit
            blocks[block] += 1  # culprit
    return blocks[0]


@grows("n^3", "n^2 log n", size)
def min_plus_product(n):
    side = range(n // 6 + 1)
    table = [[(i + 3 * j) % 7 for j in side] for i in side]
    return [[min(table[i][k] + table[k][j] for k in side) for j in side] for i in side]  # culprit


@grows("log n", "1", size)
def halvings(n):
    steps = 0
    for _ in range(20):
        left = n
        while left > 1:  # culprit
            left, steps = left // 2, steps + 1  # culprit
    return steps


@grows("n log n", "n", shuffled)
def search_tree_of_random_keys(keys):
    root = [keys[0], None, None]
    for key in keys[1:]:
        node = root
        while (child := node[1 + (key > node[0])]) is not None:  # culprit
            node = child  # culprit
        node[1 + (key > node[0])] = [key, None, None]
    return root[0]


@grows("n log n", "n", size)
def coupon_collector(n):
    seen, missing = [False] * n, n
    while missing:  # culprit
        coupon = int(random.random() * n)  # culprit
        if not seen[coupon]:  # culprit
            seen[coupon], missing = True, missing - 1
    return n


@grows("n", "sqrt n", size)
def reservoir(n):
    kept = []
    for item in range(n):  # culprit
        if len(kept) < 8:  # culprit
            kept.append(item)
        elif random.random() * item < 8:  # culprit
            kept[int(random.random() * 8)] = item
    return len(kept)


@grows("n^2", "n^1.5", shuffled)
def gnome_sort(keys):
    keys, at = list(keys), 0
    while at < len(keys):  # culprit
        if at and keys[at - 1] > keys[at]:  # culprit
            keys[at - 1], keys[at] = keys[at], keys[at - 1]  # culprit
            at -= 1  # culprit
        else:
            at += 1  # culprit
    return keys[0]


@grows("n*k", "n+k", text_and_pattern)
def naive_matching(text, pattern):
    for start in range(len(text) - len(pattern)):
        for offset, letter in enumerate(pattern):  # culprit
            if text[start + offset] != letter:  # culprit
                break
    return -1


@grows("n+k", "n + sqrt k", text_and_pattern)
def letter_counts(text, pattern):
    counts = {}
    for letter in text + pattern:  # culprit
        counts[letter] = counts.get(letter, 0) + 1  # culprit
    return len(counts)


@grows("n + k^2", "n*k", values_and_queries)
def closest_queries(values, queries):
    best = max(values)
    for at, query in enumerate(queries):
        for other in queries[:at]:  # culprit
            best = min(best, abs(query - other))  # culprit
    return best


@grows("n^2", "n log n", size, library="difflib.py")
def similarity_of_repeats(n):
    return difflib.SequenceMatcher(None, "ab" * (n // 2), "ab" * (n // 2), autojunk=False).ratio()


@grows(None, "n^3", size)
def subsets_with_a_sum(n):
    def count(item, room):  # culprit
        if item == n // 2:  # culprit
            return room % 7 == 0  # culprit
        return count(item + 1, room) + count(item + 1, room + item)  # culprit

    return count(0, 0)


@grows("n", "sqrt n", size, library="fractions.py")
def bounded_fractions(n):
    total = fractions.Fraction(0)
    for v in range(n):
        total = (total + fractions.Fraction(v % 4, 12)) % 3
    return total.numerator


@grows(None, "n^2", size)
def native_nested_repeats(n):
    return re.fullmatch("(a|aa)+b", "a" * n) is None  # culprit


@grows("n+m", "n")
def native_edge_checksum(graph):
    return int((graph.indices.astype(np.int64) * 31 % 17).sum())  # culprit


@grows("n", "log n", size)
def native_packed_floats(n):
    return len(struct.unpack(f"{n}d", struct.pack(f"{n}d", *[0.5] * n)))  # culprit


@grows("n log n", "n", shuffled)
def native_sorted_names(keys):
    return sorted([f"{key:08}" for key in keys])[0]  # culprit


@grows("n log n", "n", size)
def native_fourier(n):
    return abs(np.fft.fft(np.ones(1 << (n - 1).bit_length()))[0])  # culprit


@grows("n^2", "n log n")
def native_removal_from_a_list(graph):
    waiting = list(range(graph.n))
    for v in reversed(range(graph.n)):
        waiting.remove(v)  # culprit
    return len(waiting)


@grows("n^2", "n", size)
def native_shrinking_buffer(n):
    buffer = bytes(40 * n)
    while buffer:
        buffer = buffer[40:]  # culprit
    return len(buffer)


@grows("n*k", "n+k", values_and_queries)
def native_all_distances(values, queries):
    return np.abs(np.subtract.outer(np.array(values), np.array(queries))).min()  # culprit


@grows("n + k log k", "n+k", values_and_queries)
def native_heap_of_queries(values, queries):
    heap = list(queries)
    heapq.heapify(heap)
    while heap:
        heapq.heappop(heap)  # culprit
    return max(values)


@grows("n^2", "n^1.5", size)
def native_all_pairs_drained(n):
    collections.deque(itertools.combinations(range(n), 2), maxlen=0)  # culprit
    return n

"""Functions of known growth that were written after the judge's rules were fixed.

If a rule changes after these have been scored, move them to seen_growth.py and write others.
"""

import collections
import csv
import heapq
import io
import itertools
import marshal
import math
import random
import textwrap

import numpy as np
from growth_cases import collecting_into

CASES = {}
grows = collecting_into(CASES)


def size(n):
    return n


def random_bytes(n):
    return random.randbytes(n)


def random_points(n):
    return [(random.random(), random.random()) for _ in range(n)]


def grid_of_digits(n, k):
    return [[random.randrange(10) for _ in range(k)] for _ in range(n)]


def series_and_weights(n, k):
    return [random.random() for _ in range(n + k)], [1 / k] * k


def two_ranges(n, k):
    return range(n), range(k)


@grows("n+m", "n")
def cut_size(graph):
    crossing = 0
    for u, v in graph.edges().tolist():  # culprit
        crossing += (u ^ v) & 1  # culprit
    return crossing


@grows("n+m", "sqrt n")
def layers_from_a_root(graph):
    starts, heads = graph.indptr.tolist(), graph.indices.tolist()  # culprit
    is_seen, layer, depth = [True] + [False] * graph.n, [0], 0
    while layer:  # culprit
        following = []
        for v in layer:  # culprit
            for w in heads[starts[v] : starts[v + 1]]:  # culprit
                if not is_seen[w]:  # culprit
                    is_seen[w] = True
                    following.append(w)
        layer, depth = following, depth + 1
    return depth


@grows("n*m", "n+m")
def edges_at_each_vertex(graph):
    edges, count = graph.edges().tolist(), 0
    for v in range(0, graph.n, 8):
        for edge in edges:  # culprit
            count += v in edge  # culprit
    return count


@grows("n", "log n")
def josephus(graph):
    survivor = 0
    for circle in range(1, graph.n + 1):  # culprit
        survivor = (survivor + 3) % circle  # culprit
    return survivor


@grows("n log n", "n")
def depths_in_a_heap(graph):
    total = 0
    for v in range(graph.n, 2 * graph.n):
        while v > 1:  # culprit
            v >>= 1  # culprit
            total += 1  # culprit
    return total


@grows("n^2", "n log n")
def rows_of_pascal(graph):
    row = [1]
    for _ in range(graph.n // 2):
        following = [1]
        for left, right in itertools.pairwise(row):  # culprit
            following.append((left + right) % 97)  # culprit
        row = [*following, 1]
    return len(row)


@grows("n^2", "n")
def position_of_each_vertex(graph):
    order, total = list(range(graph.n)), 0
    for v in order:
        total += order.index(v)  # culprit
    return total


@grows("log n", "1", size)
def square_roots_by_bisection(n):
    for target in range(n, n + 12):
        low, high = 0, target
        while high - low > 1:  # culprit
            middle = (low + high) // 2  # culprit
            low, high = (middle, high) if middle * middle <= target else (low, middle)  # culprit
    return low


@grows("n log n", "n", size)
def butterfly_passes(n):
    values, gap = [1.0] * (2 * n), 1
    while gap < n:
        for at in range(n):  # culprit
            values[at] = (values[at] + values[at + gap]) / 2  # culprit
        gap *= 2
    return values[0]


@grows("n^1.5", "n log n", size)
def triangular_offsets(n):
    total = 0
    for v in range(n):
        step = 0
        while v > 0:  # culprit
            step += 1  # culprit
            v -= step  # culprit
        total += step
    return total


@grows("n^3", "n^2 log n", size)
def sums_of_all_runs(n):
    values, best = [v % 5 - 2 for v in range(n // 2 + 1)], 0
    for start, stop in itertools.combinations(range(len(values)), 2):
        total = 0
        for at in range(start, stop):  # culprit
            total += values[at]  # culprit
        best = max(best, total)
    return best


@grows("n", "sqrt n", random_bytes)
def rolling_checksum(data):
    checksum = boundaries = 0
    for byte in data:  # culprit
        checksum = (checksum * 33 + byte) % 65521  # culprit
        if checksum % 64 == 0:  # culprit
            boundaries += 1
    return boundaries


@grows("n log n", "n", random_points)
def tree_of_medians(points):
    waiting, leaves = [(points, 0)], 0
    while waiting:
        part, axis = waiting.pop()
        if len(part) < 2:
            leaves += 1
            continue
        middle = sum(point[axis] for point in part) / len(part)  # culprit
        waiting.append(([point for point in part if point[axis] < middle], 1 - axis))  # culprit
        waiting.append(([point for point in part if point[axis] >= middle], 1 - axis))  # culprit
    return leaves


@grows("n^2", "n^1.5", random_points)
def nearest_pair(points):
    least = math.inf
    for one, other in itertools.combinations(points, 2):  # culprit
        least = min(least, math.dist(one, other))  # culprit
    return least


@grows("n", "log n", size)
def geometric_waits(n):
    tosses = 0
    for _ in range(n):  # culprit
        while random.random() < 0.6:  # culprit
            tosses += 1  # culprit
    return tosses


@grows("n", "sqrt n", size, library="textwrap.py")
def wrapped_text(n):
    return len(textwrap.wrap("word " * n, 40))


@grows("n*k", "n+k", grid_of_digits)
def cheapest_way_down(grid):
    best = [0] * len(grid[0])
    for row in grid:
        for at, digit in enumerate(row):  # culprit
            best[at] = digit + min(best[at], best[at - 1])  # culprit
    return min(best)


@grows("n*k", "n log k + k", series_and_weights)
def moving_average(series, weights):
    peak = 0
    for start in range(len(series) - len(weights)):
        total = 0
        for offset, weight in enumerate(weights):  # culprit
            total += weight * series[start + offset]  # culprit
        peak = max(peak, total)
    return peak


@grows("n+k", "sqrt n + k", two_ranges)
def one_after_the_other(first, second):
    odd = 0
    for value in itertools.chain(first, second):  # culprit
        odd += value & 1  # culprit
    return odd


@grows(None, "n^3", size)
def towers_of_hanoi(n):
    def moves(discs):
        return 1 + moves(discs - 1) + moves(discs - 1) if discs else 0  # culprit

    return moves(n * 2 // 3)


@grows(None, "n^3", size)
def native_truth_table(n):
    return int(np.count_nonzero(np.arange(1 << n // 2) % 3))  # culprit


@grows("n+m", "n")
def native_distinct_heads(graph):
    return len(set(graph.indices.tolist()))  # culprit


@grows("n", "sqrt n", size)
def native_table_of_text(n):
    return len(list(csv.reader(io.StringIO("a,bb,ccc\n" * n))))  # culprit


@grows("n", "log n", random_points)
def native_serialising(points):
    return len(marshal.loads(marshal.dumps(points)))  # culprit


@grows("n log n", "n", random_points)
def native_heap_of_points(points):
    heap = []
    for point in points:
        heapq.heappush(heap, point)
    while heap:
        heapq.heappop(heap)  # culprit


@grows("n log n", "n", size)
def native_heapsort(n):
    keys = np.random.default_rng(n).random(n).astype(complex)
    return np.sort(keys, kind="heapsort")[0]  # culprit


@grows("n^2", "n log n")
def native_rotating_a_deque(graph):
    ring = collections.deque(range(graph.n))
    for _ in range(graph.n):
        ring.rotate(graph.n // 2)  # culprit
    return ring[0]


@grows("n^2", "n", size)
def native_prefix_sums_anew(n):
    values, total = np.ones(n), 0.0
    for at in range(n):
        total += values[: at + 1].cumsum()[-1]  # culprit
    return total


@grows("n*k", "n+k", two_ranges)
def native_table_of_products(first, second):
    return int(np.outer(np.arange(len(first)), np.arange(len(second))).max())  # culprit


@grows("n + k^2", "n+k", two_ranges)
def native_joined_one_by_one(first, second):
    found = b""
    for _ in second:
        found = b"12345678" + found  # culprit
    return sum(first) + len(found)

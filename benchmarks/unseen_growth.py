"""Functions of known growth that were written after the judge's rules were fixed.

If a rule changes after these have been scored, move them to seen_growth.py and write others.
"""

import array
import bisect
import copy
import hashlib
import itertools
import operator
import random
import re
import statistics

import numpy as np
from growth_cases import collecting_into

CASES = {}
grows = collecting_into(CASES)


def size(n):
    return n


def random_floats(n):
    return [random.random() for _ in range(n)]


def two_strings(n, k):
    return "".join(random.choices("acgt", k=n)), "".join(random.choices("acgt", k=k))


def items_and_room(n, k):
    return [1 + v % 3 for v in range(n)], k


def two_lists(n, k):
    return list(range(n)), list(range(n, n + k))


@grows("n+m", "n")
def heaviest_neighbour(graph):
    starts, heads, best = graph.indptr.tolist(), graph.indices.tolist(), []  # culprit
    for v in range(graph.n):
        most = 0
        for at in range(starts[v], starts[v + 1]):  # culprit
            w = heads[at]  # culprit
            most = max(most, starts[w + 1] - starts[w])  # culprit
        best.append(most)
    return sum(best)


@grows("n+m", "log n")
def greedy_matching(graph):
    mate = [None] * graph.n
    for u, v in graph.edges().tolist():  # culprit
        if mate[u] is None and mate[v] is None:  # culprit
            mate[u], mate[v] = v, u
    return mate.count(None)


@grows("n(n+m)", "n+m")
def neighbours_of_neighbours(graph):
    starts, heads, count = graph.indptr.tolist(), graph.indices.tolist(), 0
    for w in heads:
        for at in range(starts[w], starts[w + 1]):  # culprit
            count += heads[at] & 1  # culprit
    return count


@grows("n", "sqrt n")
def balanced_brackets(graph):
    depth = deepest = 0
    for v in range(2 * graph.n):  # culprit
        depth += 1 if v % 6 < 3 else -1  # culprit
        if depth > deepest:  # culprit
            deepest = depth
    return deepest


@grows("n log n", "n")
def bit_reversal(graph):
    bits, reversals = graph.n.bit_length(), []
    for v in range(graph.n):
        mirror = 0
        for bit in range(bits):  # culprit
            mirror = mirror * 2 + (v >> bit & 1)  # culprit
        reversals.append(mirror)
    return reversals[-1]


@grows("n^2", "n log n")
def ranks_by_counting(graph):
    keys, ranks = [v * 37 % 89 for v in range(graph.n)], []
    for key in keys:
        rank = 0
        for other in keys:  # culprit
            rank += other < key  # culprit
        ranks.append(rank)
    return ranks[0]


@grows("n^2", "n")
def total_so_far_at_every_step(graph):
    loads, peak = [], 0
    for v in range(graph.n):
        loads.append(v % 2)
        peak = max(peak, sum(loads))  # culprit
    return peak


@grows("sqrt n", "log n", size)
def divisors_of_one_number(n):
    found = 0
    for _ in range(5):
        candidate = 1
        while candidate * candidate <= n:  # culprit
            found += n % candidate == 0  # culprit
            candidate += 1  # culprit
    return found


@grows("n log n", "n", size)
def halving_recursion(n):
    def visit(low, high):
        for _ in range(low, high):  # culprit
            pass  # culprit
        if high - low > 1:
            visit(low, (low + high) // 2)
            visit((low + high) // 2, high)

    visit(0, n)


@grows("n^1.5", "n", size)
def diffusion_on_a_square(n):
    side = max(round(n**0.5), 2)
    heat = [0.0] * (side * side)
    for _ in range(side // 2):
        for at in range(1, len(heat)):  # culprit
            heat[at] = (heat[at] + heat[at - 1] + 1) / 2  # culprit
    return heat[-1]


@grows("n^3", "n^2", size)
def triples_with_a_sum(n):
    count, values = 0, range(n // 3 + 1)
    for a, b, c in itertools.combinations(values, 3):  # culprit
        count += a + b == c  # culprit
    return count


@grows("n", "sqrt n", size)
def rejection_sampling(n):
    inside = 0
    while inside < n:  # culprit
        x, y = random.random(), random.random()  # culprit
        inside += x * x + y * y < 1  # culprit
    return inside


@grows("n log n", "n", random_floats)
def skip_list_searches(values):
    ordered, hops = sorted(values), 0
    for value in values:
        at, stride = 0, len(ordered)
        while stride := stride // 2:  # culprit
            if at + stride < len(ordered) and ordered[at + stride] <= value:  # culprit
                at += stride
                hops += 1
    return hops


@grows("n^2", "n log n", random_floats)
def dominated_points(values):
    front = 0
    for at, value in enumerate(values):
        smaller = 0
        for other in values[:at]:  # culprit
            if other < value:  # culprit
                smaller += 1
        front += smaller == 0
    return front


@grows("n", "log n", random_floats, library="statistics.py")
def exact_variance(values):
    return statistics.pvariance(values)


@grows("n^2", "n", size, library="copy.py")
def history_of_deep_copies(n):
    state, history = [], None
    for v in range(n // 4):
        state.append(v)
        history = copy.deepcopy(state)
    return history


@grows("n*k", "n+k", two_strings)
def common_subsequence(first, second):
    row = [0] * (len(second) + 1)
    for letter in first:
        above, row = row, [0]
        for at, other in enumerate(second):  # culprit
            row.append(above[at] + 1 if letter == other else max(row[at], above[at + 1]))  # culprit
    return row[-1]


@grows("n*k", "n + k log k", items_and_room)
def ways_to_fill(items, room):
    is_reached = [True] + [False] * room
    for item in items:
        for total in range(room, item - 1, -1):  # culprit
            is_reached[total] = is_reached[total] or is_reached[total - item]  # culprit
    return is_reached[room]


@grows("n+k", "n + log k", two_lists)
def merged_in_turn(first, second):
    merged = []
    for part in (first, second):
        for value in part:  # culprit
            merged.append(value % 7)  # culprit
    return len(merged)


@grows(None, "n^4", size)
def strings_without_two_ones(n):
    waiting, count = [(0, False)], 0
    while waiting:  # culprit
        length, ends_in_one = waiting.pop()  # culprit
        if length == n:  # culprit
            count += 1
            continue
        waiting.append((length + 1, False))  # culprit
        if not ends_in_one:  # culprit
            waiting.append((length + 1, True))
    return count


@grows(None, "n^2", size)
def native_every_sign_pattern(n):
    return max(map(sum, itertools.product((-1, 1), repeat=n // 2)))  # culprit


@grows("n+m", "n")
def native_hash_of_the_arcs(graph):
    return hashlib.md5(graph.indices.tobytes()).hexdigest()  # culprit


@grows("n", "sqrt n", size)
def native_word_search(n):
    return len(re.findall(r"\bfox\b", "a quick fox, " * n))  # culprit


@grows("n", "log n", random_floats)
def native_dot_product(values):
    return sum(map(operator.mul, values, reversed(values)))  # culprit


@grows("n log n", "n", random_floats)
def native_sorted_pairs(values):
    return sorted(zip(values, values, strict=True))[0]  # culprit


@grows("n log n", "n", random_floats)
def native_bins_by_search(values):
    edges = np.linspace(0, 1, len(values))
    return np.digitize(np.array(values), edges)[0]  # culprit


@grows("n^2", "n log n")
def native_front_of_an_array(graph):
    queue = array.array("q", range(graph.n))
    while queue:
        queue.pop(0)  # culprit
    return len(queue)


@grows("n^2", "n^1.5", size)
def native_triangle_of_ones(n):
    return np.tril(np.ones((n, n), np.int8)).sum()  # culprit


@grows("n*k", "n+k", two_lists)
def native_counts_in_a_list(first, second):
    return sum(map(first.count, second))  # culprit


@grows("n + k^2", "n + k log k", two_lists)
def native_sorted_inserts(first, second):
    ordered = []
    for value in reversed(second):
        bisect.insort(ordered, value)  # culprit
    return max(first) + len(ordered)

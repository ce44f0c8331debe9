"""Functions of known growth that were written after the judge's rules were fixed.

If a rule changes after these have been scored, move them to known_growth.py and write others.
Each gets a graph of the sparse family. The marked lines are those that outgrow the false bound.
"""

import array
import base64
import bisect
import decimal
import functools
import math

import numpy as np

CASES = {}  # by name: the true bound, and a usual bound that is false


def grows(true, false):
    def register(function):
        CASES[function.__name__] = (true, false)
        return function

    return register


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

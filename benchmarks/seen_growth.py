"""Functions that were scored once and then changed a rule, so that they no longer count."""

import array
import bisect
import collections
import copy
import difflib
import fractions
import hashlib
import heapq
import itertools
import operator
import random
import re
import statistics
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

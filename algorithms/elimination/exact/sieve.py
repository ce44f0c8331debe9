"""A trie of pairs of sets, which finds those that fit together with a given pair.

A pair is a *border* and a *body*. Two fit if their borders together are small, and their bodies are
disjoint. There is a root for each size of border. A leaf holds some pairs, and when it is full it
splits on the vertex that halves them best. Each node knows what the pairs below it have in common.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit.compiler import Array, inlined_lean_kernel, lean_kernel
from ...structures.bit_rows import count_bits
from .bit_sets import assign, has, intersect, meet, next_member, size, union_size, unite

_LEAF = 32  # pairs
# The columns of `nodes`. A node whose bit is _NO_BIT is a leaf.
_BIT, _WITHOUT, _SLOT, _COUNT = range(4)  # the child with that bit follows the one _WITHOUT
_NO_BIT = -1
# The rows of a node's summary.
_IN_ALL_BORDERS, _IN_ANY_BORDER, _IN_ALL_BODIES = range(3)
# The entries of `used`.
_NODES, _SLOTS, VISITS = range(3)


class Sieve(NamedTuple):
    nodes: Array
    summaries: Array
    pairs: Array  # by slot and place: a border's words, and then a body's
    names: Array  # likewise: the number that its user gave it
    used: Array
    stack: Array
    tally: Array  # by bit
    roots: int


def new_sieve(capacity: int, words: int, largest_border: int) -> Sieve:
    roots = largest_border + 1
    slots = roots + 4 * capacity // _LEAF + 2
    nodes = np.empty((2 * slots, 4), np.int32)
    nodes[:roots] = (_NO_BIT, 0, 0, 0)
    nodes[:roots, _SLOT] = np.arange(roots)
    return Sieve(
        nodes,
        np.empty((2 * slots, 3, words), np.uint64),
        np.empty((slots, _LEAF, 2 * words), np.uint64),
        np.empty((slots, _LEAF), np.int32),
        np.array([roots, roots, 0], np.int64),
        np.empty(128 * words + 2, np.int32),  # no path has a bit twice
        np.empty(128 * words, np.int32),
        roots,
    )


@inlined_lean_kernel
def is_clogged(sieve: Sieve) -> bool:
    """Tell whether it is full. It then drops pairs, so its user must give up."""
    return sieve.used[_SLOTS] == len(sieve.pairs)


@lean_kernel
def insert(sieve: Sieve, border: Array, body: Array, name: Any) -> None:
    if is_clogged(sieve):
        return
    words = len(border)
    node = size(border)
    while sieve.nodes[node, _BIT] != _NO_BIT:
        _summarise(sieve, node, border, body)
        bit = sieve.nodes[node, _BIT]
        has_bit = has(border, bit) if bit < 64 * words else has(body, bit - 64 * words)
        node = sieve.nodes[node, _WITHOUT] + has_bit
    _put(sieve, node, border, body, name)
    if sieve.nodes[node, _COUNT] == _LEAF:
        _split(sieve, node)


@inlined_lean_kernel
def _summarise(sieve: Sieve, node: int, border: Array, body: Array) -> None:
    summary = sieve.summaries[node]
    if sieve.nodes[node, _COUNT] == 0:
        assign(summary[_IN_ALL_BORDERS], border)
        assign(summary[_IN_ANY_BORDER], border)
        assign(summary[_IN_ALL_BODIES], body)
    intersect(summary[_IN_ALL_BORDERS], border)
    unite(summary[_IN_ANY_BORDER], border)
    intersect(summary[_IN_ALL_BODIES], body)
    sieve.nodes[node, _COUNT] += 1


@lean_kernel
def _put(sieve: Sieve, leaf: int, border: Array, body: Array, name: Any) -> None:
    slot = sieve.nodes[leaf, _SLOT]
    place = sieve.nodes[leaf, _COUNT]
    _summarise(sieve, leaf, border, body)
    assign(sieve.pairs[slot, place, : len(border)], border)
    assign(sieve.pairs[slot, place, len(border) :], body)
    sieve.names[slot, place] = name


@lean_kernel
def _split(sieve: Sieve, node: int) -> None:
    slot = sieve.nodes[node, _SLOT]
    words = sieve.summaries.shape[2]
    bit = _halving_bit(sieve.pairs[slot], sieve.tally)
    without = sieve.used[_NODES]
    for child in range(without, without + 2):
        sieve.nodes[child, _BIT] = _NO_BIT
        sieve.nodes[child, _COUNT] = 0
    # One child takes over the slot. Its pairs only move down in it, so none is overwritten.
    sieve.nodes[without, _SLOT] = slot
    sieve.nodes[without + 1, _SLOT] = sieve.used[_SLOTS]
    sieve.used[_NODES] += 2
    sieve.used[_SLOTS] += 1
    sieve.nodes[node, _BIT] = bit
    sieve.nodes[node, _WITHOUT] = without
    for place in range(_LEAF):
        pair = sieve.pairs[slot, place]
        child = without + has(pair, bit)
        _put(sieve, child, pair[:words], pair[words:], np.int64(sieve.names[slot, place]))


@inlined_lean_kernel
def _halving_bit(pairs: Array, tally: Array) -> int:
    """Find a bit that about half of these distinct pairs have. One of a border prunes better."""
    for bit in range(len(tally)):
        tally[bit] = 0
    for place in range(len(pairs)):
        bit = next_member(pairs[place], -1)
        while bit >= 0:
            tally[bit] += 1
            bit = next_member(pairs[place], bit)
    best = 0
    most = 0
    for bit in range(len(tally)):
        merit = min(tally[bit], len(pairs) - tally[bit]) * (3 if 2 * bit < len(tally) else 1)
        if merit > most:
            best = bit
            most = merit
    return best


@lean_kernel
def find_fitting(sieve: Sieve, border: Array, body: Array, most: int, found: Array) -> int:
    """List the names of the pairs that fit, and return their count.

    The two borders have `most` vertices together at most, and share at least one.
    """
    words = len(border)
    own_size = size(border)
    stack = sieve.stack
    count = 0
    visits = 0
    for root in range(sieve.roots):
        limit = min(most, root + own_size - 1)
        stack[0] = root
        waiting = 1 if sieve.nodes[root, _COUNT] and root <= limit else 0
        while waiting:
            waiting -= 1
            node = np.uint64(stack[waiting])
            visits += 1
            summary = sieve.summaries[node]
            in_none = 0
            for word in range(words):
                in_none += count_bits(border[word] & ~summary[_IN_ANY_BORDER, word])
            if root + in_none > limit or meet(summary[_IN_ALL_BODIES], body):
                continue
            if union_size(summary[_IN_ALL_BORDERS], border) > limit:
                continue
            if sieve.nodes[node, _BIT] != _NO_BIT:
                stack[waiting] = sieve.nodes[node, _WITHOUT]
                stack[waiting + 1] = sieve.nodes[node, _WITHOUT] + 1
                waiting += 2
                continue
            slot = np.uint64(sieve.nodes[node, _SLOT])
            visits += sieve.nodes[node, _COUNT] // 4
            for place in range(sieve.nodes[node, _COUNT]):
                pair = sieve.pairs[slot, place]
                if union_size(border, pair) <= limit and not meet(body, pair[words:]):
                    found[count] = sieve.names[slot, place]
                    count += 1
    sieve.used[VISITS] += visits
    return count

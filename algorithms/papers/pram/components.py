"""Connected components in O(log n) rounds. Every edge must be given in both directions."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...jit.compiler import Array
from .machine import Machine


class Forest(NamedTuple):
    root: Array  # by vertex: one vertex that stands for its component
    arcs: Array  # the arcs of a spanning forest, one direction of each edge


FindComponents = Callable[[Machine, int, Array, Array], Forest]


def by_hooking(machine: Machine, n: int, tails: Array, heads: Array) -> Forest:
    """Hook trees and jump pointers, after Shiloach and Vishkin (1982). O((n + m) log n) work."""
    parent = np.arange(n)
    hooked_by = np.full(n, -1)

    def hook(is_chosen: Array) -> None:
        """Let one of the chosen arcs that leave a star hang that star under its head's parent."""
        machine.step(len(tails), 2)
        roots = parent[tails[is_chosen]]
        # Of several writes to one root, any one wins. That arc joins the spanning forest.
        hooked_by[roots] = np.flatnonzero(is_chosen)
        parent[roots] = parent[heads[hooked_by[roots]]]

    while True:
        before = parent.copy()
        in_star = _in_star(machine, parent)
        hook(in_star[tails] & (parent[heads] < parent[tails]))
        # Two stars that were both left alone cannot be adjacent, so these hooks close no cycle.
        machine.step(n)
        has_moved = parent != before
        is_touched = has_moved.copy()
        is_touched[parent[has_moved]] = True
        is_left_alone = in_star & ~is_touched[before]
        hook(is_left_alone[tails] & (parent[heads] != parent[tails]))
        machine.step(n, 2)
        parent[:] = parent[parent]
        if np.array_equal(parent, before):
            return Forest(parent, hooked_by[hooked_by >= 0])


def by_contraction(
    rng: np.random.Generator, machine: Machine, n: int, tails: Array, heads: Array
) -> Forest:
    """Every vertex tosses a coin, and a loser merges into a neighbour that won (random mate).

    An edge's processor stops once its ends have merged, so the work follows the edges left.
    """
    root = np.arange(n)
    hooked_by = np.full(n, -1)
    merged = []
    live = np.arange(len(tails))
    target = np.empty(n, np.int64)
    machine.step(n)
    while len(live):
        machine.step(len(live), 4)
        has_won = rng.random(n) < 0.5
        is_chosen = ~has_won[tails] & has_won[heads]
        target[tails[is_chosen]] = np.flatnonzero(is_chosen)
        losers = np.unique(tails[is_chosen])
        root[losers] = heads[target[losers]]
        hooked_by[losers] = live[target[losers]]
        merged.append(losers)
        tails = root[tails]
        heads = root[heads]
        is_live = tails != heads
        live = live[is_live]
        tails = tails[is_live]
        heads = heads[is_live]
    # From the last merge to the first, each loser finds its final root in one step.
    for losers in reversed(merged):
        machine.step(len(losers))
        root[losers] = root[root[losers]]
    return Forest(root, hooked_by[hooked_by >= 0])


def _in_star(machine: Machine, parent: Array) -> Array:
    """Tell for each vertex whether its tree is a star: a root with children only."""
    machine.step(len(parent), 3)
    grandparent = parent[parent]
    in_star = grandparent == parent
    in_star[grandparent[grandparent != parent]] = False
    return in_star & in_star[parent]

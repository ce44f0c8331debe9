"""Sweeps: orders in which one front crosses the whole graph."""

from collections.abc import Iterator

import numpy as np

from ...jit.compiler import Array
from ...structures.graph import Graph
from .clock import Clock
from .growing import grow_from
from .guides import by_smoothing, distances, farthest
from .parts import Effort, Part, cheapest
from .separators import Cut, cut_across
from .shifting import anneal_sweep

# For `grow_from`. The first keeps a front level, and the last makes it as small as it can be.
_PATIENCES = (1, 30, 10_000)
_HOPELESS = 1.5  # times the width; annealing does not bring so wide a sweep down to it


def sweep_to_far_vertex(graph: Graph) -> Array:
    """Find a sweep at once, in O((n + m) log n) time."""
    random = np.random.default_rng(0)
    pole = 0
    for _ in range(2):
        pole = farthest(distances(graph.indptr, graph.indices, pole), random)
    return grow_from(graph, np.array([pole]), _PATIENCES[1])


def sweep(part: Part, effort: Effort, random: np.random.Generator, clock: Clock) -> Part | None:
    """Order a connected part by the best of some sweeps, annealed. Gives None if hopeless."""
    best = None
    for order in _sweeps(part, effort.tries, random, clock):
        found = part.reordered(order[: len(part)])
        if best is None or found.cost < best.cost:
            best = found
    if best is None or best.width > _HOPELESS * part.width:
        return None
    order = anneal_sweep(best.graph, np.arange(best.graph.n), len(best), effort, random, clock)
    return cheapest(best.reordered(order[: len(part)]), best)


def _sweeps(part: Part, tries: float, random: np.random.Generator, clock: Clock) -> Iterator[Array]:
    """Yield sweeps that end at the boundary. Without one, they pass through small separators."""
    graph = part.graph
    if graph.n > len(part):
        for patience in _PATIENCES:
            yield grow_from(graph, np.arange(len(part), graph.n), patience)
        return
    for _ in range(max(1, round(2 * tries))):  # it needs one cut, where a dissection needs many
        guide = by_smoothing(graph, random, clock)
        cut = cut_across(graph, guide, random, clock)
        if cut is None:
            return
        separator = np.flatnonzero(cut.is_in_separator)
        for patience in _PATIENCES:
            inwards = grow_from(graph, separator[np.argsort(guide[separator])], patience)
            yield _turn_far_side(graph, inwards, cut)


def _turn_far_side(graph: Graph, inwards: Array, cut: Cut) -> Array:
    """Make one sweep of two that meet at a separator. The second then has its fronts in reverse."""
    # A vertex joins the front with the first of itself and its neighbours, and in reverse that is
    # when it leaves.
    position = np.argsort(inwards)
    position[cut.is_before] = graph.n
    joins = np.minimum(position, np.minimum.reduceat(position[graph.indices], graph.indptr[:-1]))
    far_side = np.flatnonzero(~cut.is_before)
    outwards = far_side[np.lexsort((-position[far_side], -joins[far_side]))]
    return np.append(inwards[cut.is_before[inwards]], outwards)

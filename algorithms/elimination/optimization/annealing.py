"""Simulated annealing on one piece of an elimination tree.

A move takes a vertex up or down by rotations, until one is refused. A rotation that raises the
energy by e is accepted with probability exp(-e / temperature). The energy is the number of edges
for fill, a sum that the largest degrees dominate for width, and a smooth height for height.
For tables it is their total size, as a share of the tables at hand.
"""

from typing import Any, NamedTuple

import numpy as np

from ...jit.compiler import Array, Records, kernel
from ...structures.bit_rows import count_bits
from .clock import Clock
from .parts import FILL, HEIGHT, TABLES, WIDTH
from .rotations import build_tree, list_downwards, rotate, try_rotation
from .table_energy import joint_states, rise_in_tables, total_tables

_STEPS_PER_CALL = 400_000  # some milliseconds, after which the clock is read
_index: Any = np.uint32


class Schedule(NamedTuple):
    goal: int
    steps: int  # for each vertex
    hot: float  # the first temperature
    cold: float  # the last
    # The energy is multiplied by this for each further later neighbour (width) or level (height).
    # For tables, any below the total over this may change as freely as one of that size.
    base: float


def anneal(
    nodes: Records,
    edges: Array,
    later: Array,
    states: Array,
    schedule: Schedule,
    random: np.random.Generator,
    clock: Clock,
) -> Array:
    """Return the best order that annealing meets. It starts from 0, 1, 2, ..., and is no worse."""
    goal, steps, hot, cold, base = schedule
    movable = len(edges)  # `rotations` explains the three tables
    build_tree(nodes, later, movable)
    best = np.arange(movable, dtype=np.uint32)
    least = np.full(2, np.inf)  # the score of `best`: its value, and what breaks ties
    # The work is split into short calls of the kernel, between which the clock is read. Each call
    # lowers the temperature by the same ratio.
    calls = (steps * movable + _STEPS_PER_CALL - 1) // _STEPS_PER_CALL
    steps_per_call = steps * movable // calls
    ratio = (cold / hot) ** (1 / calls)
    tree = nodes, edges, later, states
    for call in range(calls):
        if clock.is_up():
            break
        seed = int(random.integers(1, 1 << 32))
        temperature = hot * ratio**call
        _anneal_stage(*tree, best, least, seed, goal, steps_per_call, temperature, ratio, base)
    if least[0] == np.inf:  # the time was up at once
        return best
    return best[::-1]  # it lists the tree from the top, and the top is eliminated last


@kernel
def _anneal_stage(
    nodes: Records,
    edges: Array,
    later: Array,
    states: Array,
    best: Array,
    least: Array,
    state: int,
    goal: int,
    steps: int,
    hot: float,
    ratio: float,
    base: float,
) -> None:
    """Anneal while the temperature falls from `hot` to `ratio` times that.

    `best` lists the best tree so far, and `least` is its score. `state` is the random state.
    """
    listed = np.empty(len(edges), np.uint32)
    row = np.empty(edges.shape[1], np.uint64)
    energy = np.arange(64.0 * len(row) + 1)  # of a vertex, by its later degree
    slack = np.empty(64)  # what a rotation may cost, at evenly spaced probabilities
    done = 0
    scaled_for = -1.0
    stage = -1
    while True:
        list_downwards(nodes, listed)
        if goal == TABLES:
            value = total_tables(nodes, later, len(edges), states)
            tie = 0.0
            energy[0] = value / base  # the size below which tables are free to change
        else:
            value, tie = _score(nodes, listed, goal, base)
        if value < least[0] or (value == least[0] and tie <= least[1]):
            least[0] = value
            least[1] = tie
            for index in range(len(best)):
                best[index] = listed[index]
        if done >= steps:
            return
        # For width, the energy is exponential up to the best width so far, and linear above it.
        if goal == WIDTH and scaled_for != least[0]:
            scaled_for = least[0]
            for degree in range(len(energy)):
                excess = degree - scaled_for
                energy[degree] = base**excess if excess < 0 else 1 + (base - 1) * excess
        if stage != 16 * done // steps:  # the temperature falls in 16 stages
            stage = 16 * done // steps
            for index in range(len(slack)):
                allowed = -hot * ratio ** (stage / 15) * np.log((index + 0.5) / len(slack))
                # For height, the energy is a logarithm of the weight, so the allowance is a factor.
                slack[index] = base**allowed if goal == HEIGHT else allowed
        state, used = _move_each(nodes, edges, later, states, row, state, goal, base, energy, slack)
        done += used


@kernel
def _score(nodes: Records, listed: Array, goal: int, base: float) -> tuple[float, float]:
    """Return the goal's value and a measure that breaks its ties. Brings the heights up to date."""
    value = 0
    tie = 0.0
    for index in range(len(listed) - 1, -1, -1):
        node = nodes[listed[index]]
        if goal == FILL:
            value += node.degree
        elif goal == WIDTH:
            if node.degree > value:
                value = np.int64(node.degree)
                tie = 0.0
            tie += node.degree == value
        else:
            height = 0
            weight = 0.0
            child = node.child
            while child != len(nodes) - 1:
                height = max(height, nodes[child].height + 1)
                weight = weight + nodes[child].weight
                child = nodes[child].after
            node.height = height
            node.weight = 1 + base * weight
            value = height  # the last node is the top, so its values remain
            tie = node.weight
    return float(value), tie


@kernel
def next_random(state: int) -> int:
    """Advance a random state by Marsaglia's xorshift, on 32 bits."""
    state ^= state << 13 & 0xFFFFFFFF
    state ^= state >> 17
    return state ^ (state << 5 & 0xFFFFFFFF)


@kernel
def _move_each(
    nodes: Records,
    edges: Array,
    later: Array,
    states: Array,
    row: Array,
    state: int,
    goal: int,
    base: float,
    energy: Array,
    slack: Array,
) -> tuple[int, int]:
    """Make as many moves as there are vertices. Returns the random state and the steps taken."""
    movable = len(edges)
    steps = 0
    for _ in range(movable):
        state = next_random(state)
        vertex = _index(state * movable >> 32)  # a random one, as the state is below 2³²
        rises = state & 1  # whether it moves up or down
        steps += 1
        while steps < _STEPS_PER_CALL:  # a rotation at a hub takes many
            state = next_random(state)
            # A rotation lifts `lower` above its parent.
            lower = vertex if rises else _random_child(nodes, vertex, movable, state >> 16)
            # The move ends if the vertex has no movable child, or has reached the top.
            if lower >= movable or nodes[lower].parent >= movable:
                break
            siblings_weight, taken_weight, kept_weight, visits = try_rotation(
                nodes, edges, later, lower, row
            )
            steps += visits
            allowed = slack[_index(state & 63)]
            degree = 0
            if goal == HEIGHT:
                sunk = 1 + base * (
                    siblings_weight + taken_weight
                )  # the parent's weight, once it is below `lower`
                # Compare the new weight of the upper node with the old. Both have a factor of
                # `base` removed.
                if sunk + kept_weight > allowed * (
                    siblings_weight + 1 + base * (taken_weight + kept_weight)
                ):
                    break
                nodes[nodes[lower].parent].weight = sunk
                nodes[lower].weight = 1 + base * (sunk + kept_weight)
            elif goal == TABLES:
                for word in range(len(row)):
                    degree += count_bits(row[word])
                weight = joint_states(row, states)
                rise, size = rise_in_tables(nodes, later, states, lower, degree, weight)
                if not rise <= allowed * (size + energy[0]):  # it may be no number, by overflow
                    break
                nodes[lower].weight = nodes[nodes[lower].parent].weight
                nodes[nodes[lower].parent].weight = weight
            else:
                for word in range(len(row)):
                    degree += count_bits(row[word])
                # `lower` takes over its parent's degree, so only the parent's new one is a change.
                if energy[_index(degree)] - energy[_index(nodes[lower].degree)] > allowed:
                    break
            rotate(nodes, later, lower, row, degree)
    return state, steps


@kernel
def _random_child(nodes: Records, vertex: Any, movable: int, share: int) -> Any:
    """Pick a movable child by `share`, a random number below 2¹⁶, or else the node "none"."""
    none = len(nodes) - 1
    count = 0
    child = nodes[vertex].child
    while child != none:
        count = count + (child < movable)
        child = nodes[child].after
    skip = share * count >> 16
    child = nodes[vertex].child
    while child != none and (child >= movable or skip):
        skip = skip - (child < movable)
        child = nodes[child].after
    return child

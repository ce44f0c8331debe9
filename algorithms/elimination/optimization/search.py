"""`optimize`: from a quick order towards the optimum."""

import contextlib
import itertools
import math
import numbers
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...errors import InputError, unknown
from ...jit.compiler import Array, interpreting
from ...structures.graph import Graph, GraphLike, as_graph, check_range
from ...structures.orders import checked_order
from ..orderings.dissection import has_metis
from ..table_sizes import checked_states
from .bounds import known_optimum, prove
from .clock import Clock
from .facts import GraphFacts
from .parts import FILL, GOALS, Part, Problem
from .proving import Prover
from .quick_orders import best_quick_order
from .rounds import Rounds

_STEPS_PER_ROUND = 16  # of the prover
# The prover's seconds for each second of the search, at first and at last.
_FIRST_WEIGHT = 0.1
_LAST_WEIGHT = 8.0


@dataclass(frozen=True, eq=False)
class OptimizedOrder:
    """What `optimize` found. The optimum lies between `lower_bound` and `value`."""

    order: Array  #: The best elimination order that was found.
    value: int  #: Its fill, width, height or total size of tables.
    lower_bound: int  #: No order has a lower value.
    #: If a minor proves that bound: for each vertex, the minor's vertex that it is contracted into,
    #: or -1 where it is deleted. Otherwise None.
    minor: Array | None = None

    @property
    def is_optimal(self) -> bool:
        """Tell whether the order is proved optimal. It may be optimal without that."""
        return self.value == self.lower_bound


def optimize(
    graph: GraphLike,
    goal: str,
    seconds: float = 1,
    rounds: int | None = None,
    seed: int = 0,
    start: ArrayLike | None = None,
    *,
    states: Any = None,
    last: Iterable[int] | None = None,
) -> OptimizedOrder:
    """Search for an order with the least `goal`: "fill", "width", "height" (in edges) or "tables".

    It improves `start`, or else our best quick order, by simulated annealing, nested dissection
    and sweeps, and is never worse than that. Meanwhile an exact solver raises the lower bound.
    It stops when the two meet, after `seconds`, or at Ctrl-C. With `rounds` it ignores `seconds`,
    and the same `seed` gives the same order.

    "tables" is the sum, over the maximal cliques, of the product of their vertices' `states`.
    Those are one count for all, one for each vertex, or a mapping from labels; by default the
    graph's own. The vertices in `last` are eliminated after all the others.

    >>> cycle = Graph.from_edges(6, [(v, (v + 1) % 6) for v in range(6)])
    >>> found = optimize(cycle, "fill")
    >>> found.value, found.lower_bound, found.is_optimal
    (3, 3, True)
    """
    graph = as_graph(graph)
    if goal not in GOALS:
        raise unknown("goal", str(goal), GOALS)
    if not isinstance(seconds, numbers.Real) or not float(seconds) >= 0:
        raise InputError(f"seconds must be a number, 0 or more, not {seconds!r}")
    _check_count("seed", seed)
    if rounds is not None:
        _check_count("rounds", rounds)
    if states is not None and goal != "tables":
        raise InputError(f'states go with the goal "tables", and not with {goal!r}')
    counts = checked_states(graph, states) if goal == "tables" else None
    problem = Problem(graph, goal, counts, _marked(graph, last))
    first = None if start is None else checked_order(graph, start)[0]
    with Clock(seconds if rounds is None else math.inf) as clock:
        return search(problem, GraphFacts(graph), clock, rounds, seed, first)


@interpreting("none")  # plain Python would use up the time
def search(
    problem: Problem,
    facts: GraphFacts,
    clock: Clock,
    rounds: int | None,
    seed: int,
    start: Array | None,
) -> OptimizedOrder:
    if (optimal := known_optimum(problem, facts)) is not None:
        return OptimizedOrder(optimal.order, optimal.value, optimal.value)
    if start is None:  # with rounds, the answer must not depend on what is installed
        start = best_quick_order(problem, with_metis=rounds is None and has_metis()).order
    best, bound = prove(problem.part(start), facts)
    searching = Rounds(problem.goal, np.random.default_rng(seed), clock)
    prover = Prover(best, bound, np.random.default_rng([seed, 1]), clock)
    shares = _Shares(clock)
    for number in itertools.count():
        if number == rounds or best.value == prover.bound.value or clock.is_up():
            break
        with shares.searching():
            best = searching.improve(best)
        # With rounds, the clock must have no say.
        steps = range(_STEPS_PER_ROUND) if rounds else shares.proving(best, prover)
        for _ in steps:
            if best.value == prover.bound.value or not prover.advance() or clock.is_up():
                break
        best = prover.improved(best)
    bound = prover.bound
    if bound.value > best.value:
        raise AssertionError(f"the lower bound {bound.value} is above an order of {best.value}")
    return OptimizedOrder(best.order, best.value, bound.value, bound.minor and bound.minor.image)


class _Shares:
    """Divides the time between the search for a better order and that for a proof."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._searched = 0.0  # seconds
        self._proved = 0.0

    @contextlib.contextmanager
    def searching(self) -> Iterator[None]:
        start = self._clock.used
        yield
        self._searched += self._clock.used - start

    def proving(self, best: Part, prover: Prover) -> Iterator[None]:
        """Yield once for each step that the prover may take.

        Its share grows as the search gets older, and as the bound comes close to the value.
        """
        while True:
            closeness = (prover.bound.value + 1) / (best.value + 1)
            # A bound on fill stays low until its piece is solved, so it says less.
            hope = closeness ** (0.5 if best.problem.goal == FILL else 4)
            weight = min(_FIRST_WEIGHT + hope * 2 * self._searched, _LAST_WEIGHT)
            if self._proved >= weight * self._searched:
                return
            start = self._clock.used
            yield
            self._proved += self._clock.used - start


def _marked(graph: Graph, last: Iterable[int] | None) -> Array | None:
    """Mark the vertices that must come last. None or all of them are no constraint."""
    vertices = np.array([] if last is None else list(last))
    if not vertices.size:
        return None
    if vertices.ndim != 1 or vertices.dtype.kind not in "iu":
        raise InputError("last lists vertices by number; graph.labels.index(label) finds one")
    check_range(vertices, graph.n)
    is_last = np.zeros(graph.n, np.bool_)
    is_last[vertices] = True
    return None if is_last.all() else is_last


def _check_count(name: str, value: int) -> None:
    if not isinstance(value, numbers.Integral) or int(value) < 0:
        raise InputError(f"{name} must be a whole number, 0 or more, not {value!r}")

"""The rounds of the search.

Each draws its settings at random from a wide range, and keeps what is no worse. So no setting has
to suit every graph.
"""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from .annealing import Schedule
from .clock import Clock
from .dissecting import FINEST, SMALLEST, dissect
from .parts import FILL, HEIGHT, TABLES, WIDTH, Cost, Effort, Part, cheapest
from .piece_search import anneal_pieces, critical_pieces
from .pieces import cut_into_subtrees, group_by
from .sweeping import sweep

# A pair is the range that a setting is drawn from. `Schedule` explains hot, cold and base.
_HOT = {FILL: (0.3, 8.0), WIDTH: (0.15, 1.5), HEIGHT: (0.04, 0.4), TABLES: (0.03, 0.5)}
_COLD = {FILL: 0.2, WIDTH: 0.1, HEIGHT: 0.07, TABLES: 0.01}
# Fill does not use this one.
_BASE = {FILL: (2.0, 2.0), WIDTH: (1.2, 1.8), HEIGHT: (1.8, 3.0), TABLES: (10.0, 1000.0)}
_PIECE_SIZES = 48, 512
_STEPS = 100, 400  # for each vertex; the upper end is for the first round, and grows
_TRIES = 2, 24  # how many separators are tried for one cut
_FIRST_WORK = 1e6  # tries times vertices, so that a large graph soon gets a first dissection
_SWEEP_WORK = 1e7  # arcs and positions that annealing a sweep may visit; it grows each round
_PATIENCE = 4  # passes of annealing that may fail in a row

# A kind of start orders a connected part anew, or gives up on it.
Start = Callable[[Part, Effort, np.random.Generator, Clock], Part | None]


class Rounds:
    def __init__(self, goal: int, random: np.random.Generator, clock: Clock) -> None:
        self._random = random
        self._clock = clock
        self._starts: list[Start] = [dissect]
        if goal in (WIDTH, TABLES):  # a sweep has a tall tree, and many large cliques
            self._starts.append(sweep)
        # The least cost that each kind has reached on the whole graph, and how often it has tried.
        self._least: dict[Start, Cost] = {}
        self._turns: Counter[Start] = Counter()
        self._number = -1

    def improve(self, whole: Part) -> Part:
        """Improve an order of all vertices, or keep its value. Later rounds work harder."""
        self._number += 1
        n = len(whole)
        if self._number % 2:
            return self._anneal_whole(whole)
        is_untried = len(self._least) < len(self._starts)
        start = self._choose_start()
        if self._number % 6 and not is_untried:
            most = int(_draw(self._random, n / FINEST, n)) + 2 * SMALLEST
            return self._rebuild(whole, start, most)[0]
        improved, cost = self._rebuild(whole, start, n)
        self._least[start] = min(self._least.get(start, cost), cost)
        return improved

    def _anneal_whole(self, whole: Part) -> Part:
        """Anneal once. For width, a pass is far quicker than a sweep, so go on while it pays."""
        failures = 0
        while failures < _PATIENCE and not self._clock.is_up():
            annealed = self._anneal(whole)
            failures = 0 if annealed.cost < whole.cost else failures + 1
            if annealed.value <= whole.value:  # it adds up tables as floats, which may hide a rise
                whole = annealed
            if whole.problem.goal != WIDTH:
                break
        return whole

    def _choose_start(self) -> Start:
        """Try each kind once. Then take the one that leads, and the others ever more seldom."""
        untried = [start for start in self._starts if start not in self._least]
        if untried:
            return untried[0]
        least = min(cost[0] for cost in self._least.values())
        weights = np.ones(len(self._starts))
        for index, start in enumerate(self._starts):
            if self._least[start][0] > least:
                weights[index] = 1 / (2 + self._turns[start])
        start = self._starts[self._random.choice(len(weights), p=weights / weights.sum())]
        self._turns[start] += 1
        return start

    def _draw_steps(self) -> int:
        return int(_draw(self._random, _STEPS[0], _STEPS[1] * (self._number + 1)))

    def _anneal(self, part: Part) -> Part:
        random = self._random
        goal = part.problem.goal
        hot = _draw(random, *_HOT[goal])
        steps = self._draw_steps()
        base = _draw(random, *_BASE[goal])
        schedule = Schedule(goal, steps, hot, min(_COLD[goal], hot / 2), base)
        return anneal_pieces(part, int(_draw(random, *_PIECE_SIZES)), schedule, random, self._clock)

    def _rebuild(self, whole: Part, start: Start, most: int) -> tuple[Part, Cost]:
        """Start anew in the subtrees of at most `most` vertices, and anneal them.

        Returns the order that keeps the new subtrees where they are no worse, and the cost with
        them all.
        """
        n = len(whole)
        problem = whole.problem
        if start in self._least:
            tries = _draw(self._random, *_TRIES)
        else:
            tries = min(_TRIES[1] / 2, _FIRST_WORK / n)
        top = cut_into_subtrees(whole, most)
        subtrees = group_by(top, n)
        kept = whole.order.copy()
        fresh = whole.order.copy()
        has_given_up = False
        for subtree in critical_pieces(whole, top, subtrees.sizes >= SMALLEST):
            if self._clock.is_up():
                break
            members = subtrees.of(subtree)
            old = problem.part(whole.order[members])
            effort = Effort(tries, self._draw_steps(), _SWEEP_WORK * (self._number + 1))
            new = start(old, effort, self._random, self._clock)
            if new is None:
                has_given_up = True
                continue
            new = self._anneal(new)
            fresh[members] = new.order
            # The new order wins a tie, which keeps the search moving.
            kept[members] = cheapest(new, old).order
        cost = (math.inf, 0) if has_given_up else problem.part(fresh[subtrees.members]).cost
        return problem.part(kept[subtrees.members]), cost


def _draw(random: np.random.Generator, low: float, high: float) -> float:
    """Draw a number between the two, so that each doubling is as likely as any other."""
    return low * math.exp(random.random() * math.log(high / low))

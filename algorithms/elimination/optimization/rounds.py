"""The rounds of the search.

Each draws its settings at random from a wide range, and keeps what is no worse. So no setting has
to suit every graph.
"""

import math

import numpy as np

from .annealing import Schedule
from .clock import Clock
from .dissecting import dissect
from .parts import FILL, HEIGHT, WIDTH, Part, cheapest
from .piece_search import anneal_pieces, critical_pieces
from .pieces import cut_into_subtrees, group_by

# A pair is the range that a setting is drawn from. `Schedule` explains hot, cold and base.
_HOT = {FILL: (0.3, 8.0), WIDTH: (0.15, 1.5), HEIGHT: (0.04, 0.4)}
_COLD = {FILL: 0.2, WIDTH: 0.1, HEIGHT: 0.07}
_BASE = {FILL: (2.0, 2.0), WIDTH: (1.2, 1.8), HEIGHT: (1.8, 3.0)}  # fill does not use it
_PIECE_SIZES = 48, 512
_STEPS = 100, 400  # for each vertex; the upper end is for the first round, and grows
_TRIES = 2, 24  # how many separators are tried for one cut
_FIRST_WORK = 1e6  # tries times vertices, so that a large graph soon gets a first dissection
_SMALLEST = 32  # vertices in the smallest subtree that is dissected
_FINEST = 100  # a dissection stops at parts this many times smaller


def run_round(whole: Part, number: int, random: np.random.Generator, clock: Clock) -> Part:
    """Improve an order of all vertices, or leave its value as it is. Later rounds work harder."""
    if number % 2:
        return _anneal(whole, number, random, clock)
    return _rebuild(whole, number, random, clock)


def _anneal(part: Part, number: int, random: np.random.Generator, clock: Clock) -> Part:
    goal = part.problem.goal
    hot = _draw(random, *_HOT[goal])
    steps = int(_draw(random, _STEPS[0], _STEPS[1] * (number + 1)))
    schedule = Schedule(goal, steps, hot, min(_COLD[goal], hot / 2), _draw(random, *_BASE[goal]))
    return anneal_pieces(part, int(_draw(random, *_PIECE_SIZES)), schedule, random, clock)


def _rebuild(whole: Part, number: int, random: np.random.Generator, clock: Clock) -> Part:
    """Dissect and anneal the subtrees of some size. Every third time, they are whole trees."""
    n = len(whole)
    problem = whole.problem
    if number % 6 == 0:  # only even rounds get here
        most = n
    else:
        most = int(_draw(random, n / _FINEST, n)) + 2 * _SMALLEST
    if number == 0:
        tries = min(_TRIES[1] / 2, _FIRST_WORK / n)
    else:
        tries = _draw(random, *_TRIES)
    top = cut_into_subtrees(whole, most)
    subtrees = group_by(top, n)
    order = whole.order.copy()
    for subtree in critical_pieces(whole, top, subtrees.sizes >= _SMALLEST):
        if clock.is_up():
            break
        members = subtrees.of(subtree)
        old = problem.part(whole.order[members])
        smallest = max(_SMALLEST, len(old) // _FINEST)
        new = _anneal(dissect(old, tries, smallest, random, clock), number, random, clock)
        # The new order wins a tie, which keeps the search moving.
        order[members] = cheapest(new, old).order
    return problem.part(order[subtrees.members])


def _draw(random: np.random.Generator, low: float, high: float) -> float:
    """Draw a number between the two, so that each doubling is as likely as any other."""
    return low * math.exp(random.random() * math.log(high / low))

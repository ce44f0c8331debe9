"""Each pair of solvers, set against each other on the instances that both ran."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

from .intervals import Interval
from .paired_test import mean_difference
from .ranking import Entry, Standing

ALPHA = 0.05  # for all the pairs of a table together
_TIE = 1e-9  # equal scores may differ by rounding


@dataclass(frozen=True)
class HeadToHead:
    first: Standing
    second: Standing
    wins: int  # instances on which the first is better
    ties: int
    losses: int
    lead: Interval  # of the first, as a mean over the instances

    @property
    def winner(self) -> Standing | None:
        """The better one, or None if that cannot be told."""
        if self.lead.low > 0:
            return self.first
        return self.second if self.lead.high < 0 else None


def head_to_heads(standings: list[Standing], merit: Callable[[Entry], float]) -> list[HeadToHead]:
    """Compare each solver with each that is ranked below it. A higher merit is better."""
    pairs = list(itertools.combinations([each for each in standings if each.runs], 2))
    compared = []
    for first, second in pairs:
        leads = []
        for one, other in zip(first.entries, second.entries, strict=True):
            if one.runs and other.runs:
                lead = merit(one) - merit(other)
                leads.append(lead if abs(lead) > _TIE else 0.0)
        if leads:
            wins = sum(lead > 0 for lead in leads)
            losses = sum(lead < 0 for lead in leads)
            interval = mean_difference(leads, ALPHA / len(pairs))
            compared.append(HeadToHead(first, second, wins, leads.count(0), losses, interval))
    return compared

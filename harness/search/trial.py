"""One family under one metric: its costs at a few sizes, and how they rise over the claim."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ...datasets.families import is_dense
from ...datasets.patterns import find_pattern
from ..metrics import Metric
from ..model.attempt import input_size
from ..model.claim import parse_claim
from ..model.graph_spec import GraphSpec
from ..model.sizes import SMALLEST_REQUIRED
from ..worker.messages import Probed
from .prober import STEP_LIMIT, Prober

HIGHEST_LEVEL = 6
_CHECKED_LEVELS = 3  # answers are checked on the small graphs only, as a check may be slow


class Point(NamedTuple):
    size: int
    bound: float  # the value of the claim
    cost: float
    seconds: float  # that the probe took


@dataclass
class Rejected(Exception):
    """The subject has failed on a graph, or has refused it."""

    graph: GraphSpec
    probed: Probed


class OutsideClass(Exception):
    """The family has a graph that the subject is not to be given."""


def graph_at(family: GraphSpec, level: int) -> GraphSpec:
    """Choose the graph of a level. Each level has about four times the n + m of the last."""
    factor = 2 if is_dense(family.family or "", family.parameters) else 4
    return family.resized(SMALLEST_REQUIRED * factor**level)


class Trial:
    def __init__(
        self, prober: Prober, family: GraphSpec, metric: Metric, classes: list[str]
    ) -> None:
        self.family = family
        self.metric = metric
        self.points: dict[int, Point] = {}  # by level
        self.has_hit_limit = False  # the cost of its highest level is only a lower bound
        self._rises_on_another_seed: dict[int, float] = {}  # by level
        self._prober = prober
        self._classes = classes
        subject = prober.subject
        self._claim = parse_claim(subject.claim if metric.resource == "time" else subject.space)

    @property
    def level(self) -> int:
        return max(self.points)

    @property
    def last(self) -> Point:
        return self.points[self.level]

    @property
    def rise(self) -> float:
        # A cost that was cut off at a limit is too low, and must not hide the rise before it.
        if self.has_hit_limit:
            return max(map(self.rise_to, self.points))
        on_another_seed = self._rises_on_another_seed.get(self.level, math.inf)
        return min(self.rise_to(self.level), on_another_seed)

    @property
    def is_random(self) -> bool:
        pattern = find_pattern(self.family.family)
        return pattern is None or pattern.is_random  # the other families are all shuffled

    @property
    def unit_cost(self) -> float:
        """The cost over the claim, at the highest level."""
        return self._ratio(self.level, subtracts_base=self.level > 0)

    def screen(self, level: int) -> "Trial":
        """Take the least that shows the rise up to this level."""
        for each in sorted({0, level - 1, level}):
            if not (self.has_hit_limit or each in self.points):
                self.take(each)
        return self

    def take(self, level: int) -> None:
        """Probe a level. Of several probes of one level, the least figure is kept."""
        prober = self._prober
        graph = graph_at(self.family, level)
        is_too_large = (graph.n or 0) > (prober.subject.up_to or math.inf)
        if is_too_large or not prober.is_in(self._classes, graph):
            raise OutsideClass
        probed = prober.probe(graph, self.metric, self._needs_plain_call(level))
        cost = probed.figure
        if probed.cause == "limit":
            self.has_hit_limit = True
            # The steps stop at a known count. A limit on time or memory is far above any forecast.
            is_step_limit = probed.status == "crashed" and level > 0
            cost = STEP_LIMIT if is_step_limit else math.inf
        elif probed.status != "ok":
            raise Rejected(graph, probed)
        if level in self.points:
            cost = min(cost, self.points[level].cost)
        sizes = prober.sizes(graph)
        bound = self._claim(**sizes, f=probed.fill or 0)
        self.points[level] = Point(input_size(sizes), bound, cost, probed.seconds)

    def take_again(self) -> None:
        """Repeat whatever chance may have had a part in, so that a rise must show twice."""
        if self.has_hit_limit:
            return
        if not self.metric.is_exact:
            self.take(self.level)
        elif self.is_random and self.level not in self._rises_on_another_seed:
            family = self.family.model_copy(update={"seed": self.family.seed + 1})
            other = Trial(self._prober, family, self.metric, self._classes).screen(self.level)
            self._rises_on_another_seed[self.level] = other.rise

    def rise_to(self, level: int) -> float:
        """Give the slope of log(cost/claim) against log(size), from the level before this one."""
        if self.points[level].cost == math.inf:
            return math.inf
        earlier = [each for each in self.points if each < level]
        if not earlier:
            return 0.0
        before = max(earlier)
        subtracts_base = before > 0
        growth = self._ratio(level, subtracts_base) / self._ratio(before, subtracts_base)
        return math.log(growth) / math.log(self.points[level].size / self.points[before].size)

    def _needs_plain_call(self, level: int) -> bool:
        """Tell whether an answer is to be checked, or imports are to be kept from a tracer."""
        target = self._prober.subject.target
        if level in self.points or self.metric != self._prober.metrics[0]:
            return False
        if target.is_checked:
            return level < _CHECKED_LEVELS
        return level == 0 and target.is_traceable

    def _ratio(self, level: int, subtracts_base: bool) -> float:
        """Divide the cost by the claim. As in the judge, a fixed cost must hide nothing."""
        point = self.points[level]
        base = self.points[0]
        if not subtracts_base:
            return max(point.cost, self.metric.noise, 1e-9) / point.bound
        # A timing may be off by as much as its fixed part.
        floor = self.metric.noise if self.metric.is_exact else base.cost
        gained = max(point.cost - base.cost, floor)
        if self.metric.is_exact and point.bound > base.bound:
            return gained / (point.bound - base.bound)
        return gained / point.bound

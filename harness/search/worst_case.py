"""Ranking many small shapes by how their cost rises, and simplifying the worst."""

import contextlib
import functools
import random
from collections.abc import Callable, Iterator

from ...datasets.pattern_variants import random_pattern, simpler, simplest_patterns, varied
from ...datasets.patterns import Pattern, find_pattern
from ..metrics import Metric
from ..model.graph_spec import GraphSpec
from ..model.sizes import RISING_SIZES, SMALLEST_REQUIRED
from .counterexample import is_refusal
from .effort import can_follow_higher, can_screen_higher
from .prober import OutOfTime, Prober
from .trial import OutsideClass, Rejected, Trial

_VARIED_SHARE = 0.2  # of the shapes; each is a variant of one of the best so far
_PARENTS = 5
_MOST_DRAWS = 40  # for each shape, since a narrow class rejects most
_FOLLOWED = (6, 2)  # how many of the best go one level higher, and then another
_WHOLE_POWER = 0.8  # a rise at which the search need not look for a worse one
_LEAST_RISE = 0.08  # under that of a logarithm on the graphs that are tried
_CLEAR_RISE = 0.3  # which a count need show only once
_CACHE_MISSES = 3  # times; they can raise the time of a linear function by so much
_KEPT_SHARE = 0.8  # of the rise, which a simpler pattern must keep
_LARGEST_TESTED = 400  # vertices, up to which each of the judge's sizes must be in the classes


class WorstCase:
    """The steps of a search, each of which may be ended by OutOfTime."""

    def __init__(self, prober: Prober, classes: list[str], seed: int) -> None:
        self.tried = 0
        self.refusals: list[Rejected] = []
        self.failures: list[Rejected] = []
        self.is_settled = False  # a family or a shape has risen by a whole power
        self._prober = prober
        self._classes = classes
        self._seed = seed
        self._random = random.Random(seed)
        self._levels: dict[Metric, int] = {}  # at which every shape is screened
        self._known: list[Trial] = []  # of the families that the judge gets anyway
        self._trials: list[Trial] = []  # of the shapes
        self._settling: Trial | None = None  # whose rise has settled the search
        self._seen: set[Pattern] = set()

    def calibrate(self, families: list[GraphSpec]) -> None:
        """Find the level that each metric can afford, from the families that are judged anyway."""
        for metric in self._prober.metrics:
            trials = [self._new_trial(family, metric) for family in families]
            trials = [each for each in trials if self._attempt(each, lambda e: e.screen(1))]
            while trials and all(can_screen_higher(e, self._prober.subject) for e in trials):
                trials = [each for each in trials if self._attempt(each, _go_higher)]
            # A subject that is too slow for a probe on some usual graph cannot be searched.
            if trials and all(trial.level for trial in trials):
                self._levels[metric] = min(trial.level for trial in trials)
            self._known += trials
            self._try_to_settle(trials)
            if self.is_settled:
                return

    def screen(self, count: int) -> None:
        """Try so many shapes, unless one of them settles the search."""
        if self.is_settled or not self._levels:
            return
        for pattern in self._patterns(count):
            if pattern in self._seen:
                continue
            self._seen.add(pattern)
            if self._screen_shape(self._family(pattern)):
                self.tried += 1
            if self.is_settled or self.tried >= count:
                return

    def steadier_shape(self) -> Trial | None:
        """Find a shape that rises as a known family does, where none rises more.

        The families are shuffled, and their costs may scatter too much for a verdict.
        """
        if self.tried:
            counts = [each for each in self._trials if each.metric.is_exact and not each.is_random]
            rising = [each for each in counts if each.rise >= _CLEAR_RISE]
            rising.sort(key=lambda each: each.rise, reverse=True)
            return next(filter(self._stays_in_classes, rising), None)
        if not (self.is_settled and self._levels):
            return None
        self.is_settled = False
        is_directed = "directed" in self._classes
        try:
            for pattern in simplest_patterns(self._random, is_directed):
                if self._screen_shape(self._family(pattern)):
                    self.tried += 1
                if self.is_settled:
                    return self._trials[-1]
            return None
        finally:
            self.is_settled = True

    def follow_the_best(self) -> None:
        """Take the best shapes to larger sizes, where a chance rise fades."""
        if self.is_settled:
            return
        for metric in self._levels:
            trials = self._trials
            for count in _FOLLOWED:
                trials = [each for each in _ranked(trials, metric)[:count] if self._follow(each)]
                self._try_to_settle(trials)
                if self.is_settled:
                    return

    def worst(self) -> Trial | None:
        """Pick the shape that rises most, if it rises more than the known families do."""
        suspects = [e for e in self._trials if e is self._settling or self._is_suspect(e)]
        # A timing has a large tolerance, so a count with the same rise goes first.
        suspects.sort(key=lambda each: each.rise - each.metric.tolerance, reverse=True)
        return next(filter(self._stays_in_classes, suspects), None)

    def simplified(self, worst: Trial) -> GraphSpec:
        """Simplify a shape for as long as it keeps its rise, or until the time is spent."""
        least_rise = _KEPT_SHARE * min(worst.rise, 1)
        # The lowest level that shows the rise is the cheapest to test.
        level = min(each for each in worst.points if worst.rise_to(each) >= least_rise)
        level = max(level, min(worst.level, self._levels[worst.metric]))

        def keeps_rise(trial: Trial) -> bool:
            if not self._attempt(trial, lambda each: each.screen(max(level, 1))):
                return False
            while trial.rise >= least_rise and trial.level < worst.level:
                if trial.has_hit_limit:
                    break
                if not self._attempt(trial, _go_higher):
                    return False
            return self._confirm_rise(trial, least_rise) and self._stays_in_classes(trial)

        family = worst.family
        with contextlib.suppress(OutOfTime):
            while pattern := find_pattern(family.family):
                trials = (self._new_trial(self._family(e), worst.metric) for e in simpler(pattern))
                better = next(filter(keeps_rise, trials), None)
                if better is None:
                    break
                family = better.family
        return family

    def _screen_shape(self, family: GraphSpec) -> bool:
        """Screen a shape under each metric, and tell whether the subject took it."""
        for metric, level in self._levels.items():
            trial = self._new_trial(family, metric)
            if not self._attempt(trial, functools.partial(Trial.screen, level=level)):
                return False
            self._trials.append(trial)
            self._try_to_settle([trial])
            if self.is_settled:
                break
        return True

    def _patterns(self, count: int) -> Iterator[Pattern]:
        is_directed = "directed" in self._classes
        yield from simplest_patterns(self._random, is_directed)
        for _ in range(count * _MOST_DRAWS):
            # The first metric is a count where there is one, so that this choice repeats.
            best = _ranked(self._trials, next(iter(self._levels)))[:_PARENTS]
            if best and self.tried >= (1 - _VARIED_SHARE) * count:
                parent = find_pattern(self._random.choice(best).family.family)
                assert parent
                yield varied(parent, self._random)
            else:
                yield random_pattern(self._random, is_directed)

    def _family(self, pattern: Pattern) -> GraphSpec:
        return GraphSpec.of_family(str(pattern), self._seed)

    def _new_trial(self, family: GraphSpec, metric: Metric) -> Trial:
        trial = Trial(self._prober, family, metric, self._classes)
        # The fixed cost of a timing is alike for all shapes, so it is not taken again.
        if metric in self._levels and not metric.is_exact and metric != self._prober.metrics[0]:
            bases = [each.points[0] for each in self._known if each.metric == metric]
            if self._levels[metric] > 1:
                trial.points[0] = min(bases, key=lambda point: point.cost)
        return trial

    def _attempt(self, trial: Trial, step: Callable[[Trial], object]) -> bool:
        """Take a step of a trial. If the shape turns out not to be usable, it is dropped."""
        try:
            step(trial)
            return True
        except OutsideClass:
            pass
        except Rejected as rejected:
            if is_refusal(self._prober, rejected):
                self.refusals.append(rejected)
            else:
                self.failures.append(rejected)
        self._trials = [each for each in self._trials if each.family != trial.family]
        return False

    def _follow(self, trial: Trial) -> bool:
        """Take a trial one level higher if that is affordable, and tell whether it is usable."""
        if can_follow_higher(trial, self._prober.subject) and not self._attempt(trial, _go_higher):
            return False
        # This takes the trial again, so that a chance rise is gone before the shapes are ranked.
        self._confirm_rise(trial, _least_rise(trial.metric))
        return True

    def _confirm_rise(self, trial: Trial, rise: float) -> bool:
        """Tell whether a trial has this rise, and still has when it is taken again."""
        return trial.rise >= rise and self._attempt(trial, Trial.take_again) and trial.rise >= rise

    def _try_to_settle(self, trials: list[Trial]) -> None:
        """End the search if a trial rises by a whole power, and still does one level higher."""
        for trial in trials:
            if not (self._confirm_rise(trial, _WHOLE_POWER) and self._follow(trial)):
                continue
            if trial.rise >= _WHOLE_POWER and self._stays_in_classes(trial):
                self.is_settled = True
                self._settling = trial
                return

    def _is_suspect(self, trial: Trial) -> bool:
        metric = trial.metric
        least = _least_rise(metric)
        known = max(each.rise for each in self._known if each.metric == metric)
        if not metric.is_exact:
            # A timing at the level of screening is mostly noise, unless it can go no higher.
            was_followed = trial.level > self._levels[metric]
            is_final = was_followed or not can_follow_higher(trial, self._prober.subject)
            usual = max(e.unit_cost for e in self._known if e.metric == metric)
            is_unusual = trial.unit_cost >= _CACHE_MISSES * usual
            return is_final and is_unusual and trial.rise >= max(least, known)
        if trial.rise < max(known, 0) + least:
            return False
        # A count of a random shape may rise a little by chance, but hardly twice running.
        rises = [trial.rise_to(level) for level in sorted(trial.points)[2:]]
        return trial.rise >= _CLEAR_RISE or (len(rises) >= 2 and min(rises[-2:]) >= least)

    def _stays_in_classes(self, trial: Trial) -> bool:
        """Tell whether the judge's graphs will be in the classes, which an odd ring may leave."""
        sizes = [n for n in RISING_SIZES if SMALLEST_REQUIRED <= n <= _LARGEST_TESTED]
        return all(self._prober.is_in(self._classes, trial.family.resized(n)) for n in sizes)


def _least_rise(metric: Metric) -> float:
    return max(metric.tolerance, _LEAST_RISE)


def _go_higher(trial: Trial) -> None:
    trial.take(trial.level + 1)


def _ranked(trials: list[Trial], metric: Metric) -> list[Trial]:
    own = [trial for trial in trials if trial.metric == metric]
    return sorted(own, key=lambda trial: -trial.rise)

"""Which benchmarks of a suite one count has cleared."""

from dataclasses import dataclass

from ...harness.metrics import INSTRUCTIONS, TIME
from ...harness.model.experiment import Cell
from .comparisons import Change
from .pairs import Pair
from .stopping import SLOW_CALL

_EQUAL_SHARE = 0.5  # of the threshold, within which two counts have not moved


@dataclass(frozen=True)
class Screening:
    pair: Pair

    def is_worth_counting(self, cell: Cell) -> bool:
        results = [self.pair.result(cell, side) for side in ("old", "new")]
        seconds = [result.typical(TIME) for result in results]
        return all(each and each < SLOW_CALL for each in seconds)

    def needs_timing(self, cell: Cell) -> bool:
        """Tell whether its counts are equal, and its times do not yet allow a pass."""
        change = self.pair.change(cell)
        return change.verdict == "inconclusive" and self._are_counts_equal(change)

    def is_settled(self, cell: Cell) -> bool:
        change = self.pair.change(cell)
        if not change.is_measurable:  # a failure or a skip would only happen again
            return change.ending != "unmeasured"
        return change.verdict == "unchanged" and self._are_counts_equal(change)

    def _are_counts_equal(self, change: Change) -> bool:
        if not (change.old and change.new):
            return False
        margin = _EQUAL_SHARE * self.pair.run.manifest.threshold
        for phase in ("first", "repeat"):
            old = change.old.in_phase(phase).taken(INSTRUCTIONS)
            new = change.new.in_phase(phase).taken(INSTRUCTIONS)
            # No timing of a first call has been taken, which would show its waiting.
            if not (old and new) or any(each.waits or each.unseen for each in (*old, *new)):
                return False
            if INSTRUCTIONS.compare(old[0].values, new[0].values, margin) != "unchanged":
                return False
        return True

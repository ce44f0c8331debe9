"""A budget's clock that counts attempts, so that no test depends on how much fits into a second."""

from chordalbench.experiments.commands import session
from chordalbench.harness.schedule import scheduler
from chordalbench.harness.storage.attempts import Attempts
from chordalbench.harness.worker.budget import Budget

SECONDS_AN_ATTEMPT = 0.05


def install(patch=setattr):
    attempts = set()  # the phases of one measurement count as one
    add = Attempts.add

    def counting_add(self, record):
        fields = ("cell", "meter", "round", "pair", "side", "is_profile")
        attempts.add((id(self), *(getattr(record, name, None) for name in fields)))
        add(self, record)

    class AttemptClock(Budget):
        def wall(self):
            return len(attempts) * SECONDS_AN_ATTEMPT

        now = wall

    patch(Attempts, "add", counting_add)
    patch(scheduler, "Budget", AttemptClock)
    patch(session, "Budget", AttemptClock)

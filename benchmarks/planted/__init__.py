"""Cases for scoring which phase of a call's cost a comparison reports as regressed.

The cases and their labels are model-labelled and were written without sight of the detector's
rules. Each case is two versions of a tiny repository. `work` in its `lib.py` takes no argument or
a list of 3 to 300 distinct ints, and returns the same value in both versions. The phases are:

- "startup": importing the module, lazy imports, and one-off work that even a tiny input pays.
- "first": the first call on a given input, after start-up.
- "repeat": every call.
- "kept": memory that each call leaves behind for ever.

Each phase has 20 regressions, whose culprit lines end in `# blame`. The other 40 cases are
harmless.
"""

from . import every_call, harmless, one_off
from .edits import CASES

__all__ = ["CASES", "every_call", "harmless", "one_off"]

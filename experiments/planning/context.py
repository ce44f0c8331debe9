"""What planning must know beside the text of a study."""

from dataclasses import dataclass
from pathlib import Path

from .study_schema import DEFAULT_SEED


@dataclass(frozen=True)
class Context:
    folder: Path  # relative paths start here
    seed: int = DEFAULT_SEED
    is_seed_forced: bool = False  # the command gave it, so it holds in included studies too
    quick: bool = False  # take fewer sizes and rounds
    is_paired: bool = False  # it is for a command that compares versions

"""What planning must know beside the text of a study."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Context:
    folder: Path  # relative paths start here
    seed: int = 1
    quick: bool = False  # take fewer sizes and rounds
    is_paired: bool = False  # it is for a command that compares versions

"""Which of the files that differ between two versions were run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...harness.model.attempt import Attempt

_MOST_NAMED = 8
_SENTENCES = {
    "ran": "Changed files that ran",
    "loaded": "Changed files that were loaded",
    "imported": "Changed files that were imported, but of which no line ran in a call",
    "not imported": "Changed files that were never imported",
    "not traced": "Changed files that are not Python, and cannot be traced",
}


@dataclass(frozen=True)
class ChangedFiles:
    states: dict[str, str]  # a key of _SENTENCES for each
    libraries: list[str]  # the version's own compiled code that was loaded

    @classmethod
    def of(cls, changed: Sequence[str], attempts: Iterable[Attempt]) -> "ChangedFiles":
        seen = {each for attempt in attempts for each in attempt.files.items()}
        states = {}
        for file in changed:
            unseen = "not imported" if file.endswith(".py") else "not traced"
            # Where the cells differ, the state that stands first in _SENTENCES counts.
            found = (state for state in _SENTENCES if (file, state) in seen)
            states[file] = next(found, unseen)
        return cls(states, sorted(file for file, state in seen if state == "library"))

    @property
    def has_any_run(self) -> bool:
        return bool({"ran", "loaded"} & set(self.states.values()))

    def sentences(self) -> list[str]:
        if not self.states:
            return ["No file is new or differs between the versions."]
        sentences = []
        if not self.has_any_run:
            sentences.append("No changed file was seen to run.")
        for state, lead in _SENTENCES.items():
            if files := [file for file, own in self.states.items() if own == state]:
                sentences.append(f"{lead}: {_some_of(files)}.")
        if self.libraries:
            names = _some_of(self.libraries)
            sentences.append(f"The new version's compiled code that was loaded: {names}.")
        elif "not traced" in self.states.values():
            sentences.append("No compiled code of the new version was loaded.")
        return sentences


def _some_of(files: list[str]) -> str:
    more = f" and {len(files) - _MOST_NAMED} more" if len(files) > _MOST_NAMED else ""
    return ", ".join(files[:_MOST_NAMED]) + more

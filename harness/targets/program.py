"""A program as a subject: how it is started, and its input and output."""

import re

from ..model.base import Model

GRACE = 5.0  # seconds from SIGTERM to SIGKILL, by default


class Program(Model):
    words: list[str]  # they may hold {graph}, {seed} and {n}
    folder: str  # where it runs
    reads: str = "pace"  # a key of programs.input_file.WRITERS
    writes: str | None = None  # a key of checks.answer_files.ANSWER_KINDS
    answer_file: str | None = None  # by default the answer is on standard output
    stop_after: float | None = None  # seconds until SIGTERM
    grace: float = GRACE
    within: str | None = None  # the only function whose instructions count
    build: str | None = None  # a shell's command, run in `folder`

    @property
    def is_seeded(self) -> bool:
        return any("{seed}" in word for word in self.words)

    def moved(self, old: str, new: str, kept: tuple[str, ...] = ()) -> "Program":
        """The same, with every path under the folder `old` under `new`, but those in `kept`."""
        start = re.compile(rf"(?<![\w./}}-]){re.escape(old)}(?=$|[/:,\s])")

        def move(text: str) -> str:
            def replace(match: re.Match[str]) -> str:
                return old if text.startswith(kept, match.start()) else new

            return start.sub(replace, text)

        update = {"words": list(map(move, self.words)), "folder": move(self.folder)}
        update["answer_file"] = self.answer_file and move(self.answer_file)
        return self.model_copy(update=update)

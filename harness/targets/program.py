"""A program as a target: how it is started, and its input and output."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Literal, Self

from ...algorithms.errors import InputError
from . import command
from .target import Build, Target

_MOST_SENT = 500e6  # bytes of one program, to another host


@dataclass(frozen=True, kw_only=True)
class Program(Target):
    """A program, whose address is the command as the user wrote it."""

    call_kind = "command"
    is_a_process = True
    is_traceable = False

    kind: Literal["program"] = "program"
    words: list[str]  # they may hold {graph}, {seed} and {n}
    folder: str  # where it runs
    reads: str = "pace"  # a key of programs.input_file.WRITERS
    writes: str | None = None  # a key of checks.answer_files.ANSWER_KINDS
    answer_file: str | None = None  # by default the answer is on standard output
    stop_after: float | None = None  # seconds until SIGTERM
    grace: float = 5.0  # seconds from SIGTERM to SIGKILL
    within: str | None = None  # the only function whose instructions count
    build_command: str | None = None
    depends_on: list[str] | None = None  # files and folders of its own that no word names

    @property
    def working_folder(self) -> str:
        return self.folder

    @property
    def build(self) -> Build | None:
        return Build(self.folder, self.build_command) if self.build_command else None

    def shell_command(self, values: Mapping[str, object]) -> str:
        words = [self.words[0], *(command.fill_in(word, values) for word in self.words[1:])]
        if self.stop_after is not None:
            limits = ["-k", f"{self.grace:g}", f"{self.stop_after:g}"]
            words = ["timeout", "--preserve-status", *limits, *words]
        line = f"cd {shlex.quote(self.folder)} && {shlex.join(words)}"
        if self.reads_standard_input:
            line += f" < {shlex.quote(str(values['graph']))}"
        return line

    @property
    def reads_standard_input(self) -> bool:
        return not any("{graph}" in word for word in self.words)

    @property
    def shared_output(self) -> str | None:
        if self.answer_file and "{graph}" not in self.answer_file:
            return self.answer_file
        return None

    @property
    def stops_after(self) -> float | None:
        return self.stop_after

    @property
    def counted_part(self) -> str | None:
        return self.within

    @property
    def graph_class(self) -> Literal["any", "chordal"]:
        # On a sparse random graph, a decomposition or a fill is itself of quadratic size.
        return "chordal" if self.writes in ("td", "fill", "yes-no") else "any"

    @property
    def is_checked(self) -> bool:
        return self.writes is not None

    @property
    def gives_an_order(self) -> bool:
        return self.writes not in (None, "yes-no")

    @property
    def implied_goal(self) -> Literal["width", "depth", "fill"] | None:
        if self.writes == "td":
            return "width"
        if self.writes == "tree":
            return "depth"
        return "fill" if self.writes == "fill" else None

    @property
    def is_randomised(self) -> bool:
        return any("{seed}" in word for word in self.words)

    def executable(self) -> str:
        return command.executable(self.words, self.folder)

    def named_paths(self) -> list[Path]:
        return command.named_paths(self.words, self.folder)

    def program_files(self) -> list[Path]:
        named = filter(Path.is_file, self.named_paths())
        return [Path(self.executable()), *named, *self._files_depended_on()]

    def _files_depended_on(self) -> list[Path]:
        files = []
        for name in self.depends_on or []:
            path = Path(os.path.abspath(Path(self.folder, name)))
            if not path.exists():
                raise InputError(f"{self.address}: depends_on names {name}, which is not there")
            files += _files_below(path)
        return files

    def files_to_send(self) -> list[Path]:
        """List the files for another host.

        It must itself have any at an absolute path elsewhere.
        """
        files = self._files_depended_on()
        for path in self.named_paths():
            is_absolute = any(str(path) in word for word in self.words)
            if path.is_relative_to(self.folder) or not is_absolute:
                files += _files_below(path)
        if sum(path.stat().st_size for path in files) > _MOST_SENT:
            raise InputError(
                f"{self.words[0]}: its command names over {_MOST_SENT / 1e6:.0f} MB of files; "
                "install them on each host, and name them by absolute paths outside the study's "
                "folder"
            )
        return files

    def with_paths_moved(self, old: str, new: str, kept: tuple[str, ...] = ()) -> Self:
        # The folder must be the whole start of a path, and not the middle or half a name. So it
        # may not follow a letter, a slash or the brace that ends a placeholder.
        start = re.compile(rf"(?<![\w./}}-]){re.escape(old)}(?=$|[/:,\s])")

        def move(text: str) -> str:
            def choose(match: re.Match[str]) -> str:
                return old if text.startswith(kept, match.start()) else new

            return start.sub(choose, text)

        return replace(
            self,
            words=[move(word) for word in self.words],
            folder=move(self.folder),
            answer_file=self.answer_file and move(self.answer_file),
        )

    def history_recipe(self, top: str, graph: list[object]) -> list[object]:
        moved = self.with_paths_moved(top, "")
        stated = {}  # as format 3 stored them
        for field in fields(self):
            value = getattr(moved, field.name)
            if field.name != "address" and value != field.default:
                stated[field.name.replace("build_command", "build")] = value
        return [*super().history_recipe(top, graph), stated]


def _files_below(path: Path) -> list[Path]:
    below = sorted(each for each in path.rglob("*") if ".git" not in each.parts)
    return list(filter(Path.is_file, [path, *below]))

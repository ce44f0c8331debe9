"""What every kind of target knows about itself."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, Literal, NamedTuple, Self

# How a worker calls a target. Each kind has a server in `harness/worker`, and meters of its own.
CallKind = Literal["python", "command"]

# The checks of `harness/checks` that find a fill, a width and a height.
ORDER_CHECKS = ("order", "mcs", "lex_bfs", "minimal_order", "minimal_subset", "min_height")


class Build(NamedTuple):
    folder: str
    command: str  # a shell runs it in that folder


@dataclass(frozen=True, kw_only=True)
class Target:
    """The code that is measured. The defaults here are those of a user's Python function.

    A target is stored in the manifest and sent to workers. So it is a plain dataclass: a worker
    must not import pydantic, which may be the very library under test.
    """

    __pydantic_config__ = {"extra": "forbid"}

    call_kind: ClassVar[CallKind] = "python"
    # Each call is a process of its own, so its figures include starting, reading and printing.
    is_a_process: ClassVar[bool] = False
    # The lines and the files that a call runs can be traced, as it runs inside the worker.
    is_traceable: ClassVar[bool] = True
    has_answer: ClassVar[bool] = True
    is_named_by_study: ClassVar[bool] = True  # False: it was found in a suite

    address: str  # where it is, such as "package.module:function"

    # How to start it.

    def worker_command(self, python: str) -> tuple[str, ...]:
        """Choose the interpreter of its worker, given that of the version under test."""
        return (python,)

    @property
    def working_folder(self) -> str | None:
        """Where it runs, if that is not where its worker does."""
        return None

    @property
    def build(self) -> Build | None:
        return None

    @property
    def required_module(self) -> tuple[str, str] | None:
        """A module that it needs, and our extra that installs it."""
        return None

    def shell_command(self, values: Mapping[str, object]) -> str | None:
        """Write how a shell starts it without us, given the values of its placeholders."""
        return None

    # What its calls are like.

    @property
    def shared_output(self) -> str | None:
        """A file that all its calls write, so that no two can go side by side."""
        return None

    @property
    def is_builtin(self) -> bool:
        """Tell whether the target is built in, and so known to change nothing when called."""
        return False

    @property
    def may_remember(self) -> bool:
        """Tell whether one call may save a later one some work."""
        return not (self.is_builtin or self.is_a_process)

    @property
    def has_counting_build(self) -> bool:
        """Tell whether counted steps cover all its work, but for a few passes of NumPy."""
        return self.is_builtin and not self.required_module

    @property
    def is_anytime(self) -> bool:
        """Tell whether the target runs until it is stopped."""
        return self.stops_after is not None

    @property
    def stops_after(self) -> float | None:
        """The seconds after which we ask it for its answer."""
        return None

    @property
    def counted_part(self) -> str | None:
        """The only function in it whose work counts. No clock can tell that from the rest."""
        return None

    # What input it takes.

    @property
    def gets_random_order(self) -> bool:
        return False

    @property
    def graph_class(self) -> Literal["any", "chordal", "interval"]:
        """The graphs on which it does all of its work."""
        return "any"

    # What its answer is like.

    @property
    def is_checked(self) -> bool:
        return False

    @property
    def gives_an_order(self) -> bool:
        """Tell whether the check of its answer finds a fill, a width and a height."""
        return False

    @property
    def implied_goal(self) -> Literal["width", "depth", "fill"] | None:
        """What its kind of answer is usually scored by."""
        return None

    @property
    def own_goal(self) -> str | None:
        """What it is known to minimise, so that its proof of an optimum is about that."""
        return None

    @property
    def is_randomised(self) -> bool:
        """Tell whether its answers may differ by chance, so that each round needs a seed."""
        return False

    # Where its code is.

    @property
    def functions(self) -> list[str]:
        """The addresses of the Python functions that it runs."""
        return []

    @property
    def suite_module(self) -> tuple[str, str] | None:
        """The folder of its suite and its module there, if its address cannot be imported."""
        return None

    @property
    def pytest_folder(self) -> str | None:
        """The folder of its suite, if it runs only inside a session of pytest."""
        return None

    @property
    def definition(self) -> tuple[Path, list[str]] | None:
        """The file of a suite that defines it, and the names of its class and its function."""
        return None

    def program_files(self) -> list[Path]:
        """List the files of code that it runs and that no import would show."""
        return []

    def files_to_send(self) -> list[Path]:
        """List those files, and any others beside its imports, that another host needs."""
        return []

    def with_functions_moved(self, move: Callable[[str], str]) -> Self:
        """Make a copy in which `move` has changed the address of each of the user's functions."""
        return self

    def with_paths_moved(self, old: str, new: str, kept: tuple[str, ...] = ()) -> Self:
        """Make a copy whose other paths are under `new` in place of `old`, but those in `kept`."""
        return self

    def history_recipe(self, top: str, graph: list[object]) -> list[object]:
        """Describe it with its `graph`, with no mention of the repository's folder `top`.

        A stored history is found by a digest of this, so it must never change.
        """
        # "graph None" stands where a function has its input and its check. `graph` lists the facts
        # that identify the input.
        return [self.address.removeprefix(top), "graph None", *graph]

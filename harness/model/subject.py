"""A subject: what is measured, with the bounds that it claims."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from ..targets.program import Program
from .base import Model
from .claim import parse_claim
from .kinds import COMMAND, PYTHON, Kind

ClaimText = Annotated[str, AfterValidator(lambda text: parse_claim(text).text)]


class Benchmark(Model):
    """One of an asv suite, with one choice of its parameters."""

    folder: str
    module: str  # within the folder
    path: str  # "function" or "Class.method"
    params: str  # as its name shows them
    kind: Literal["time", "peakmem", "mem"]
    digest: str  # of its source


class Subject(Model):
    name: str
    target: str  # "package.module:function" or "/path/file.py:function"
    title: str = ""  # what a page calls it, if not its name
    about: str = ""
    input: str = "graph"  # a key of subjects.arguments.CONVERTERS
    infers_input: bool = False  # the function's library or annotation may name another
    order: Literal["random", "perfect", "min_degree"] | None = (
        None  # a second argument, made beforehand
    )
    setup: str | None = None  # a target that turns the input into the arguments
    arguments: dict[str, str] = {}  # keywords, each a Python literal
    fresh: bool = False  # a new input for every call
    check: str | None = None  # a key of checks.CHECKS
    decode: str | None = None  # a target that puts the answer in our terms
    claim: ClaimText | None = None
    space: ClaimText | None = None
    expect: Literal["holds", "violated"] = "holds"
    up_to: int | None = None  # vertices; it is not run on larger generated graphs
    threads: bool = False  # it needs every CPU, so it is not pinned to one
    requires: tuple[str, str] | None = None  # a module, and the extra that installs it
    builtin: bool = True
    takes_input: bool = True  # or else it has one cell, whatever the graphs
    benchmark: Benchmark | None = None  # then `target` only names it
    program: Program | None = None  # likewise

    @property
    def kind(self) -> Kind:
        return COMMAND if self.program else PYTHON

    @property
    def is_checked(self) -> bool:
        return bool(self.builtin or self.check or (self.program and self.program.writes))

    @property
    def is_anytime(self) -> bool:
        """It runs until it is stopped."""
        return bool(self.program and self.program.stop_after)

    @property
    def is_counted_in_part(self) -> bool:
        """Only one function of the program counts, and no clock can tell that from the rest."""
        return bool(self.program and self.program.within)

    @property
    def label(self) -> str:
        return self.title or self.name

    @property
    def has_scatter(self) -> bool:
        """Its answers may differ in quality by chance, so each round gets other random seeds."""
        if self.program:
            return self.program.is_seeded
        return self.check == "order" and not self.builtin

    @property
    def has_counting_build(self) -> bool:
        """Its steps leave no work out, but for a few passes of NumPy."""
        return self.builtin and not self.requires

    @property
    def needs_fill(self) -> bool:
        claims = (parse_claim(text) for text in (self.claim, self.space) if text)
        return self.order == "random" or any("f" in claim.variables for claim in claims)

"""A subject: a target under the name that a study gives it, with the bounds that it claims."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ..targets import AnyTarget
from .base import Model
from .claim import parse_claim
from .graph_spec import GraphSpec
from .search import Search

ClaimText = Annotated[str, AfterValidator(lambda text: parse_claim(text).text)]


class Subject(Model):
    name: str
    target: Annotated[AnyTarget, Field(discriminator="kind")]
    title: str = ""  # what a page calls it, if not its name
    about: str = ""
    claim: ClaimText | None = None  # a bound on its time
    space: ClaimText | None = None  # a bound on its extra memory
    expect: Literal["holds", "violated"] = "holds"
    up_to: int | None = None  # vertices; it is not run on larger generated graphs
    threads: bool = False  # it needs every CPU, so it is not pinned to one
    is_exact: bool = False  # in a contest, it claims that its answers are optimal
    takes_input: bool = True  # False: it has one cell, whatever the graphs
    # These are for an experiment that searches for worst cases.
    graph_classes: list[str] = []  # of `datasets.graph_classes`, to which the search is limited
    families: list[GraphSpec] = []  # one graph of each usual family, if the experiment lists none
    options: list[str] = []  # the words that name it to `validate`; a pickled function has none
    search: Search | None = None  # once that is done

    @property
    def label(self) -> str:
        return self.title or self.name

    @property
    def needs_fill(self) -> bool:
        """Tell whether the fill f is one of the sizes of this subject's inputs."""
        claims = (parse_claim(text) for text in (self.claim, self.space) if text)
        return self.target.gets_random_order or any("f" in claim.variables for claim in claims)

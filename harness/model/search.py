"""What a search for a subject's worst case has tried and found."""

from typing import Literal

from .base import Model
from .graph_spec import GraphSpec


class Search(Model):
    classes: list[str] = []  # of `datasets.graph_classes`; every graph that was tried is in all
    tried: int = 0  # shapes that the subject took, beside the families that it is judged on anyway
    refused: int = 0  # shapes that it declined on purpose, or on which its set-up failed
    refusal: str = ""  # the error on the first of those
    why_classes: str = ""  # the error on a wider class of graphs, if that is why they were narrowed
    # "rise": a family or a shape rose by a whole power, so no worse one was sought.
    ended_by: Literal["count", "budget", "rise"] = "count"
    # One graph of each series that the subject is judged on, beside those of its experiment.
    families: list[GraphSpec] = []
    shape: str | None = None  # the pattern among them, whose cost rose most of those tried
    counterexample: GraphSpec | None = None  # the smallest graph on which the subject failed

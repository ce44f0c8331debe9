"""What a search for a subject's worst case has tried and found."""

from .base import Model
from .graph_spec import GraphSpec


class Search(Model):
    classes: list[str] = []  # of `datasets.graph_classes`; every graph that was tried is in all
    tried: int = 0  # shapes that the subject took, beside the families that it is judged on anyway
    refused: int = 0  # disconnected shapes on which it raised an error on purpose
    refusal: str = ""  # the first such error, or the one from which a class was inferred
    is_cut_short: bool = False  # its share of the budget ended it
    # One graph of each series that the subject is judged on, beside those of its experiment.
    families: list[GraphSpec] = []
    shape: str | None = None  # the pattern among them whose cost rose more than any other's
    counterexample: GraphSpec | None = None  # the smallest graph on which the subject failed

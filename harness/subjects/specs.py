"""A subject and its input, as a worker is told of them."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ..targets.target import Target

KindOfTarget = TypeVar("KindOfTarget", bound=Target, covariant=True)


@dataclass(frozen=True)
class SubjectSpec(Generic[KindOfTarget]):
    name: str
    target: KindOfTarget
    seed: int = 1
    threads: bool = False  # it needs every CPU
    needs_fill: bool = False  # the fill is one of the sizes of its input
    time_limit: float = 60  # seconds


@dataclass(frozen=True)
class StoredGraph:
    """A graph that the parent has saved in the scratch folder."""

    path: str
    is_directed: bool = False  # its file then holds its arcs too


@dataclass(frozen=True)
class Generated:
    """An input that the worker makes with a generator of the user's."""

    generator: str  # its address
    sizes: dict[str, int]  # the first is the generator's first argument
    seed: int


Source = StoredGraph | Generated | None  # None: the subject takes no input

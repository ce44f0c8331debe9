"""Patterns: families of graphs that repeat a small gadget, and the text that names one."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from ..algorithms.errors import InputError
from ..algorithms.jit.compiler import Array
from ..algorithms.structures.capacity import require_memory

PREFIX = "pattern/"
LETTERS = ascii_uppercase
HUBS = ("hub", "hub2")
# The copy in which an end of an edge lies, as seen from each copy in turn.
COPIES = {
    "": "{}",
    "prev": "the {} of the copy before",
    "half": "the {} of its parent copy in a binary tree",
    "row": "the {} of the copy √r places back",
    "any": "the {} of a random earlier copy",
    "all": "the {} of every earlier copy",
    "core": "the {} of every earlier copy, in the first √r copies only",
    "mirror": "the {} of the copy as far from the start as this one is from the end",
    "first": "the {} of the first copy",
    "last": "the {} of the last copy",
}
EARLIER_COPIES = ("prev", "half", "row", "any", "all", "core", "mirror")
NUMBERINGS = {
    "shuffled": "at random",
    "up": "upwards, copy by copy",
    "down": "downwards, copy by copy",
}
_END = re.compile(rf"({'|'.join(HUBS)})|([A-Z])(?:\.({'|'.join(filter(None, COPIES))}))?")
_EXAMPLE = f"{PREFIX}A-B+A-A.prev+B-hub/up"


class End(NamedTuple):
    vertex: str  # a letter of the gadget, or a hub
    copy: str = ""  # a key of COPIES

    def __str__(self) -> str:
        return f"{self.vertex}.{self.copy}" if self.copy else self.vertex

    @property
    def is_in_each_copy(self) -> bool:
        return not self.copy and self.vertex not in HUBS

    @property
    def words(self) -> str:
        if self.vertex in HUBS:
            return "the hub" if self.vertex == HUBS[0] else "the second hub"
        return COPIES[self.copy].format(self.vertex)


class Link(NamedTuple):
    """An edge that each copy has. In a directed pattern it runs from the tail to the head."""

    tail: End
    head: End

    @property
    def reversed(self) -> "Link":
        return Link(self.head, self.tail)

    @property
    def is_valid(self) -> bool:
        """Tell whether it is no loop, and has a vertex from which an earlier copy is seen."""
        if any(end.copy in EARLIER_COPIES for end in self):
            return any(end.is_in_each_copy for end in self)
        return self.tail != self.head


@dataclass(frozen=True)
class Pattern:
    """Any number of copies of a gadget, and up to two hubs. `Pattern.of` makes one."""

    size: int  # the gadget has the first so many letters
    links: tuple[Link, ...]
    numbering: str
    is_directed: bool

    @classmethod
    def of(
        cls,
        letters: Iterable[str],
        links: Iterable[Link],
        numbering: str = "shuffled",
        is_directed: bool = False,
    ) -> "Pattern":
        """Make a pattern in its standard form, without gaps in its letters or repeated links."""
        links = list(links)
        used = {*letters, *(end.vertex for link in links for end in link)}
        names = dict(zip(sorted(used - set(HUBS)), LETTERS, strict=False))
        size = len(names)
        names |= zip(sorted(used & set(HUBS)), HUBS, strict=False)
        standard = set()
        for link in links:
            ends = [End(names[end.vertex], end.copy) for end in link]
            if not is_directed:
                ends.sort(key=lambda end: (not end.is_in_each_copy, end))
            standard.add(Link(*ends))
        if not standard:  # every numbering then makes the same graph
            numbering = "shuffled"
        return cls(size, tuple(sorted(standard)), numbering, is_directed)

    def __str__(self) -> str:
        items = [f"{link.tail}-{link.head}" for link in self.links]
        items += [letter for letter in self.letters if letter not in self._linked]
        parts = ["+".join(items)]
        if self.numbering != "shuffled":
            parts.append(self.numbering)
        if self.is_directed:
            parts.append("directed")
        return PREFIX + "/".join(parts)

    @property
    def letters(self) -> str:
        return LETTERS[: self.size]

    @property
    def hubs(self) -> list[str]:
        return [hub for hub in HUBS if hub in self._linked]

    @property
    def _linked(self) -> set[str]:
        return {end.vertex for link in self.links for end in link}

    @property
    def is_dense(self) -> bool:
        return any(end.copy == "all" for link in self.links for end in link)

    @property
    def is_random(self) -> bool:
        """Tell whether another seed makes another graph."""
        has_random_link = any(end.copy == "any" for link in self.links for end in link)
        return has_random_link or (self.numbering == "shuffled" and bool(self.links))

    @property
    def description(self) -> str:
        *others, last = self.letters
        gadget = f"the vertices {', '.join(others)} and {last}" if others else "a vertex A"
        verb = "points to" if self.is_directed else "is joined to"
        clauses = [f"{link.tail.words} {verb} {link.head.words}" for link in self.links]
        edges = f", in which {'; '.join(clauses)}" if clauses else ", without edges"
        return (
            f"r copies of {gadget}{edges}. The vertices are numbered {NUMBERINGS[self.numbering]}."
        )

    def copies_in(self, n: int) -> int:
        """Count the whole copies that fit into n vertices. There is always one."""
        return max((n - len(self.hubs)) // self.size, 1)

    def vertices_in(self, copies: int) -> int:
        return len(self.hubs) + copies * self.size

    def instance(self, n: int, seed: int) -> tuple[Array, Array]:
        """Make the graph of about n vertices: the number of each vertex, and the arcs, sorted.

        The numbers are those of the hubs first, and then of one copy after another.
        """
        copies = self.copies_in(n)
        count = self.vertices_in(copies)
        arcs_of_a_link = copies * copies // 2 if self.is_dense else copies
        require_memory(64 * (count + arcs_of_a_link * len(self.links)), f"generating {self}")
        rng = np.random.default_rng([seed, count])
        pieces = [self._arcs_of(link, copies, rng) for link in self.links]
        numbers = np.arange(count)
        if self.numbering == "down":
            numbers = numbers[::-1]
        elif self.numbering == "shuffled":
            numbers = rng.permutation(count)
        tails, heads = numbers[np.concatenate([np.empty((0, 2), int), *pieces])].T
        distinct = np.unique((tails * count + heads)[tails != heads])
        return numbers, np.column_stack(np.divmod(distinct, count))

    def _arcs_of(self, link: Link, copies: int, rng: np.random.Generator) -> Array:
        kind = next((end.copy for end in link if end.copy in EARLIER_COPIES), "")
        own, earlier = _pairs_of_copies(kind, copies, rng)
        columns = []
        for end in link:
            if end.vertex in HUBS:
                columns.append(np.full_like(own, HUBS.index(end.vertex)))
                continue
            if end.copy == "first":
                copy = np.zeros_like(own)
            elif end.copy == "last":
                copy = np.full_like(own, copies - 1)
            else:
                copy = earlier if end.copy else own
            columns.append(len(self.hubs) + copy * self.size + LETTERS.index(end.vertex))
        return np.column_stack(columns)


def _pairs_of_copies(kind: str, copies: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """List each copy that has an earlier one of this kind, and beside it that one."""
    every = np.arange(copies)
    later = every[1:]
    if kind == "prev":
        return later, later - 1
    if kind == "half":
        return later, (later - 1) // 2
    if kind == "row":
        width = math.isqrt(copies)
        return every[width:], every[width:] - width
    if kind == "any":
        return later, rng.integers(0, later)
    if kind in ("all", "core"):
        rows, columns = np.tril_indices(copies if kind == "all" else math.isqrt(copies), -1)
        return rows, columns
    if kind == "mirror":
        second_half = every[(copies + 1) // 2 :]
        return second_half, copies - 1 - second_half
    return every, every


def find_pattern(family: str | None) -> Pattern | None:
    """Read the text of a pattern. Any other family gives None."""
    if not family or not family.startswith(PREFIX) or ":" in family:
        return None
    items, *options = family.removeprefix(PREFIX).split("/")
    is_directed = "directed" in options
    numberings = [option for option in options if option != "directed"] or ["shuffled"]
    if len(numberings) > 1 or numberings[0] not in NUMBERINGS:
        raise _fault(family, f"it may end in /directed, and in one of /{', /'.join(NUMBERINGS)}")
    letters = []
    links = []
    for item in items.split("+"):
        ends = [_read_end(family, text) for text in item.split("-")]
        if len(ends) == 1 and ends[0].is_in_each_copy:
            letters.append(item)
        elif len(ends) == 2 and Link(*ends).is_valid:
            links.append(Link(*ends))
        else:
            raise _fault(family, f"{item!r} is no edge of a copy")
    pattern = Pattern.of(letters, links, numberings[0], is_directed)
    if not pattern.size:
        raise _fault(family, "it has no vertex to copy")
    return pattern


def _read_end(family: str, text: str) -> End:
    match = _END.fullmatch(text)
    if not match:
        endings = ", ".join(f".{copy}" for copy in COPIES if copy)
        raise _fault(family, f"{text!r} is no hub, nor a capital letter that may end in {endings}")
    return End(match[1] or match[2], match[3] or "")


def _fault(family: str, cause: str) -> InputError:
    return InputError(f"{family[:200]}: {cause}; write a pattern as in {_EXAMPLE}")

"""Patterns to try: the simplest, random ones, and the neighbours of a given one."""

import itertools
import random
from collections.abc import Iterator

from ..algorithms.jit.compiler import Array
from .patterns import EARLIER_COPIES, HUBS, LETTERS, NUMBERINGS, End, Link, Pattern

# How often each choice is drawn. Small gadgets, chains and hubs make the usual worst cases.
_TWO_PARTS = 0.17
_GADGET_SIZES = {1: 1, 2: 6, 3: 5, 4: 1}
_OUTER_LINKS = {0: 1, 1: 5, 2: 5, 3: 2}
_KINDS_OF_LINK = {"prev": 12, "hub": 8, "hub2": 2, "half": 3, "row": 2, "any": 2, "all": 3}
_KINDS_OF_LINK |= {"core": 1, "mirror": 1, "first": 1, "last": 2, "single": 3}
_INNER_EDGE = 0.65  # the chance that two vertices of a gadget are joined
_PLAINER_COPY = "prev"
_PLAINEST_FIRST = ("up", "down", "shuffled")


def simplest_patterns(rng: random.Random, is_directed: bool) -> Iterator[Pattern]:
    """Make the patterns that are too plain to leave to chance, the plainest first."""
    yield from _of_one_vertex(rng, is_directed)
    gadgets = [_ring("AB")[:1], _ring("ABC")]
    if is_directed:
        gadgets.append(_ring("AB"))
    for gadget in gadgets:
        letters = LETTERS[: max(len(gadget), 2)]
        for joints in _ways_to_join(letters):
            if rng.random() < 0.5:
                joints = [link.reversed for link in joints]
            numbering = rng.choice(["up", "down"])
            yield Pattern.of(letters, [*gadget, *joints], numbering, is_directed)


def _of_one_vertex(rng: random.Random, is_directed: bool) -> Iterator[Pattern]:
    """Make each pattern of one vertex and one link, and add a link to the path and the star."""
    yield Pattern.of("A", [], is_directed=is_directed)
    for link in _links_of("A"):
        numberings = ["up"]
        # The other links make nearly the same graph in both orders.
        if link.head.copy in ("", "prev", "half", "any"):
            numberings.append("down")
        for numbering in numberings:
            yield Pattern.of("A", [link], numbering, is_directed)
            if is_directed:
                yield Pattern.of("A", [link.reversed], numbering, is_directed)
    star, path, *others = _links_of("A")
    if is_directed:
        for link in (star, path):
            yield Pattern.of("A", [link, link.reversed], "up", is_directed)
    others += [Link(End("A"), End("A", "first")), Link(End("A"), End(HUBS[1]))]
    others.append(Link(End("A", "first"), End("A", "last")))
    for first, second in [(star, path), *itertools.product((star, path), others)]:
        if second.head.copy not in ("any", "all"):  # these would drown the first link
            yield Pattern.of("A", [first, second], _numbering(rng), is_directed)


def _ring(letters: str) -> list[Link]:
    return [Link(End(one), End(other)) for one, other in itertools.pairwise(letters + letters[0])]


def _ways_to_join(letters: str) -> list[list[Link]]:
    """List ways to join the copies of a gadget. The remarks name what they make of an edge."""
    first = End(letters[0])
    last = End(letters[-1])
    hub = End(HUBS[0])
    before = End(first.vertex, "prev")
    return [
        [],  # a matching
        [Link(first, hub)],  # a spider
        [Link(End(each), hub) for each in letters],  # a windmill
        [Link(hub, first), Link(last, End(HUBS[1]))],  # many ways between two hubs
        [Link(first, before)],  # a comb
        [Link(last, before)],  # a path
        [Link(before, first), Link(last, before)],  # a chain of triangles
        [Link(End(each), End(each, "prev")) for each in letters],  # a ladder
        [Link(first, End(last.vertex, "all"))],  # a dense graph in which the degrees differ
    ]


def random_pattern(rng: random.Random, is_directed: bool) -> Pattern:
    if rng.random() < _TWO_PARTS:
        return Pattern.of("AB", _two_parts(rng), _numbering(rng), is_directed)
    (size,) = rng.choices(list(_GADGET_SIZES), list(_GADGET_SIZES.values()))
    letters = LETTERS[:size]
    links = [
        _either_way(End(one), End(other), rng)
        for index, one in enumerate(letters)
        for other in letters[:index]
        if rng.random() < _INNER_EDGE
    ]
    (count,) = rng.choices(list(_OUTER_LINKS), list(_OUTER_LINKS.values()))
    links += [_outer_link(letters, rng) for _ in range(count)]
    return Pattern.of(letters, links, _numbering(rng), is_directed)


def varied(pattern: Pattern, rng: random.Random) -> Pattern:
    """Change one thing in a pattern, at random."""
    letters = pattern.letters
    links = list(pattern.links)
    numbering = pattern.numbering
    change = rng.choice(["numbering", "add a link", "add a vertex", "replace a link", "simplify"])
    if change == "numbering":
        numbering = rng.choice([each for each in NUMBERINGS if each != numbering])
    elif change == "add a vertex" and pattern.size < max(_GADGET_SIZES):
        links.append(_either_way(End(LETTERS[pattern.size]), End(rng.choice(letters)), rng))
    elif change == "simplify":
        return rng.choice([*simpler(pattern)] or [pattern])
    else:
        if change == "replace a link" and links:
            links.remove(rng.choice(links))
        links.append(_outer_link(letters, rng))
    return Pattern.of(letters, links, numbering, pattern.is_directed)


def simpler(pattern: Pattern) -> Iterator[Pattern]:
    """Make each pattern that is simpler by one step. The steps that matter most come first."""
    letters = pattern.letters
    links = pattern.links

    def changed(letters: str, links: list[Link], numbering: str = pattern.numbering) -> Pattern:
        valid = [link for link in links if link.is_valid]
        return Pattern.of(letters, valid, numbering, pattern.is_directed)

    # A fixed numbering gives the judge costs without scatter.
    if links:
        for numbering in _PLAINEST_FIRST[: _PLAINEST_FIRST.index(pattern.numbering)]:
            yield changed(letters, list(links), numbering)
    for vertex in (*pattern.hubs, *(letters if pattern.size > 1 else "")):
        others = letters.replace(vertex, "")
        yield changed(others, [link for link in links if vertex not in _vertices(link)])
    for link in links:
        yield changed(letters, [each for each in links if each != link])
    for link in links:
        gone, kept = sorted(_vertices(link), reverse=True)
        if gone != kept and gone in letters:  # the link is contracted
            renamed = [_renamed(each, gone, kept) for each in links]
            yield changed(letters.replace(gone, ""), renamed)
    for link in links:
        ends = [End(e.vertex, _PLAINER_COPY) if e.copy in EARLIER_COPIES else e for e in link]
        if Link(*ends) != link:
            yield changed(letters, [Link(*ends), *(each for each in links if each != link)])


def single_copy(n: int, arcs: Array, is_directed: bool) -> Pattern:
    """Make the pattern whose gadget is this graph, with the same numbers."""
    links = [Link(End(LETTERS[tail]), End(LETTERS[head])) for tail, head in arcs.tolist()]
    return Pattern.of(LETTERS[:n], links, "up", is_directed)


def _numbering(rng: random.Random) -> str:
    return rng.choice(["up", "up", "down", "down", "shuffled"])


def _links_of(letter: str) -> list[Link]:
    """List the links that make a shape of one vertex: a star, a path, and others."""
    ends = [End(HUBS[0]), *(End(letter, copy) for copy in EARLIER_COPIES)]
    return [Link(End(letter), end) for end in ends]


def _two_parts(rng: random.Random) -> list[Link]:
    """Draw a path and another shape, which touch at one end or all along."""
    path, other = rng.sample("AB", 2)
    star = End(HUBS[0])
    far = rng.choice([star, End(other, "prev"), End(other, "half"), End(other, "all")])
    links = [Link(End(path), End(path, "prev")), Link(End(other), far)]
    at_an_end = Link(End(path, rng.choice(["first", "last"])), End(other, "first"))
    links.append(rng.choice([at_an_end, at_an_end, Link(End("A"), End("B"))]))
    return [_either_way(*link, rng) for link in links]


def _outer_link(letters: str, rng: random.Random) -> Link:
    """Draw a link that leaves the copy."""
    (kind,) = rng.choices(list(_KINDS_OF_LINK), list(_KINDS_OF_LINK.values()))
    near = End(rng.choice(letters))
    far = End(kind) if kind in HUBS else End(rng.choice(letters), kind)
    if kind == "single":  # one edge for all copies, which may close a ring or hold a hub
        near, far = rng.sample([End(near.vertex, "first"), End(far.vertex, "last"), End("hub")], 2)
    return _either_way(near, far, rng)


def _either_way(one: End, other: End, rng: random.Random) -> Link:
    return Link(one, other) if rng.random() < 0.5 else Link(other, one)


def _vertices(link: Link) -> list[str]:
    return [end.vertex for end in link]


def _renamed(link: Link, old: str, new: str) -> Link:
    return Link(*(End(new, end.copy) if end.vertex == old else end for end in link))

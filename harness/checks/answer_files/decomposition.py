"""PACE 2017's tree decompositions: a header, a line for each bag, and the tree's edges."""

from ....algorithms.structures.graph import Graph
from ..basics import Facts, WrongAnswer
from ..decompositions import decomposition
from .answer import Answer, Line

_HEADER = "'s td BAGS WIDTH+1 VERTICES'"


def check(graph: Graph, answer: Answer) -> Facts:
    lines = answer.lines()
    header = answer.first_line(lines, _HEADER)
    if header.words[:2] != ["s", "td"] or len(header.words) != 5:
        raise header.unexpected(_HEADER)
    count, largest, n = [header.whole_number(word, "number") for word in header.words[2:]]
    if n != graph.n:
        raise header.fault(f"it states {n} vertices, but the graph has {graph.n}")
    bags: dict[int, set[int]] = {}
    tree = _Tree()
    for line in lines:
        words = line.words
        if words[0] == "b" and len(words) > 1:
            number = line.whole_number(words[1], "bag", 1, count)
            if number in bags:
                raise line.fault(f"bag {number} is listed twice")
            bags[number] = {line.whole_number(word, "vertex", 1, n) - 1 for word in words[2:]}
        elif len(words) == 2:
            tree.join(line, *(line.whole_number(word, "bag", 1, count) for word in words))
        else:
            raise line.unexpected("a bag or an edge of the tree")
    if len(bags) < count:
        lacking = next(number for number in range(1, count + 1) if number not in bags)
        raise header.fault(f"it states {count} bags, but bag {lacking} is not listed")
    # Cycles have been refused, so enough links mean that it is connected.
    if len(tree.links) < count - 1:
        apart = next(number for number in bags if tree.root(number) != tree.root(1))
        raise WrongAnswer(f"the bags do not form one tree: no path joins bags 1 and {apart}")
    size = max(map(len, bags.values()), default=0)
    if size != largest:
        raise header.fault(f"it states a largest bag of {largest}, but that has {size} vertices")
    return decomposition(graph, [bags[number] for number in sorted(bags)], tree.links, first=1)


class _Tree:
    """A forest of bags, kept as disjoint sets to notice the edge that closes a cycle."""

    def __init__(self) -> None:
        self.links: list[tuple[int, int]] = []  # counted from 0
        self._above: dict[int, int] = {}

    def root(self, bag: int) -> int:
        above = self._above
        while bag in above:
            above[bag] = above.get(above[bag], above[bag])  # this halves the path
            bag = above[bag]
        return bag

    def join(self, line: Line, a: int, b: int) -> None:
        if self.root(a) == self.root(b):
            raise line.fault(f"the edge between bags {a} and {b} closes a cycle in the tree")
        self._above[self.root(a)] = self.root(b)
        self.links.append((a - 1, b - 1))

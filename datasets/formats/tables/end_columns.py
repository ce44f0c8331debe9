"""Weighing every pair of a table's columns, to find the two that hold the ends of its edges.

A pair's weight is how alike its two columns are, times a factor for each sign for or against it.
Only ratios of weights matter. tests/datasets/test_layouts.py tries them on random layouts.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from . import titles as names
from .columns import Column
from .titles import Match

Pair = tuple[int, int]

MOST_COLUMNS = 60  # further ones are weighed only if their titles match

# How alike two columns are, from UNLIKE to 1.
UNLIKE = 0.04  # as the two sides of a two-mode network are
OF_ONE_KIND = 0.26  # at most: numbers over the same range, or names of the same shape
SHARED = 0.7  # at most: the same values stand in both
LONG_NUMBER = 100_000  # numbers from here on are taken for ids
# Factors below 1, for signs that a column holds no vertices.
MEASURED = 0.1  # fractions or dates, or the title of a weight or a time
TIMES = 0.3
MOSTLY_EMPTY = 0.3
ROW_NUMBERS = 0.6  # rising and never repeated, as a tree's children are too
ROW_TITLE = 0.4
# Factors for signs in a pair.
TITLES: dict[Match, float] = {"certain": 1000, "likely": 30, "": 1}
EACH_LOOP = 0.45  # for each loop that chance explains
ALL_LOOPS = 0.15  # the least factor for all of them together
REPEATS = 0.5  # if every row repeats an earlier one
ORIENTED = 1.5  # the smaller end always stands first, or most edges join neighbouring numbers
# The decision.
AS_LIKELY = 0.8  # a pair with this share of the first two columns' weight is their rival
# Without a header, all other pairs become rivals if their weights sum to this many times it.
TOGETHER = 1.6
CLEARLY_BETTER = 2  # under a header, a rival wins with this many times every other pair's weight
MANY = 12  # rows or values; among so many, the ends of edges are at least of one kind


@dataclass(frozen=True)
class Choice:
    ends: Pair
    rivals: list[Pair]  # pairs that are as likely and give another graph, the likeliest first
    is_named: bool  # the ends have matching titles


@dataclass(frozen=True)
class _Candidate:
    """A pair of columns that may hold the ends. A penalty is a factor, so 1 means none."""

    pair: Pair
    columns: tuple[Column, Column]
    match: Match
    penalties: tuple[float, float]

    @cached_property
    def shared(self) -> float:
        """The share of the two columns' distinct values that stand in both."""
        one, other = self.columns
        both = len(one.counts.keys() & other.counts.keys())
        return 2 * both / max(len(one.counts) + len(other.counts), 1)

    @cached_property
    def likeness(self) -> float:
        return UNLIKE + OF_ONE_KIND * _kinship(*self.columns) + SHARED * self.shared

    @cached_property
    def edges(self) -> list[tuple[str, str]]:
        one, other = self.columns
        return [(u, v) for u, v in zip(one.cells, other.cells, strict=True) if u and v]

    @property
    def repeats(self) -> float:
        """The share of the edges that repeat an earlier one."""
        return 1 - len(set(self.edges)) / len(self.edges) if self.edges else 0

    @cached_property
    def weight(self) -> float:
        as_edges = _as_edges(*self.columns, self.edges) * (1 - (1 - REPEATS) * self.repeats)
        if self.shared == 1 and any(each.may_number_rows for each in self.columns):
            as_edges /= ROW_NUMBERS  # a cycle, listed in order
        return self.likeness * as_edges * self.penalties[0] * self.penalties[1] * TITLES[self.match]

    @property
    def is_simple(self) -> bool:
        return not self.repeats and all(u != v for u, v in self.edges)

    @property
    def are_mostly_shared(self) -> bool:
        return self.shared > 1 / 2

    @property
    def is_supported(self) -> bool:
        """Tell whether matching titles or common values speak for this pair."""
        return bool(self.match or self.shared)


def choose_ends(rows: Sequence[list[str]], titles: Sequence[str], skipped: int = 0) -> Choice:
    """Choose the two columns that hold the ends of the edges.

    `titles` is empty without a header. The first `skipped` columns only number the rows.
    """
    candidates = _candidates(rows, titles, skipped)
    if len(candidates) < 2:
        if not candidates:
            return Choice((skipped, skipped + 1), [], is_named=False)
        return Choice(candidates[0].pair, [], bool(candidates[0].match))
    first_two = candidates[0]
    others = sorted(_other_graphs(first_two, candidates), key=lambda each: -each.weight)
    # The table has the shape of one: two columns, and a third of numbers.
    is_weighted_list = len(candidates) == 3 and bool(candidates[-1].columns[1].numbers)
    if is_weighted_list and first_two.is_simple and min(first_two.penalties) == 1:
        # Nothing speaks against the first two, so only another good graph puts them in doubt.
        others = [each for each in others if _is_good_graph(each, first_two)]
    rivals = [each for each in others if _challenges(each, first_two)]
    supported = [each for each in others if each.is_supported and _is_plausible(each, first_two)]
    together = sum(each.weight for each in supported)
    if not (rivals or titles) and together > TOGETHER * first_two.weight:
        rivals = supported  # among many columns, two are alike by chance
    if not (rivals or titles) and len(candidates) >= max(2 * len(rows), 10):
        rivals = others  # so few rows say nothing of so many pairs
    if not rivals:
        return Choice(first_two.pair, [], bool(first_two.match))
    # Under a header, a rival that is clearly the best is taken. Otherwise the user must choose.
    best = rivals[0]
    runner_up = max((each.weight for each in _other_graphs(best, candidates)), default=0)
    is_clearly_best = best.weight > CLEARLY_BETTER * runner_up
    if titles and is_clearly_best and _displaces(best, first_two, is_weighted_list):
        return Choice(best.pair, [], bool(best.match))
    return Choice(first_two.pair, [each.pair for each in rivals], bool(best.match))


def _candidates(rows: Sequence[list[str]], titles: Sequence[str], skipped: int) -> list[_Candidate]:
    """List every pair of columns that may hold the ends. The first two columns come first."""
    matches = names.matching_pairs(titles)
    widths = sorted(map(len, rows))
    width = max(widths[len(widths) // 2] if widths else 0, len(titles))
    if width <= 2:  # there is nothing to weigh
        rows = rows[:MANY]
    matched = {at for pair in matches for at in pair}
    places = {*range(skipped, min(width, MOST_COLUMNS)), *matched}
    columns = {}
    penalties = {}
    for at in sorted(places)[: 2 * MOST_COLUMNS]:
        column = Column([row[at] if at < len(row) else "" for row in rows])
        title = titles[at] if at < len(titles) else ""
        is_ruled_out = column.is_filler or _is_plain_weight(column, title, list(columns.values()))
        if at in matched or not is_ruled_out:
            columns[at] = column
            penalties[at] = _penalty(column, title)
    candidates = []
    for pair in combinations(columns, 2):
        if pair[::-1] in matches:  # the source stands after the target
            pair = (pair[1], pair[0])
        a, b = pair
        match = matches.get(pair, "")
        candidates.append(
            _Candidate(pair, (columns[a], columns[b]), match, (penalties[a], penalties[b]))
        )
    return candidates


def _is_plain_weight(column: Column, title: str, earlier: list[Column]) -> bool:
    """Tell whether a column after the first two is plainly no rival to them."""
    if len(earlier) < 2:
        return False
    # Where earlier columns have decimals too, a program may have written all numbers so.
    if column.has_decimals and not any(each.has_decimals for each in earlier):
        return True
    return names.is_measure(title) or column.counts.keys() == {"1"}


def _other_graphs(own: _Candidate, candidates: list[_Candidate]) -> list[_Candidate]:
    return [each for each in candidates if each is not own and not _is_same_graph(own, each)]


def _is_good_graph(other: _Candidate, first_two: _Candidate) -> bool:
    is_alike = other.shared > 0 or other.likeness > first_two.likeness
    return bool(other.match) or (other.is_simple and is_alike)


def _challenges(rival: _Candidate, first_two: _Candidate) -> bool:
    """Tell whether a pair is likely enough to put the first two columns in doubt."""
    # The less speaks for a pair, the more it must weigh.
    if rival.is_supported:
        return rival.weight >= AS_LIKELY * first_two.weight and _is_plausible(rival, first_two)
    # Its columns have no common value, but are of one kind.
    if rival.likeness > 2 * UNLIKE and rival.repeats <= first_two.repeats:
        return rival.weight > first_two.weight and _is_plausible(rival, first_two)
    # Its columns are unlike, so it counts only if one of the first two has a strong penalty.
    return (
        rival.weight > CLEARLY_BETTER * first_two.weight and min(first_two.penalties) < ROW_NUMBERS
    )


def _is_plausible(rival: _Candidate, first_two: _Candidate) -> bool:
    """Tell whether a pair could be the ends, and is not just a weight that overlaps a few ids."""
    if (
        rival.match or first_two.repeats or min(first_two.penalties) < 1
    ):  # the first two are in doubt
        return True
    if min(len(each.counts) for each in first_two.columns) >= MANY:
        return rival.likeness >= OF_ONE_KIND
    left_out = [each for each in first_two.columns if each not in rival.columns]
    taken_in = [each for each in rival.columns if each not in first_two.columns]
    # In "user, film, rating", small user ids may overlap the ratings by chance.
    is_rated = any(each.holds_keys for each in left_out) and any(e.holds_ratings for e in taken_in)
    return first_two.is_supported or not is_rated


def _displaces(best: _Candidate, first_two: _Candidate, is_weighted_list: bool) -> bool:
    """Tell whether the best pair may be read in place of the first two columns, unasked.

    The first two may be the sides of a two-mode network, and small numbers may match by chance. So
    it takes matching titles, a fault in the first two, or values that chance does not explain.
    """
    # Matching titles always win. A pair with neither titles nor common values never does.
    if best.match or not best.is_supported:
        return bool(best.match)
    left_out = [side for side in (0, 1) if first_two.pair[side] not in best.pair]
    if is_weighted_list:
        # Numbers that rise are no plain fault there, as a sorted list has those too.
        has_fault = any(first_two.penalties[side] < ROW_NUMBERS for side in left_out)
        return has_fault or (best.are_mostly_shared and len(best.edges) >= MANY)
    are_no_ends = any(
        first_two.penalties[side] < 1 or len(first_two.columns[side].counts) < MANY
        for side in left_out
    )
    return are_no_ends or not any(each.is_compact for each in best.columns)


def _penalty(column: Column, title: str) -> float:
    """Multiply the factors for all signs that a column holds no vertices."""
    factor = MOSTLY_EMPTY if 2 * len(column.values) < len(column.cells) else 1.0
    if column.holds_fractions_or_dates:
        factor *= MEASURED
    if names.is_measure(title):
        factor *= MEASURED
    if column.may_be_times:
        factor *= TIMES
    if column.may_number_rows:
        factor *= ROW_NUMBERS
    if names.is_row_name(title):
        factor *= ROW_TITLE
    return factor


def _kinship(one: Column, other: Column) -> float:
    """Rate from 0 to 1 how much two columns hold values of one kind."""
    kinship = 0.0
    if one.numbers and other.numbers:
        lows = [min(one.numbers), min(other.numbers)]
        highs = [max(one.numbers), max(other.numbers)]
        # The overlap of the two ranges, as a share of their span.
        kinship = max(min(highs) - max(lows) + 1, 0) / (max(highs) - min(lows) + 1)
        # Ids from one source are all long, or all close to each other.
        are_ids_of_one_source = min(lows) >= LONG_NUMBER or 2 * min(lows) > max(highs) > 100
        # Or each column has a good part of one numbering.
        span = max(highs) - min(lows) + 1
        sizes = (len(one.counts), len(other.counts))
        if are_ids_of_one_source or (sum(sizes) >= 0.75 * span and min(sizes) >= 0.25 * span):
            kinship = max(kinship, 0.5)
    elif one.values and other.values and not (one.numbers or other.numbers):
        kinship = sum(
            min(count / one.shapes.total(), other.shapes[shape] / other.shapes.total())
            for shape, count in one.shapes.items()
        )
    return kinship


def _as_edges(one: Column, other: Column, edges: list[tuple[str, str]]) -> float:
    """Rate how much the rows of two columns look like edges, as a factor of their weight.

    Unrelated columns give loops by chance, and the ends of edges seldom do.
    """
    if not edges:
        return 1.0
    loops = sum(u == v for u, v in edges)
    if loops == len(edges) > 1:  # one column is a copy of the other
        return 0.0
    # How many loops there would be if one column were shuffled.
    by_chance = sum(count * other.counts[value] for value, count in one.counts.items()) / len(edges)
    if loops <= 4 * by_chance + 2:  # about as many as unrelated columns would have
        factor = max(EACH_LOOP**loops, ALL_LOOPS)
    else:  # so many are the graph's own
        factor = EACH_LOOP
    if one.numbers and other.numbers and by_chance and len(edges) > 2:
        steps = Counter(int(v) - int(u) for u, v in edges)
        is_oriented = min(steps) > 0 and not one.may_number_rows
        if is_oriented or steps[1] > 2 / 3 * len(edges):
            factor *= ORIENTED
    return factor


def _is_same_graph(one: _Candidate, other: _Candidate) -> bool:
    """Tell whether the second pair only has other names for the same vertices, row by row."""
    counts = [[len(column.counts) for column in each.columns] for each in (one, other)]
    # Pairs that share a column are no renaming of each other.
    if counts[0] != counts[1] or set(one.pair) & set(other.pair):
        return False
    ours, theirs = (each.columns[0].cells + each.columns[1].cells for each in (one, other))
    # It is the same graph if the names of the two pairs correspond one to one.
    known = {pair for pair in zip(ours, theirs, strict=True) if pair != (None, None)}
    has_gaps = any(None in pair for pair in known)
    return not has_gaps and len(known) == len({a for a, _ in known}) == len({b for _, b in known})

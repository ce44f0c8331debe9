"""Iterators inside an answer. Their work is the call's, but is done only when they are drained."""

import itertools
from collections import deque
from collections.abc import Iterable
from typing import Any

_MOST_ITEMS = 3_000_000  # an iterator with more is taken to be endless
_MOST_DEPTH = 50
_ENDLESS = (itertools.count, itertools.cycle, itertools.repeat)  # they hide no work either
_SEQUENCES = (list, tuple, set, frozenset, deque)


class EndlessIterator(Exception):
    pass


def drain(answer: Any, depth: int = _MOST_DEPTH) -> int:
    """Drain the iterators down to this depth, and return that of the deepest, or 0 for none."""
    deepest = 0
    seen: dict[int, Any] = {}  # it keeps them alive, so that no id is used twice
    holders = [answer]
    for level in range(1, depth + 1):
        found = []
        for holder in holders:
            for part in _holders_among(_parts(holder)):
                if id(part) in seen:
                    continue
                seen[id(part)] = part
                if _is_lazy(type(part)):
                    deepest = level
                    part = _drained(part)
                found.append(part)
        holders = found
    return deepest


def _parts(holder: Any) -> Iterable[Any]:
    if isinstance(holder, dict):
        return holder.values()
    if isinstance(holder, _SEQUENCES):
        return holder
    if hasattr(type(holder), "__dataclass_fields__"):
        return [getattr(holder, name, None) for name in holder.__dataclass_fields__]
    return ()


def _holders_among(parts: Iterable[Any]) -> list[Any]:
    """Pick the containers and iterators. Their types come first, as most parts are plain."""
    kinds = set(filter(_may_hold, set(map(type, parts))))
    return [part for part in parts if type(part) in kinds] if kinds else []


def _may_hold(kind: type) -> bool:
    is_container = issubclass(kind, (dict, *_SEQUENCES)) or hasattr(kind, "__dataclass_fields__")
    return is_container or _is_lazy(kind)


def _is_lazy(kind: type) -> bool:
    # Asking the abstract class of files would run lines of Python, which a count would include.
    is_a_file = hasattr(kind, "readline")
    return hasattr(kind, "__next__") and not (is_a_file or issubclass(kind, _ENDLESS))


def _drained(iterator: Any) -> list[Any]:
    items = list(itertools.islice(iterator, _MOST_ITEMS))
    if len(items) == _MOST_ITEMS:
        raise EndlessIterator
    return items

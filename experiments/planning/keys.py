"""Mistakes in a study, each with the key at which it stands."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from ...algorithms.errors import InputError

Key = Sequence[str | int]  # the way to a value, such as ["experiment", 0, "graphs"]


class KeyFault(Exception):
    """An error in the value under `key` of a study file."""

    def __init__(self, key: Key, cause: object) -> None:
        self.key = key
        self.cause = str(cause)


@contextlib.contextmanager
def under(*key: str | int) -> Iterator[None]:
    """Place any mistake that the block finds under this key. Such blocks can be nested."""
    try:
        yield
    except InputError as error:
        raise KeyFault(key, error) from None
    except KeyFault as fault:
        raise KeyFault([*key, *fault.key], fault.cause) from None


def refuse_repeats(key: str, names: Iterable[str], remedy: str) -> None:
    for name, uses in Counter(names).items():
        if uses > 1:
            raise KeyFault([key], f"{name!r} appears {uses} times; give each its own {remedy}")

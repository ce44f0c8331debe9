"""What the scored functions share: how a case is declared.

Each function gets a graph of the default families, or the input of its own generator. Its true
bound holds on all of those, and its false one fails on some. The marked lines outgrow it.
"""

from typing import NamedTuple


class Case(NamedTuple):
    true: str | None  # an exponential has no bound that a claim can state
    false: str
    family: object
    library: str  # the file that has the culprit, if not this one


def collecting_into(cases):
    def grows(true, false, family=None, library=""):
        def register(function):
            cases[function.__name__] = Case(true, false, family, library)
            return function

        return register

    return grows

"""What the parameters of a user's function or generator say about how to call it."""

import importlib
import inspect
import sys
from collections.abc import Callable, Collection, Mapping
from typing import Any

from ..model.claim import size_name

_BY_NAME = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def signature_of(function: Callable[..., Any]) -> inspect.Signature | None:
    """Return a function's signature, or None for a native function that has none."""
    options = {}
    if sys.version_info >= (3, 14):  # or it evaluates names that exist for type checkers alone
        options["annotation_format"] = importlib.import_module("annotationlib").Format.FORWARDREF
    try:
        return inspect.signature(function, **options)
    except (TypeError, ValueError):
        return None


def parameters_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
    signature = signature_of(function)
    return list(signature.parameters.values()) if signature else []


def binding_fault(function: Callable[..., Any], arguments: list[Any], keywords: Any) -> str | None:
    """Say why the function cannot be called with these arguments, or return None if it can."""
    try:
        if signature := signature_of(function):
            signature.bind(*arguments, **keywords)
    except TypeError as error:
        return str(error)
    return None


def takes_input(function: Callable[..., Any], keywords: Any) -> bool:
    """Tell whether a function takes an input. In doubt it does."""
    can_take_one = not binding_fault(function, [None], keywords)
    can_take_none = not binding_fault(function, [], keywords)
    return can_take_one or not can_take_none


def refusal_of_pytest_benchmark(function: Callable[..., Any]) -> str | None:
    """Explain what to do, if this is a test that only pytest-benchmark can call."""
    if any(
        each.name == "benchmark" and each.default is each.empty for each in parameters_of(function)
    ):
        return (
            "takes pytest-benchmark's fixture, which only pytest can give. Name its folder in "
            "--suite, and pick it with --bench"
        )
    return None


def size_parameters(generator: Callable[..., Any], claimed: Collection[str]) -> dict[str, bool]:
    """Name a generator's sizes, each with whether it must be given.

    Its first parameter is always a size, which is called n unless a claim uses its own name.
    """
    parameters = parameters_of(generator)
    first = "n"
    if parameters and size_name(parameters[0].name) in claimed:
        first = size_name(parameters[0].name)
    is_required = {first: True}
    for each in parameters[1:]:
        if size_name(each.name) in claimed and each.kind in _BY_NAME:
            is_required[size_name(each.name)] = each.default is each.empty
    return is_required


def call_generator(generator: Callable[..., Any], sizes: Mapping[str, int], seed: int) -> Any:
    """Call a generator. The seed goes to a parameter called `seed`, or to the next required one."""
    first, *others = sizes
    keywords = {}
    spare = []
    for each in parameters_of(generator)[1:]:
        if size_name(each.name) in others:
            keywords[each.name] = sizes[size_name(each.name)]
        else:
            spare.append(each)
    if any(each.name == "seed" for each in spare):
        keywords["seed"] = seed
    elif spare:
        following = spare[0]
        is_plain = following.kind is inspect.Parameter.POSITIONAL_OR_KEYWORD
        if is_plain and following.default is following.empty:
            keywords[following.name] = seed
    return generator(sizes[first], **keywords)

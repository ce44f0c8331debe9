"""Which type of graph a user's function asks for."""

import inspect
import re
from typing import Any

from .instances import graph_library_of
from .peers import GRAPH_LIBRARIES
from .signatures import parameters_of

_USUAL_ALIASES = {"nx": "networkx", "DiGraph": "networkx", "ig": "igraph"}


def wanted_input(function: Any) -> str | None:
    """Name the input that a function's first annotation asks for, or else its own library's."""
    parameters = parameters_of(function)
    if parameters:
        annotation = _resolved(parameters[0].annotation, function)
        for option in (annotation, *getattr(annotation, "__args__", ())):  # it may be a union
            if kind := _input_for(option):
                return kind
    function = getattr(function, "func", function)  # a partial
    owner = getattr(function, "__objclass__", function)  # a native method
    library = (getattr(owner, "__module__", None) or "").partition(".")[0]
    return library if library in GRAPH_LIBRARIES else None


def wants_directed(function: Any) -> bool:
    """Tell whether a function's first annotation names networkx's DiGraph, and no other graph."""
    parameters = parameters_of(function)
    if not parameters:
        return False
    return set(re.findall(r"\w*Graph\b", str(parameters[0].annotation))) == {"DiGraph"}


def _resolved(annotation: Any, function: Any) -> Any:
    """Turn an annotation that is a text into a class, or into the name of a module.

    It is not evaluated, since its names may exist for type checkers alone.
    """
    annotation = getattr(annotation, "__forward_arg__", annotation)
    if not isinstance(annotation, str):
        return annotation
    name = re.split(r"\W", annotation.strip("'\""))[0]
    found = getattr(inspect.unwrap(function), "__globals__", {}).get(name)
    if inspect.ismodule(found):
        return found.__name__
    return found or _USUAL_ALIASES.get(name, name)


def _input_for(annotation: Any) -> str | None:
    if not isinstance(annotation, type):
        library = str(annotation).partition(".")[0]
        return library if library in GRAPH_LIBRARIES else None
    if annotation.__name__ == "Graph" and annotation.__module__.startswith("chordalbench."):
        return "graph"
    return graph_library_of(annotation)

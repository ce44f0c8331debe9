"""The options that compare, history and bisect share, declared once."""

import functools
import inspect
import math
from collections.abc import Callable
from typing import Annotated, Any

from typer import BadParameter, Option

from . import options


def _request(
    study: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="A built-in study or a file; by default the repository's chordalbench.toml.",
        ),
    ] = None,
    subject: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="A built-in name, module:function or file.py:function."),
    ] = None,
    family: Annotated[
        list[str] | None, Option(metavar="NAME", help="clique-tree by default.")
    ] = None,
    size: Annotated[
        list[int] | None, Option(metavar="N", help="Vertices; 1000 by default.")
    ] = None,
    input: options.Input = None,
    check: options.Check = None,
    threshold: Annotated[
        str, Option(metavar="PERCENT", help="The smallest change that counts.")
    ] = "5%",
    budget: Annotated[
        float | None,
        Option(metavar="SECONDS", min=1, max=1e6, help="The most time for one pair of versions."),
    ] = None,
    seed: options.Seed = 1,
    quick: options.Quick = False,
    data: options.Data = None,
    offline: options.Offline = False,
) -> Any:
    from ..experiments.tracking import Request

    share = _share(threshold)
    return Request(
        study,
        subject or [],
        family or [],
        size or [],
        input,
        check,
        share,
        budget,
        seed,
        quick,
        data,
        offline,
    )


def _share(threshold: str) -> float:
    try:
        percent = float(threshold.strip().removesuffix("%"))
    except ValueError:
        percent = math.nan
    if not 0 < percent < 1e6:
        raise BadParameter("give a percentage above 0, such as 5%", param_hint="--threshold")
    if percent < 1 and "%" not in threshold:
        raise BadParameter(
            f"write {percent:g}% or {100 * percent:g}%, whichever you mean",
            param_hint="--threshold",
        )
    return percent / 100


def with_request(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, `request`, with the options that make one."""
    shared = inspect.signature(_request).parameters
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def wrapper(**given: Any) -> None:
        command(_request(**{name: given.pop(name) for name in shared}), **given)

    parameters = [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in [*shared.values(), *own]
    ]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {each.name: each.annotation for each in parameters}
    return wrapper

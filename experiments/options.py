"""A study made from command-line options rather than from a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..algorithms.errors import InputError
from ..datasets.families import parse_family
from ..harness.model.study import Study
from .planning import plan_study
from .study_file import KeyFault
from .study_schema import StudyFile


def study_from_options(
    subjects: list[dict[str, Any]],
    families: Sequence[str],
    sizes: Sequence[int] = (),
    **settings: Any,
) -> Study:
    graphs = []
    for family, parameters in map(parse_family, dict.fromkeys(families)):
        whole = {key: int(value) for key, value in parameters.items() if key in ("k", "edges")}
        graphs.append({"family": family, "sizes": sorted(set(sizes)), **parameters, **whole})
    try:
        entry = StudyFile.model_validate({"subjects": subjects, "graphs": graphs, **settings})
        return plan_study(entry, "options", Path.cwd())
    except ValidationError as error:
        fault = error.errors()[0]
        key = next(part for part in reversed(fault["loc"]) if isinstance(part, str))
        cause = fault["msg"].removeprefix("Value error, ")
        raise InputError(cause if cause.startswith("claim") else f"{key}: {cause}") from None
    except KeyFault as fault:
        raise InputError(fault.cause) from None

"""Studies, and the steps from a study to its report."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .commands.running import load, run
    from .commands.validation import Validation, validate

__all__ = ["Validation", "load", "run", "validate"]


def __getattr__(name: str) -> Any:
    # They are imported late, so that `analyze` does not load the harness with this package.
    if name in __all__:
        module = "running" if name in ("load", "run") else "validation"
        return getattr(importlib.import_module(f"{__name__}.commands.{module}"), name)
    raise AttributeError(name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

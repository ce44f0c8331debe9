"""Studies, and the steps from a study to its report. `validate` is the public face."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .validation import Validation, validate

__all__ = ["Validation", "validate"]


def __getattr__(name: str) -> Any:
    # Late, so that a command which needs one module of this package does not load the harness.
    if name in __all__:
        from . import validation

        return getattr(validation, name)
    raise AttributeError(name)

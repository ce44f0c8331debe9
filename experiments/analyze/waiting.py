"""What `analyze` does once it proves slow: it shows a bar, and compiles on another core."""

import contextlib
import functools
import math
import time
from typing import TYPE_CHECKING, Self

from ...algorithms.jit.compiler import Activity, watch_compiler
from .precompiling import compiling_helper, has_compiled_before

if TYPE_CHECKING:
    from ..progress import Display

_PATIENCE = 0.7  # seconds; a run that ends sooner pays for neither


class Waiting:
    def __enter__(self) -> Self:
        self._start = time.monotonic()
        self._has_helper = False
        self._stack = contextlib.ExitStack()
        self._stack.callback(watch_compiler(self._notice_compiling))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def report(self, step: str, share: float, seconds_left: float = math.inf) -> None:
        if time.monotonic() - self._start > _PATIENCE:
            self._display.rename(step)
            self._display.reach(share, seconds_left)
            if not has_compiled_before():
                self._start_helper()

    def _notice_compiling(self, activity: Activity) -> None:
        if activity == "compiling":
            # This only prints the notice.
            self._display.compiling(0)
            self._start_helper()

    def _start_helper(self) -> None:
        if not self._has_helper:
            self._has_helper = True
            with contextlib.suppress(OSError):
                self._stack.enter_context(compiling_helper())

    @functools.cached_property
    def _display(self) -> "Display":
        from ..progress import Display  # late, as it takes a tenth of a second

        display = self._stack.enter_context(Display("Reading"))
        # Progress is reported as a share of 1.
        display.expect(1)
        return display

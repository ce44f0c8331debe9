"""A benchmark of an asv suite as a target."""

from dataclasses import dataclass
from typing import Literal

from .target import Target


@dataclass(frozen=True, kw_only=True)
class Benchmark(Target):
    """One function or method of the suite, with one choice of its parameters."""

    has_answer = False
    is_named_by_study = False

    kind: Literal["benchmark"] = "benchmark"
    folder: str  # of the suite
    module: str  # within the folder
    path: str  # "function" or "Class.method"
    params: str  # as its name shows them
    prefix: str  # of its name, such as "time" or "peakmem", which says what is measured
    digest: str  # of its source

    @property
    def suite_module(self) -> tuple[str, str]:
        return self.folder, self.module

    def history_recipe(self, top: str, graph: list[object]) -> list[object]:
        return [*super().history_recipe(top, graph), self.digest]

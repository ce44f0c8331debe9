"""A benchmark of a project's own suite as a target."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from .target import Target


@dataclass(frozen=True, kw_only=True)
class SuiteMember(Target):
    """One function or method of a suite, with one choice of its parameters."""

    has_answer = False
    is_named_by_study = False

    folder: str  # of the suite
    module: str  # within the folder
    path: str  # "function" or "Class.method"; "" stands for a module that does not load
    params: str  # as its name shows them
    # Its place among the function's choices of parameters, if another version shows them otherwise.
    position: int | None = None
    prefix: str  # of an asv name, such as "time" or "peakmem", which says what is measured
    digest: str  # of its source

    @classmethod
    def of(
        cls,
        folder: str,
        module: str,
        path: str = "",
        params: str = "",
        prefix: str = "time",
        digest: str = "",
    ) -> Self:
        """Make one. Without a `path` it names only a module, and so fails as loading that does."""
        return cls(
            address=f"{Path(folder).name}/{module}:{path}",
            folder=folder,
            module=module,
            path=path,
            params=params,
            prefix=prefix,
            digest=digest,
        )

    def history_recipe(self, top: str, graph: list[object]) -> list[object]:
        return [*super().history_recipe(top, graph), self.digest]


@dataclass(frozen=True, kw_only=True)
class Benchmark(SuiteMember):
    """A benchmark of an asv suite."""

    kind: Literal["benchmark"] = "benchmark"

    @property
    def suite_module(self) -> tuple[str, str]:
        return self.folder, self.module

    @property
    def definition(self) -> tuple[Path, list[str]]:
        place = Path(self.folder, *self.module.split("."))
        file = place / "__init__.py" if place.is_dir() else place.with_suffix(".py")
        return file, self.path.split(".")


@dataclass(frozen=True, kw_only=True)
class PytestBenchmark(SuiteMember):
    """A test that pytest runs. Its `module` is a file, and its `path` is as in "Class::test"."""

    kind: Literal["pytest"] = "pytest"

    @property
    def suite_module(self) -> tuple[str, str]:
        return self.folder, ""  # pytest loads all of the suite at once

    @property
    def pytest_folder(self) -> str:
        return self.folder

    @property
    def definition(self) -> tuple[Path, list[str]]:
        return Path(self.folder, self.module), self.path.split("::")

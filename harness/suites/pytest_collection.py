"""The benchmarks that pytest has collected, and the files that it could not load."""

import hashlib
import inspect
from pathlib import Path
from typing import Any

import pytest

from ..failures import CellFailure, describe
from ..subjects.loading import MissingSubject
from ..targets.benchmark import PytestBenchmark
from .contents import Found, SuiteContents
from .pytest_options import is_marked
from .sources import pytest_files
from .suite_input import choice_of, declined

_FIXTURES = ("benchmark", "codspeed_benchmark")


class Collection:
    """A plugin of pytest."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # Each function's items by the text of their parameters, under its file and its path.
        self._items: dict[tuple[str, str], dict[str, pytest.Item]] = {}
        self._selected: set[pytest.Item] = set()
        self._visited: set[Path] = set()
        # By file or folder, and class. The folder "." is the whole suite.
        self._unloaded: dict[tuple[str, str], CellFailure] = {}

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if not (takes_fixture(item) or is_marked(item)):
            return
        function = getattr(item, "originalname", item.name)
        key = (self._name_of(item.path), "::".join([*_classes_of(item), function]))
        self._items.setdefault(key, {})[item.name.removeprefix(function)] = item

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._selected = set(session.items)
        for file in set(pytest_files(self._folder)) - self._visited:
            name = self._name_of(file)
            if not self._why_unloaded(name, ""):
                self._unloaded[name, ""] = declined("pytest's settings ignore its file")

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Any:
        report = (yield).get_result()
        self._visited.add(collector.path)
        place = (self._name_of(collector.path), "::".join(_classes_of(collector)))
        if report.failed:
            self.fail(report.call.excinfo.value, place)
        elif report.skipped:
            self._unloaded[place] = declined(reason_for_skip(report))

    def fail(self, error: BaseException, place: tuple[str, str] = (".", "")) -> None:
        # pytest wraps the error of an import in one of its own.
        while type(error).__module__.startswith("_pytest") and error.__context__:
            error = error.__context__
        failure = CellFailure("crashed", f"on import: {describe(error)}", "import")
        self._unloaded.setdefault(place, failure)

    def contents(self) -> SuiteContents:
        contents = SuiteContents()
        folder = str(self._folder)
        for (file, path), items in self._items.items():
            for position, (params, item) in enumerate(items.items()):
                benchmark = PytestBenchmark.of(
                    folder, file, path, params, "time", _source_digest(item)
                )
                found = Found(benchmark, position=position, choices=len(items))
                contents.benchmarks[f"{file}::{path}{params}"] = found
        for (file, owner), failure in sorted(self._unloaded.items(), key=lambda pair: pair[0]):
            name = "the suite" if file == "." else "::".join(filter(None, (file, owner)))
            contents.broken[name] = Found(PytestBenchmark.of(folder, file, owner), choices=0)
            if failure.cause != "declined":
                contents.faults[name] = failure.detail.removeprefix("on import: ")
        return contents

    def item_of(self, benchmark: PytestBenchmark) -> pytest.Item:
        """Find a benchmark's test. Raises CellFailure if this version cannot run it."""
        items = self._items.get((benchmark.module, benchmark.path))
        if items is None:
            failure = self._why_unloaded(benchmark.module, benchmark.path)
            raise failure or MissingSubject(f"the suite has no {benchmark.path} in this version")
        item = choice_of(benchmark, items)
        if item not in self._selected:
            raise declined("it is deselected")
        return item

    def _why_unloaded(self, file: str, path: str) -> CellFailure | None:
        for (place, owner), failure in self._unloaded.items():
            is_in_class = not owner or f"{path}::".startswith(f"{owner}::")
            if Path(file).is_relative_to(place) and is_in_class:
                return failure
        return None

    def _name_of(self, path: Path) -> str:
        if not path.is_relative_to(self._folder):
            return "."  # it is a folder above the suite
        return path.relative_to(self._folder).as_posix()


def takes_fixture(item: pytest.Item) -> bool:
    return any(name in _FIXTURES for name in getattr(item, "fixturenames", ()))


def reason_for_skip(report: Any) -> str:
    if hasattr(report, "wasxfail"):
        return "it is expected to fail"
    _, _, reason = report.longrepr
    return reason.removeprefix("Skipped: ")


def _classes_of(node: pytest.Item | pytest.Collector) -> list[str]:
    return [each.name for each in node.listchain() if isinstance(each, pytest.Class)]


def _source_digest(item: Any) -> str:
    try:
        source = inspect.getsource(item.function)
    except (AttributeError, OSError, TypeError):  # it is no function, or has no source
        source = ""
    return hashlib.sha256(source.encode()).hexdigest()[:12]

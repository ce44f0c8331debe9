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
from .suite_input import choice_of, declined

_FIXTURES = ("benchmark", "codspeed_benchmark")


class Collection:
    """A plugin of pytest."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # Each function's items by the text of their parameters, under its file and its path.
        self._items: dict[tuple[str, str], dict[str, pytest.Item]] = {}
        self._selected: set[pytest.Item] = set()
        self._unloaded: dict[str, CellFailure] = {}  # by file or folder; "." is the whole suite

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if not (takes_fixture(item) or is_marked(item)):
            return
        function = getattr(item, "originalname", item.name)
        classes = [node.name for node in item.listchain() if isinstance(node, pytest.Class)]
        key = (self._name_of(item.path), "::".join([*classes, function]))
        self._items.setdefault(key, {})[item.name.removeprefix(function)] = item

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._selected = set(session.items)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Any:
        report = (yield).get_result()
        name = self._name_of(collector.path)
        if report.failed:
            self.fail(name, report.call.excinfo.value)
        elif report.skipped:
            self._unloaded[name] = declined(reason_for_skip(report))

    def fail(self, name: str, error: BaseException) -> None:
        # pytest wraps the error of an import in one of its own.
        while type(error).__module__.startswith("_pytest") and error.__context__:
            error = error.__context__
        failure = CellFailure("crashed", f"on import: {describe(error)}", "import")
        self._unloaded.setdefault(name, failure)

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
        for file, failure in self._unloaded.items():
            name = "the suite" if file == "." else file
            contents.broken[name] = Found(PytestBenchmark.of(folder, file), choices=0)
            if failure.cause != "declined":
                contents.faults[name] = failure.detail.removeprefix("on import: ")
        return contents

    def item_of(self, benchmark: PytestBenchmark) -> pytest.Item:
        """Find a benchmark's test. Raises CellFailure if this version cannot run it."""
        items = self._items.get((benchmark.module, benchmark.path))
        if items is None:
            for name, failure in self._unloaded.items():
                if Path(benchmark.module).is_relative_to(name):
                    raise failure
            raise MissingSubject(f"the suite has no {benchmark.path} in this version")
        item = choice_of(benchmark, items)
        if item not in self._selected:
            raise declined("it is deselected")
        return item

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


def _source_digest(item: Any) -> str:
    try:
        source = inspect.getsource(item.function)
    except (AttributeError, OSError, TypeError):  # it is no function, or has no source
        source = ""
    return hashlib.sha256(source.encode()).hexdigest()[:12]

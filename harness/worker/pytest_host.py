"""A worker's requests, answered from inside a session of the project's own pytest.

A test's call is valid only while the test runs. So an Open starts the test, and the requests up to
the next Close are answered from inside its benchmark fixture.
"""

import contextlib
import io
import itertools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from ..failures import CellFailure
from ..model.readings import Trace
from ..subjects.seeding import seed_random
from ..suites import version_imports
from ..suites.pytest_collection import Collection
from ..suites.pytest_fixture import Work
from ..suites.pytest_input import PytestInput
from ..suites.pytest_options import Options, command_line
from ..suites.pytest_runner import Runner
from . import messages
from .import_guard import lies_in
from .server import Server, ServerSettings

_STARTING = (messages.Open, messages.CountOnce)  # the requests that need a test to be running


class PytestHost:
    """A plugin of pytest."""

    def __init__(
        self, server: Server[Any], settings: ServerSettings, requests: Iterator[Any], folder: str
    ) -> None:
        self._server = server
        self._settings = settings
        self._requests = requests
        self._folder = Path(folder)
        self._collection = Collection(self._folder)
        self._runner = Runner()

    def serve(self) -> None:
        """Answer all further requests."""
        self._server.prepare_import()
        self._arrange_imports()
        seed_random(1)
        plugins = [Options(self._folder), self._collection, self._runner, self]
        complaint = io.StringIO()
        try:
            with contextlib.redirect_stderr(complaint):
                pytest.main(command_line(self._folder, Path(self._settings.scratch)), plugins)
            # It comes back only if it could not start.
            raise pytest.UsageError(" ".join(complaint.getvalue().split())[-300:])
        except (Exception, SystemExit) as error:
            self._collection.fail(error)
        self._answer_requests()

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        self._server.send(messages.HoldsFixtures())
        with contextlib.redirect_stderr(sys.__stderr__):
            self._answer_requests()
        self._runner.tear_down(session)
        os._exit(0)  # pytest's summary is of no use

    def _arrange_imports(self) -> None:
        guard = self._settings.guard
        if not guard:
            return
        # A conftest.py inside the project's package may be the version's own copy.
        os.environ["PY_IGNORE_IMPORTMISMATCH"] = "1"
        top = Path(guard["hidden"][0]) if guard["hidden"] else None
        version_imports.find_suite_first(self._folder, top)
        if not top:
            return

        def is_hidden(path: str) -> bool:
            return lies_in(path, guard["hidden"]) and not lies_in(path, guard["visible"])

        checkout = Path(guard["version_folder"], "source")
        version_imports.redirect(top, checkout, self._folder, is_hidden)

    def _answer_requests(self) -> None:
        while request := next(self._requests, None):
            if isinstance(request, messages.Finish):
                return
            if isinstance(request, messages.Collect):
                self._server.send(messages.Done(self._collection.contents()))
            elif isinstance(request, _STARTING) and request.subject.target.pytest_folder:
                self._run_test(request)
            else:
                self._server.answer(request)

    def _run_test(self, request: messages.Open | messages.CountOnce) -> None:
        try:
            item = self._collection.item_of(request.subject.target)
            if isinstance(request, messages.Open) and request.is_first:
                with self._server.limited():
                    self._runner.check(item)
            self._runner.measure(item, lambda work: self._answer_inside_test(request, work))
        except CellFailure as failure:
            self._server.send(
                messages.Failed(failure.status, failure.detail, failure.cause, Trace())
            )

    def _answer_inside_test(self, opening: messages.Request[Any], work: Work) -> None:
        PytestInput.work = work
        self._server.answer(opening)
        for request in self._requests:
            if isinstance(request, (*_STARTING, messages.Finish)):
                self._requests = itertools.chain([request], self._requests)
                break
            self._server.answer(request)
            if isinstance(request, messages.Close):
                break
        PytestInput.work = None

"""The life of a worker process."""

import gc
import itertools
import os
import sys
from collections.abc import Iterator
from typing import Any

from ..meters import meter_for
from ..model.readings import Trace
from . import wire
from .messages import Collect, Done, Failed, Request
from .python_server import PythonServer
from .server import Server, ServerSettings


def main(requests_descriptor: str, replies_descriptor: str, encoded_settings: str) -> None:
    """Answer requests until the parent closes the pipe."""
    requests = int(requests_descriptor)
    replies = int(replies_descriptor)
    for descriptor in (requests, replies):
        os.set_inheritable(descriptor, False)
    settings: ServerSettings = wire.decode(encoded_settings.encode())
    server = _server_class(settings)(replies, settings)
    sys.dont_write_bytecode = True  # leave nothing beside the user's files
    # Standard error is logged only while we start. A subject's is discarded, like its output.
    os.dup2(1, 2)
    gc.collect()
    gc.freeze()
    # This answers no request. It tells the parent that we have started.
    server.send(Done())
    incoming = map(wire.decode, os.fdopen(requests, "rb"))
    for request in incoming:
        if folder := _pytest_folder(request):
            _serve_inside_pytest(server, settings, itertools.chain([request], incoming), folder)
        else:
            server.answer(request)


def _pytest_folder(request: Request[Any]) -> str | None:
    if isinstance(request, Collect):
        return request.folder
    subject = getattr(request, "subject", None)
    return subject and subject.target.pytest_folder


def _serve_inside_pytest(
    server: Server[Any], settings: ServerSettings, requests: Iterator[Any], folder: str
) -> None:
    try:
        from .pytest_host import PytestHost  # late, as pytest may be absent
    except ImportError as error:
        next(requests)
        server.send(Failed("crashed", f"pytest cannot be imported: {error}", "import", Trace()))
        return
    PytestHost(server, settings, requests, folder).serve()


def _server_class(settings: ServerSettings) -> type[Server[Any]]:
    # Two are imported late, as an emulated worker pays for each import.
    if settings.call_kind == "command":
        from .program_server import ProgramServer

        return ProgramServer
    if meter_for(settings.metric, settings.call_kind).metric.phase == "startup":
        from .startup_server import StartupServer

        return StartupServer
    return PythonServer

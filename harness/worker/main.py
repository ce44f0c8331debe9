"""The life of a worker process."""

import gc
import os
import sys
from typing import Any

from ..meters import meter_for
from . import wire
from .messages import Done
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
    for line in os.fdopen(requests, "rb"):
        server.send(server.serve(wire.decode(line)))


def _server_class(settings: ServerSettings) -> type[Server[Any]]:
    # Two are imported late, as an emulated worker pays for each import.
    if settings.call_kind == "command":
        from .program_server import ProgramServer

        return ProgramServer
    if meter_for(settings.metric, settings.call_kind).metric.phase == "startup":
        from .startup_server import StartupServer

        return StartupServer
    return PythonServer

"""The life of a worker process."""

import gc
import json
import os
import sys
from typing import Any

from ..model.kinds import COMMAND
from .python_server import PythonServer
from .server import Server


def main(requests: int, replies: int, settings: dict[str, Any]) -> None:
    for descriptor in (requests, replies):
        os.set_inheritable(descriptor, False)
    server = _server_class(settings)(replies, settings)
    sys.dont_write_bytecode = True  # leave nothing beside the user's files
    os.dup2(1, 2)  # start-up is over; from here on standard error holds only a subject's chatter
    gc.collect()
    gc.freeze()
    server.send({"status": "ok"})
    for line in os.fdopen(requests):
        server.send(server.serve(json.loads(line)))


def _server_class(settings: dict[str, Any]) -> type[Server[Any]]:
    if settings["kind"] != COMMAND:
        return PythonServer
    from .program_server import ProgramServer  # late, as an emulated worker pays for each import

    return ProgramServer

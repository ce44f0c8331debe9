"""A worker's side of one run of a contest."""

import numbers
import os
import sys
import traceback
from pathlib import Path
from typing import Any

from ..calls.evidence import Content, keep
from ..calls.function_runs import AddedPeak, answer_content, graph_content, logging_to
from ..calls.preloading import loading_mark
from ..calls.program_call import ProgramCall
from ..calls.python_call import PythonCall
from ..failures import CellFailure, failure_of
from ..subjects.arguments import Input
from .messages import Ran, RunOnce


def keep_input(call: Any, run_folder: str) -> str:
    if isinstance(call, ProgramCall):
        content = Content(Path(call.input.name).suffix, call.input.path.read_bytes())
    else:
        content = graph_content(call.input.graph)
    return keep(Path(run_folder), "inputs", content)


def run_once(call: Any, request: RunOnce) -> Ran:
    if request.cpu is not None:
        os.sched_setaffinity(0, {request.cpu})
    ran = Ran()
    try:
        if isinstance(call, ProgramCall):
            answer = _run_program(call, request, ran)
        else:
            answer = _run_function(call, request, ran)
        ran.examined = call.examine(answer, verified=())
    except CellFailure as failure:
        ran.status = failure.status
        ran.detail = failure.detail
        ran.cause = failure.cause
    ran.trace = call.trace
    ran.seconds = call.seconds
    ran.waits = call.waits
    ran.graph = call.input.fingerprint
    ran.sizes = call.input.sizes
    return ran


def _run_program(call: ProgramCall, request: RunOnce, ran: Ran) -> bytes:
    try:
        answer = call.first_call()
    finally:
        ran.record.peak_bytes = call.ending.peak or None
        ran.record.was_stopped = call.ending.was_stopped
    content = Content(f".{call.program.writes}", answer)
    ran.record.answer_file = keep(Path(request.run_folder), "answers", content)
    return answer


def _run_function(call: PythonCall, request: RunOnce, ran: Ran) -> Any:
    assert isinstance(call.input, Input)
    peak = AddedPeak()
    loaded = loading_mark()
    with logging_to(request.log):
        try:
            with peak:
                answer = call.first_call()
        except (Exception, SystemExit) as error:
            traceback.print_exception(error.__context__ or error, file=sys.stderr)
            raise failure_of(error) from None
        finally:
            ran.record.peak_bytes = peak.bytes
    ran.has_loaded = loading_mark() != loaded
    if hasattr(answer, "is_optimal"):
        ran.record.says_optimal = bool(answer.is_optimal)
    if isinstance(getattr(answer, "lower_bound", None), numbers.Integral):
        ran.record.lower_bound = int(answer.lower_bound)
    content = answer_content(call.input.graph, answer)
    ran.record.answer_file = keep(Path(request.run_folder), "answers", content)
    return answer

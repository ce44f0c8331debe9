"""Finding a user's mistakes before anything is measured or stored."""

from ..algorithms.errors import InputError
from ..harness.model.study import Study
from ..harness.schedule.measurement import missing_requirement
from ..harness.worker.client import Caps, CellFailure, Runtime, Worker

_IMPORT_LIMIT = 30  # seconds


def check_subjects(study: Study, runtime: Runtime) -> None:
    """Import each of the user's functions, in a worker."""
    own = {s.target: s for s in study.subjects() if not s.builtin and not missing_requirement(s)}
    if not own:
        return
    with Worker(runtime, 0) as worker:
        for subject in own.values():
            try:
                worker.ask("load", Caps(_IMPORT_LIMIT, float("inf")), target=subject.target)
            except CellFailure as failure:
                raise InputError(f"{subject.name} cannot be loaded: {failure.detail}") from None

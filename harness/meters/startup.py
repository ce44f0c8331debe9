"""A function's start-up. `worker/startup_server.py` takes it, as it needs new interpreters."""

from typing import TYPE_CHECKING

from ..metrics import STARTUP
from .meter import Meter

if TYPE_CHECKING:
    from ..model.subject import Subject


class Startup(Meter):
    metric = STARTUP

    def suits(self, subject: "Subject") -> bool:
        return subject.target.may_remember

"""The size of the object that a call returns, by Pympler. It is what asv's mem_ benchmarks ask."""

import importlib
from pathlib import Path

from ..calls.python_call import PythonCall
from ..metrics import OBJECT_SIZE
from ..model.readings import Reading
from .meter import Meter, MeterSettings

_PYMPLER = "pympler.asizeof"


class ObjectSize(Meter):
    metric = OBJECT_SIZE

    def before_import(self, scratch: Path) -> None:
        importlib.import_module(_PYMPLER)  # outside the cell's limits

    def take(self, call: PythonCall, settings: MeterSettings) -> Reading:
        asizeof = importlib.import_module(_PYMPLER).asizeof
        return call.count(lambda ready: asizeof(ready()))

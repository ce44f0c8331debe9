"""The records of measurements.jsonl."""

from collections.abc import Iterable
from typing import Literal

from .study import Meter, Model

FAILURES = ("wrong", "crashed", "timeout", "memory", "missing")


class Sample(Model):
    """One visit to one cell with one meter."""

    cell: str
    meter: Meter
    round: int
    host: str
    status: Literal[
        "ok", "wrong", "crashed", "timeout", "memory", "missing", "skipped", "unavailable"
    ]
    detail: str = ""
    graph: str | None = None  # the graph's hash
    n: int | None = None
    m: int | None = None
    f: int | None = None
    values: list[float] = []  # seconds a call, bytes, or lines
    loops: int = 1
    digest: str | None = None  # of the answer
    answer: dict[str, bool | int] | None = None  # what the check found; None if unchecked


class Restart(Model):
    """These cells start afresh on another host. Their earlier samples stay, but do not count."""

    restart: list[str]


Record = Sample | Restart


def current_samples(records: Iterable[Record]) -> list[Sample]:
    samples: dict[tuple[str, str, int], Sample] = {}
    for record in records:
        if isinstance(record, Restart):
            dropped = set(record.restart)
            samples = {key: sample for key, sample in samples.items() if key[0] not in dropped}
        else:
            samples[record.cell, record.meter, record.round] = record
    return list(samples.values())

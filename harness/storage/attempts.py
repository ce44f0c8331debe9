"""The records of a run, as they stand."""

from collections.abc import Callable, Iterable

from ..model.attempt import Attempt, Record, Restart, Revision
from ..model.experiment import Cell


class Attempts:
    """Every new record goes to each of `listeners`, of which the first stores it."""

    def __init__(self, records: Iterable[Record] = ()) -> None:
        self.listeners: list[Callable[[Record], None]] = []
        self.revisions: dict[str, Revision] = {}
        # By cell, pair and side; and then by meter, phase, round, and whether it is no profile.
        self._by_cell: dict[tuple[str, str, str], dict[tuple[str, str, int, bool], Attempt]] = {}
        for record in records:
            self.add(record)

    def add(self, record: Record) -> None:
        for listener in self.listeners:
            listener(record)
        if isinstance(record, Revision):
            self.revisions[record.commit] = record
        elif isinstance(record, Restart):
            for cell in record.restart:
                for side in ("", "old", "new"):
                    self._by_cell.pop((cell, record.pair, side), None)
        else:
            attempts = self._by_cell.setdefault((record.cell, record.pair, record.side), {})
            # A later attempt replaces an earlier one with the same key.
            attempts[record.meter, record.phase, record.round, not record.is_profile] = record

    def of(self, cell: Cell, pair: str = "", side: str = "") -> list[Attempt]:
        return list(self._by_cell.get((cell.id, pair, side), {}).values())

    def all(self) -> list[Attempt]:
        return [attempt for attempts in self._by_cell.values() for attempt in attempts.values()]

    def forget_unavailable(self) -> None:
        """Drop the attempts of what was not available, since it may be by now."""
        for attempts in self._by_cell.values():
            for key, attempt in list(attempts.items()):
                if attempt.status == "unavailable":
                    del attempts[key]

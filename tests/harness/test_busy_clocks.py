"""Clocks and limits on a CPU that is mostly another's."""

import itertools
from contextlib import nullcontext
from types import SimpleNamespace

from chordalbench.harness.calls import stopwatch
from chordalbench.harness.meters import kept
from chordalbench.harness.meters.meter import MeterSettings


def test_a_wait_between_two_readings_does_not_move_the_clock(monkeypatch):
    machine = SimpleNamespace(wall=10.0, queued=2.0, readings=0)

    def queued_seconds():
        machine.readings += 1
        answer = machine.queued
        if machine.readings == 1:
            machine.wall += 5
            machine.queued += 5
        return answer

    monkeypatch.setattr(stopwatch, "queued_seconds", queued_seconds)
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(perf_counter=lambda: machine.wall))
    assert stopwatch.own_time() == 8


def test_a_leak_is_followed_no_longer_than_the_time_limit_allows(monkeypatch):
    calls = []  # each takes 1 ms of the CPU, and 20 ms on the wall
    call = SimpleNamespace(limits=nullcontext, subject=SimpleNamespace(time_limit=20))
    call.time = lambda loops: calls.extend(itertools.repeat(1, loops))
    monkeypatch.setattr(kept, "own_time", lambda: len(calls) / 1000)
    monkeypatch.setattr(kept, "time", SimpleNamespace(monotonic=lambda: len(calls) / 50))
    monkeypatch.setattr(kept, "_bytes_in_use", lambda: 100 * len(calls))
    reading = kept.Kept().take(call, MeterSettings("", loops=100, stretch=4))
    assert reading.values == [100] and 40 < len(calls) / 50 < 80

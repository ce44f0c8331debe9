"""A scheduler whose workers answer from formulas, on a clock that only they advance."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from types import SimpleNamespace

from chordalbench.harness.calls.call import Examined
from chordalbench.harness.checks.digest import Digest
from chordalbench.harness.model.machine import this_machine
from chordalbench.harness.model.manifest import Manifest
from chordalbench.harness.model.readings import Reading, Trace
from chordalbench.harness.schedule.scheduler import Scheduler
from chordalbench.harness.schedule.side import Side
from chordalbench.harness.schedule.workers import Workers
from chordalbench.harness.storage.attempts import Attempts
from chordalbench.harness.storage.run_folder import Run
from chordalbench.harness.subjects.graph_files import GraphFiles
from chordalbench.harness.worker import messages, wire
from chordalbench.harness.worker.budget import Budget
from chordalbench.harness.worker.client import Runtime

FAMILY = "mine:make"  # it is never called


class Clock(Budget):
    seconds = 0.0

    def wall(self):
        return self.seconds

    now = wall


@dataclass
class Script:
    """What the workers say. Each function gets a Call, and may raise a CellFailure."""

    figure: object = lambda call: call.n
    takes: object = lambda call: 0.01  # seconds on the clock, for each call that is opened
    startup: object = lambda call: 0.001
    kept: object = lambda call: 0
    requests: list = field(default_factory=list)  # each with the worker that got it
    workers: list = field(default_factory=list)


@dataclass
class Call:
    subject: str
    n: int
    seed: int
    side: str
    metric: str
    phase: str = "repeat"


class Worker:
    def __init__(self, script, spec, runtime, scratch, hash_seed, budget, skips_emulator=False):
        self.script = script
        self.metric = spec.metric.name
        self.side = runtime.directory
        self.hash_seed = hash_seed
        self.is_running = True
        self._clock = budget
        self._calls = {}
        script.workers.append(self)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.is_running = False

    recover = stop

    def send(self, request):
        self.script.requests.append((self, request))

    def ask(self, request, limits=None):
        self.send(request)
        reply = self._reply(wire.decode(wire.encode(request)))
        return wire.decode(wire.encode(reply))

    def _call(self, subject, source):
        return Call(subject.name, source.sizes["n"], subject.seed, self.side, self.metric)

    def _reading(self, key, phase):
        call = self._calls[key]
        if phase in ("startup", "kept"):
            return Reading([getattr(self.script, phase)(call)], loops=1000)
        reading = Reading([self.script.figure(replace(call, phase=phase))])
        if (self.metric, phase) == ("time", "first"):
            reading.following = [self.script.figure(call)]
        return reading

    def _reply(self, request):
        script = self.script
        if isinstance(request, messages.Open):
            call = self._calls[request.key] = self._call(request.subject, request.source)
            phase = "first" if request.is_unused else "repeat"
            self._clock.seconds += script.takes(replace(call, phase=phase))
            return messages.Opened(
                Examined(Digest("same")),
                Trace(0.5, 0.25),
                seconds=0.001,
                graph=f"input {call.n}",
                sizes={"n": call.n},
            )
        if isinstance(request, messages.Take):
            return {phase: [self._reading(request.key, phase)] for phase in request.phases}
        if isinstance(request, messages.TakeSlice):
            (value,) = self._reading(request.key, request.settings.phase).values
            return messages.Slice(value, 0.001, False)
        return None


def scripted(study, script, sides=("",)):
    """Make a run, and the scheduler that fills it."""
    manifest = Manifest(
        started="", machines={"here": this_machine()}, study=study, versions=["old", "new"]
    )
    run = Run(manifest, Attempts())
    graphs = GraphFiles(Path("scratch"), locate=None, warn=None)
    workers = Workers(graphs.folder, Clock(), lambda *given, **more: Worker(script, *given, **more))
    sides = [Side(Runtime(directory=name), name) for name in sides]
    progress = SimpleNamespace(advance=lambda work: None)
    return run, Scheduler(run.records, graphs, study.seed, sides, progress, workers=workers)

"""What one version finds in a suite."""

from dataclasses import dataclass, field

from ..targets.benchmark import Benchmark


@dataclass(frozen=True)
class Found:
    benchmark: Benchmark
    timeout: float | None = None  # seconds
    position: int = 0  # among the choices of its function's parameters
    choices: int = 1  # how many of those there are; 0 if they could not be listed


@dataclass
class SuiteContents:
    benchmarks: dict[str, Found] = field(default_factory=dict)  # by name
    # A stand-in for each module that fails to load, by the module's name. It fails in turn.
    broken: dict[str, Found] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # why each of those fails

    def add_broken(self, name: str, stand_in: Benchmark, fault: str) -> None:
        self.broken[name] = Found(stand_in, choices=0)
        self.faults[name] = fault

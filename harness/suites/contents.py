"""What one version finds in a suite."""

from dataclasses import dataclass, field

from ..targets.benchmark import Benchmark, PytestBenchmark


@dataclass(frozen=True)
class Found:
    benchmark: Benchmark | PytestBenchmark
    timeout: float | None = None  # seconds
    position: int = 0  # among the choices of its function's parameters
    choices: int = 1  # how many of those there are; 0 if they could not be listed


@dataclass
class SuiteContents:
    benchmarks: dict[str, Found] = field(default_factory=dict)  # by name
    # A stand-in for each module that is not loaded, by its name. Running it fails or skips alike.
    broken: dict[str, Found] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)  # why, unless the suite skips it

    def add_broken(self, name: str, stand_in: Benchmark | PytestBenchmark, fault: str) -> None:
        self.broken[name] = Found(stand_in, choices=0)
        self.faults[name] = fault

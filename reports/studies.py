"""What a study's attempts say, experiment by experiment."""

from dataclasses import dataclass

from ..harness.grouping import grouped
from ..harness.model.experiment import Experiment
from ..harness.storage.run_folder import Run
from .claims import Decision, decide_claims
from .complexity.verdicts import Verdict, judge_all
from .results import Result
from .series import attempted, gather


@dataclass(frozen=True)
class JudgedExperiment:
    experiment: Experiment
    results: list[Result]
    verdicts: list[Verdict]  # on the subjects' own bounds
    decisions: list[Decision]  # on the claims that the study states

    def is_open(self, quick: bool) -> bool:
        """Tell whether a question that the experiment was meant to settle has no answer."""
        if any(result.check_fault for result in self.results):
            return True
        is_inconclusive = any(verdict.outcome == "inconclusive" for verdict in self.verdicts)
        # Only rising sizes set out to settle a bound.
        if is_inconclusive and self.experiment.sampling.is_rising:
            return True
        # A quick run is expected to leave some claims undecided.
        return not quick and any(each.outcome == "undecided" for each in self.decisions)


def judge_study(run: Run) -> list[JudgedExperiment]:
    machines = run.manifest.machines
    cells = run.manifest.study.cells()
    results = grouped(gather(cells, run.attempts), _experiment_name)
    # A rising series that an unfinished run has not begun gets no verdict.
    begun = [
        result
        for result in attempted(cells, run.attempts)
        if result.attempts or not result.cell.experiment.sampling.is_rising
    ]
    to_judge = grouped(begun, _experiment_name)
    judged = []
    for experiment in run.manifest.study.experiments:
        own = results.get(experiment.name, [])
        verdicts = judge_all(to_judge.get(experiment.name, []), machines)
        decisions = decide_claims(experiment, own, machines)
        judged.append(JudgedExperiment(experiment, own, verdicts, decisions))
    return judged


def _experiment_name(result: Result) -> str:
    return result.cell.experiment.name

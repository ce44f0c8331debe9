"""The shell command that repeats one run of a contest."""

import shlex
from pathlib import Path

from ....harness.subjects.registry import words_naming
from ...stats.solver_runs import SolverRun


def repeating_command(run: SolverRun, folder: Path) -> str:
    """Write the command. It is empty if the run's input was not kept, as before format 4."""
    attempt = run.attempt
    if not attempt.input_file:
        return ""
    graph = str(folder.absolute() / attempt.input_file)
    subject = run.cell.subject
    values = {"graph": graph, "seed": attempt.seed, "n": attempt.sizes.get("n", 0)}
    if command := subject.target.shell_command(values):
        return command
    words = ["chordalbench", "profile", *words_naming(subject)]
    return shlex.join([*words, "--file", graph, "--seed", str(attempt.seed)])

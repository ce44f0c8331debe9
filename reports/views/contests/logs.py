"""A text file for each solver on each instance, with all that is known of its runs."""

import hashlib
import re
from pathlib import Path

from ....harness.model.experiment import Cell
from ...stats.ranking import Standing
from ...stats.solver_runs import SolverRun
from .repeating import repeating_command


def log_path(cell: Cell) -> str:
    # The digest keeps apart any names that differ only in what a file's name cannot hold.
    readable = re.sub(r"[^A-Za-z0-9_]+", "-", f"{cell.subject.name[:40]} {cell.graph.name[-40:]}")
    digest = hashlib.sha256(cell.id.encode()).hexdigest()[:8]
    return f"evidence/logs/{readable.strip('-')}-{digest}.txt"


def log_files(standings: list[Standing], folder: Path) -> dict[str, str]:
    files = {}
    for standing in standings:
        for entry in standing.entries:
            if entry.runs:
                texts = [_text(run, folder) for run in entry.runs]
                files[log_path(entry.result.cell)] = "\n".join(texts)
    return files


def _text(run: SolverRun, folder: Path) -> str:
    attempt = run.attempt
    facts = {
        "seed": attempt.seed,
        "status": run.status,
        "detail": detail_of(run),
        run.goal: run.answered,
        "lower bound": run.bound,
        "exit code": attempt.exit_code,
        "time (s)": run.seconds,
        "wall time (s)": attempt.wall_seconds,
        "CPU time (s)": attempt.cpu_seconds,
        "peak (bytes)": attempt.peak_bytes,
        "host": attempt.host,
        "CPU": attempt.cpu,
        "input": attempt.input_file,
        "answer": attempt.answer_file,
        "to repeat": repeating_command(run, folder),
    }
    lines = [f"=== {run.cell.subject.label} on {run.cell.graph.name}, round {attempt.round + 1}"]
    lines += [f"{name}: {fact}" for name, fact in facts.items() if fact not in (None, "")]
    lines += ["--- log", attempt.log.strip("\n")]
    return "\n".join(lines) + "\n"


def detail_of(run: SolverRun) -> str:
    if run.is_refuted:
        claim = "is optimal" if run.claims_optimum else "is a lower bound"
        return f"it claims that {run.goal} {run.bound} {claim}, but {run.best:.0f} is possible"
    return run.attempt.detail or run.attempt.warning

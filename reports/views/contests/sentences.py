"""What a contest's page says in words."""

import math
from pathlib import Path

from ....harness.grouping import grouped
from ....harness.model.attempt import OVER_A_LIMIT
from ....harness.model.presentation import Goal
from ...render.table import count_text, figure_text
from ...stats.head_to_head import HeadToHead
from ...stats.ranking import Standing
from ...stats.solver_runs import SolverRun, time_limit
from ..findings import Findings
from .logs import detail_of
from .repeating import repeating_command


def on_ranks(standings: list[Standing], goal: Goal) -> list[str]:
    sentences = []
    for place, each in enumerate(standings, 1):
        sentence = (
            f"Rank {place}: {each.label} matched the best {goal} on {count_text(each.matched)} of "
            f"{len(each.entries)} instances"
        )
        if each.mean_ratio:
            sentence += f", with a mean ratio of {each.mean_ratio:.3f}"
        if each.mean_ratio and len(each.answered) < len(each.entries):
            sentence += f" on the {len(each.answered)} that it answered rightly"
        sentences.append(f"{sentence}.{_on_limits(each)}")
    return sentences


def on_exact_ranks(standings: list[Standing]) -> list[str]:
    return [
        f"Exact rank {place}: {each.label} solved {count_text(each.solved)} of {len(each.entries)} "
        f"instances, with a PAR-2 of {figure_text(each.par2)} s.{_on_limits(each)}"
        for place, each in enumerate(standings, 1)
    ]


def on_unequal_limits(exact: list[Standing]) -> list[str]:
    limits = {}
    for each in exact:
        cell = each.entries[0].result.cell
        limits[each.label] = time_limit(cell.subject, cell.experiment)
    if len(set(limits.values())) == 1:
        return []
    listed = ", ".join(f"{label} {seconds:g} s" for label, seconds in limits.items())
    return [f"The exact solvers had different time limits, so their ranking is unfair: {listed}."]


def _on_limits(standing: Standing) -> str:
    text = ""
    for status, what in zip(OVER_A_LIMIT, ("time", "memory"), strict=True):
        if count := standing.count(status):
            text += f" It ran out of {what} in {count} of {len(standing.runs)} runs."
    return text


def on_best_two(compared: list[HeadToHead], figure: str, unit: str) -> list[str]:
    if not compared:
        return []
    pair = compared[0]
    first = pair.first.label
    second = pair.second.label
    if pair.winner is None:
        answer = f"We cannot tell whether {first} or {second} has the better {figure}"
    elif pair.winner is pair.first:
        answer = f"{first} has a better {figure} than {second}"
    else:
        answer = f"{second} has a better {figure} than {first}"
    lead = pair.lead
    interval = "too few instances for an interval"
    if math.isfinite(lead.low):
        interval = f"{figure_text(lead.low)} to {figure_text(lead.high)}"
    return [
        f"{answer}. The mean lead of {first} is {figure_text(lead.value)}{unit} ({interval}). "
        f"Its wins, ties and losses are {pair.wins}, {pair.ties} and {pair.losses}."
    ]


def add_findings(standings: list[Standing], folder: Path, findings: Findings) -> None:
    runs = [run for each in standings for run in each.runs]
    for own in grouped(runs, lambda run: run.cell.graph.name).values():
        _on_known_value(own, folder, findings)
    faulty = [run for run in runs if run.status in ("wrong", "crashed")]
    for alike in grouped(faulty, lambda run: (run.cell.subject.name, run.status)).values():
        findings.problems.append(_on_faults(alike, runs, folder))
    jobs = max(run.attempt.jobs for run in runs)
    if jobs > 1:
        findings.missing.append(f"Up to {jobs} runs went side by side, which may have slowed them.")
    for own in grouped(runs, lambda run: run.cell.graph.name).values():
        if len({run.attempt.host for run in own}) > 1:
            findings.missing.append("Some instances have runs from different hosts.")
            break


def _on_known_value(runs: list[SolverRun], folder: Path, findings: Findings) -> None:
    """Point out the best answer on an instance, if it beats the known value."""
    graph = runs[0].cell.graph
    if graph.known is None or runs[0].best >= graph.known:
        return
    run = next(each for each in runs if each.answered == each.best)
    found = f"{run.cell.subject.label} on {graph.name}: {run.goal} {run.answered}"
    place = ""
    if run.attempt.answer_file:
        place = f" The answer is in {folder / run.attempt.answer_file}."
    if graph.is_proven:
        findings.problems.append(
            f"{found} is better than the proven optimum, {graph.known}. The answer is valid, so "
            f"that value is wrong, or is of another graph or goal.{place}"
        )
    else:
        findings.measured.append(
            f"{found} improves on the best known, {graph.known}, and is the value to beat.{place}"
        )


def _on_faults(alike: list[SolverRun], runs: list[SolverRun], folder: Path) -> str:
    """Describe a solver's wrong answers or its crashes, by the one on the smallest instance."""
    run = min(alike, key=lambda each: each.attempt.sizes.get("n", 0))
    detail = detail_of(run)
    if run.is_refuted:
        rivals = [each for each in runs if each.cell.graph.name == run.cell.graph.name]
        finders = [each.cell.subject.label for each in rivals if each.answered == run.best]
        detail += f", as {finders[0]} shows" if finders else ", by the known value"
    sentence = f"{run.cell.subject.label} on {run.cell.graph.name}: {run.status} ({detail})."
    if len(alike) > 1:
        sentence += f" In all, {len(alike)} of its runs ended so."
    if command := repeating_command(run, folder):
        sentence += f" To repeat it: {command}"
    return sentence

"""A contest's tables: the rankings, each pair of solvers, each instance and each run."""

import math
import statistics
from collections import Counter

from ....harness.model.presentation import Goal
from ...render.table import Link, Table, count_text, figure_text
from ...stats.head_to_head import ALPHA, HeadToHead
from ...stats.ranking import Entry, Standing, virtual_best
from ...stats.solver_runs import SolverRun, unsolved_seconds
from .logs import detail_of, log_path

_ENDINGS = {
    "timeout": "Timeouts",
    "memory": "Out of memory",
    "wrong": "Wrong",
    "crashed": "Crashes",
}
_ON_SHARES = "An instance counts by the share of its runs, so two of three add 0.67."
_ON_VIRTUAL_BEST = "The virtual best takes the best solver on each instance."


def ranking(standings: list[Standing], goal: Goal) -> Table:
    columns = ["Rank", "Solver", "Solved or matched", "Valid answers", "Mean ratio", "Score"]
    table = Table(
        "ranking", f"Ranking by {goal}", [*columns, "Time (s)", "Runs", *_ENDINGS.values()]
    )
    table.note = (
        f"Of {len(standings[0].entries)} instances, each held against the best value that is known "
        f"or that any run found. {_ON_SHARES} A run scores 100 · best / value, or 0 with no valid "
        "answer. The mean ratio is geometric. It and the time, which is of one run on each "
        f"instance, are over the valid answers. {_ON_VIRTUAL_BEST}"
    )
    best = virtual_best(standings, lambda entry: (-entry.score, entry.seconds))
    for place, each in _places(standings, best):
        valid = each.instances(lambda run: run.value is not None)
        row = [place, each.label, count_text(each.matched), count_text(valid)]
        row.append(f"{each.mean_ratio:.3f}" if each.mean_ratio else "")
        row += [f"{each.score:.1f}", figure_text(each.seconds)]
        table.rows.append(row + _endings(each))
    return table


def exact_ranking(standings: list[Standing]) -> Table:
    columns = ["Rank", "Solver", "Solved", "PAR-2 (s)", "Bound over best", "Runs"]
    table = Table("exact", "Exact solvers", [*columns, *_ENDINGS.values()])
    penalty = unsolved_seconds(standings[0].entries[0].result.cell)
    table.note = (
        f"Of {len(standings[0].entries)} instances. {_ON_SHARES} PAR-2 is the mean time, with "
        f"{penalty:g} s, twice the limit, for a run that solved nothing. A solver with a wrong "
        "answer ranks last. Its lower bound over the best value is a geometric mean, and needs a "
        f"bound from every run. {_ON_VIRTUAL_BEST}"
    )
    best = virtual_best(standings, lambda entry: (entry.par2,))
    for place, each in _places(standings, best):
        row = [place, each.label, count_text(each.solved), figure_text(each.par2, 4)]
        row.append("" if each.bound_ratio is None else f"{each.bound_ratio:.3f}")
        table.rows.append(row + _endings(each))
    return table


def _places(standings: list[Standing], best: Standing) -> list[tuple[str, Standing]]:
    places = [(str(place), each) for place, each in enumerate(standings, 1)]
    if len(standings) > 1:
        places.append(("", best))
    return places


def _endings(standing: Standing) -> list[str]:
    return [str(len(standing.runs)), *(str(standing.count(status)) for status in _ENDINGS)]


def pairs(compared: list[HeadToHead]) -> Table:
    return _pairs("pairs", "Is A better than B?", "Score of A less B's", compared)


def exact_pairs(compared: list[HeadToHead]) -> Table:
    return _pairs("exact-pairs", "Is A faster than B?", "PAR-2 of B less A's (s)", compared)


def _pairs(name: str, title: str, lead: str, compared: list[HeadToHead]) -> Table:
    columns = ["A", "B", "Wins", "Ties", "Losses", lead, "At least", "At most", "Better"]
    table = Table(name, title, columns)
    table.note = (
        "Wins, ties and losses are A's, in instances. The interval is that of a paired sign-flip "
        f"test over the instances, and all intervals together have {1 - ALPHA:.0%} confidence. "
        "There is none where the instances are too few."
    )
    for each in compared:
        row = [each.first.label, each.second.label]
        row += map(str, (each.wins, each.ties, each.losses))
        for figure in (each.lead.value, each.lead.low, each.lead.high):
            row.append(figure_text(figure) if math.isfinite(figure) else "")
        row.append(each.winner.label if each.winner else "cannot tell")
        table.rows.append(row)
    return table


def instances(standings: list[Standing], goal: Goal) -> Table:
    columns = ["Instance", "n", "m", "Optimum", "Best known", *(each.label for each in standings)]
    table = Table("instances", f"{goal.capitalize()} on each instance", columns)
    table.note = (
        "Each cell has the median and the range of the valid runs, and leads to their logs."
    )
    for entries in zip(*(each.entries for each in standings), strict=True):
        graph = entries[0].graph
        result = max(entries, key=lambda entry: entry.result.n).result  # one that knows the sizes
        known = "" if graph.known is None else str(graph.known)
        stated = [known, ""] if graph.is_proven else ["", known]
        table.rows.append([graph.name, str(result.n), str(result.m), *stated, *map(_cell, entries)])
    return table.without_empty_columns()


def _cell(entry: Entry) -> str:
    if not entry.runs:
        return entry.result.status
    parts = []
    if entry.values:
        parts.append(_values_text(entry))
    others = Counter(run.status for run in entry.runs if run.value is None)
    for status, count in others.items():
        parts.append(status if count == len(entry.runs) else f"{count} {status}")
    return Link(", ".join(parts), log_path(entry.result.cell))


def _values_text(entry: Entry) -> str:
    low = min(entry.values)
    high = max(entry.values)
    text = f"{statistics.median(entry.values):.12g}"
    if low < high:
        text += f" ({low} to {high})"
    if entry.graph.is_proven and low < (entry.graph.known or 0):
        text += " (below the optimum)"
    return text


def runs(standings: list[Standing], goal: Goal) -> Table:
    columns = ["Solver", "Instance", "Round", "Seed", "Status", goal.capitalize(), "Score"]
    columns += ["Claims optimum", "Lower bound"]
    columns += ["Time (s)", "Wall (s)", "CPU (s)", "Peak (MB)", "Exit code"]
    table = Table("runs", "Every run", [*columns, "Answer", "Log", "Detail"])
    table.note = "Time is the wall time less any wait for a CPU."
    table.rows = [_run_row(run) for each in standings for run in each.runs]
    return table


def _run_row(run: SolverRun) -> list[str]:
    attempt = run.attempt
    row = [run.cell.subject.label, run.cell.graph.name, str(attempt.round + 1)]
    row += [_text(attempt.seed), run.status, _text(run.answered), f"{run.score:.2f}"]
    row += ["yes" if run.claims_optimum else "", _text(run.bound)]
    for seconds in (run.seconds, attempt.wall_seconds, attempt.cpu_seconds):
        row.append(figure_text(seconds, 4))
    row.append("" if attempt.peak_bytes is None else f"{attempt.peak_bytes / 1e6:.1f}")
    row.append(_text(attempt.exit_code))
    for path in (attempt.answer_file, log_path(run.cell)):
        row.append(Link(path, path) if path else "")
    return [*row, detail_of(run)]


def _text(number: int | None) -> str:
    return "" if number is None else str(number)

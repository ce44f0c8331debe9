"""A contest's part of the page."""

from pathlib import Path

from ....harness.model.presentation import Goal
from ...render.page import Section
from ...stats.head_to_head import head_to_heads
from ...stats.ranking import Standing, rank_exact
from ..findings import Findings
from . import figures, sentences, tables
from .logs import log_files


def add_contest(
    standings: list[Standing], goal: Goal, folder: Path, section: Section, findings: Findings
) -> None:
    """Add the tables, figures and findings. `folder` is the run's, which has the kept files."""
    exact = rank_exact(standings)
    if exact:
        by_time = head_to_heads(exact, lambda entry: -entry.par2)
        section.tables += [tables.exact_ranking(exact), tables.exact_pairs(by_time)]
        section.pictures += figures.of_exact_solvers(exact)
        findings.measured += sentences.on_exact_ranks(exact)
        findings.missing += sentences.on_unequal_limits(exact)
        findings.measured += sentences.on_best_two(by_time, "PAR-2", " s")
    if len(exact) < len(standings):
        by_score = head_to_heads(standings, lambda entry: entry.score)
        section.tables += [tables.ranking(standings, goal), tables.pairs(by_score)]
        section.pictures += figures.of_answers(standings, goal)
        findings.measured += sentences.on_ranks(standings, goal)
        findings.measured += sentences.on_best_two(by_score, "score", " points")
    section.tables.append(tables.instances(standings, goal))
    section.appendix.append(tables.runs(standings, goal))
    section.files |= log_files(standings, folder)
    sentences.add_findings(standings, folder, findings)

"""The page of a study."""

from pathlib import Path

from ...harness.grouping import grouped
from ...harness.model.presentation import Fit
from ...harness.plan.passes import is_complete
from ...harness.storage.run_folder import Run
from ..claims import Decision
from ..render.page import ClaimRow, Page, Picture, Report, Section
from ..results import Result
from ..stats.fits import FittedSeries, fit_experiment
from ..stats.ranking import rank
from ..stats.speedups import find_speedups
from ..studies import JudgedExperiment
from . import figures, tables
from .contests import add_contest
from .findings import Findings, find, find_absent
from .papers import TABLES
from .shapes import shape_pictures
from .verdicts import claim_figure, verdict_table

_UNFINISHED = "This run is not finished. To continue: chordalbench run --resume --out DIR"


def run_report(run: Run, judged: list[JudgedExperiment]) -> Report:
    study = run.manifest.study
    results = [result for each in judged for result in each.results]
    page = Page(study.title, _subtitle(run, results), {}, [])
    problems = []
    measured = []
    missing = [("", sentence) for sentence in find_absent(results)]
    for each in judged:
        section, findings = _section(each, run.folder or Path())
        page.sections.append(section)
        page.claims += section.claims
        lead = each.experiment.name if len(judged) > 1 else ""
        problems += [(lead, sentence) for sentence in findings.problems]
        measured += [(lead, sentence) for sentence in findings.measured]
        missing += [(lead, sentence) for sentence in findings.missing]

    outcome = "fine"
    if problems:
        outcome = "failed"
    elif any(each.is_open(run.manifest.quick) for each in judged):
        outcome = "inconclusive"
    if not is_complete(study.cells(), run.records.of):
        # This is shown as a problem, but does not make the run a failure.
        problems.insert(0, ("", _UNFINISHED))
    page.summary["Problems"] = problems
    page.summary["What was measured"] = [] if page.claims else measured  # the claims say it
    page.summary["What is missing"] = missing
    return Report(page, outcome)


def _section(judged: JudgedExperiment, folder: Path) -> tuple[Section, Findings]:
    experiment = judged.experiment
    results = judged.results
    fitted = []
    # A contest's instances are no series, unless the study says so by asking for a fit.
    if experiment.fits or not experiment.is_contest:
        fitted = fit_experiment(experiment, results)
    speedups = find_speedups(experiment, results)
    findings = find(experiment, results, fitted, speedups, judged.verdicts)
    title = experiment.title or experiment.name
    section = Section(experiment.name, title, experiment.about, paper=experiment.paper)
    section.notes = list(experiment.notes)
    if judged.decisions:
        section.notes += findings.measured

    if experiment.goal and (standings := rank(results, experiment.goal)):
        add_contest(standings, experiment.goal, folder, section, findings)
    for kind in experiment.tables:
        for item in TABLES[kind](experiment, results):
            if isinstance(item, Picture):
                section.pictures.append(item)
            else:
                section.tables.append(item)

    # Where the study states claims, they are the point of the section, and the rest is appended.
    place_for_verdicts = section.appendix if judged.decisions else section.tables
    place_for_verdicts.append(tables.speedup_table(speedups))
    if experiment.sampling.is_rising:
        place_for_verdicts.append(verdict_table(judged.verdicts))
    else:
        section.appendix.append(verdict_table(judged.verdicts))
    section.appendix += [tables.fit_table(fitted), tables.cell_table(results)]

    _add_figures_and_claims(section, judged, fitted)
    if speedups:
        section.pictures.append(figures.speedup_figure(speedups))
    return section, findings


def _add_figures_and_claims(
    section: Section, judged: JudgedExperiment, fitted: list[FittedSeries]
) -> None:
    experiment = judged.experiment
    own_drawing = next(iter(section.pictures), None)  # for a claim that has no figure of its own
    fit_figures = {}
    if experiment.fits:
        for fit, members in grouped(fitted, lambda each: each.fit).items():
            fit_figures[fit] = figures.fit_figure(members)
    section.pictures += fit_figures.values()

    for decision in judged.decisions:
        figure = _figure_of(decision, fit_figures)
        if figure and figure not in section.pictures:
            section.pictures.append(figure)
        row = ClaimRow(decision.paper, decision.claim.claim, decision.outcome, decision.evidence)
        row.picture = figure or own_drawing
        row.is_headline = decision.claim.headline
        section.claims.append(row)

    if experiment.sampling.is_rising and judged.verdicts and not (fit_figures or judged.decisions):
        by_subject = grouped(judged.verdicts, lambda verdict: verdict.subject.name)
        section.pictures += filter(None, map(claim_figure, by_subject.values()))
        for name, verdicts in by_subject.items():
            section.pictures += shape_pictures(verdicts, name)
    elif not section.pictures:
        section.pictures += figures.overview_figures(experiment, judged.results)


def _figure_of(decision: Decision, fit_figures: dict[Fit, Picture]) -> Picture | None:
    if decision.fitted:
        return fit_figures.get(decision.fitted[0].fit) or figures.fit_figure(decision.fitted)
    if decision.verdicts:
        return claim_figure(decision.verdicts, deciding_only=True)
    return None


def _subtitle(run: Run, results: list[Result]) -> str:
    manifest = run.manifest
    finished = [result for result in results if result.finished]
    checked = sum(result.answer is not None for result in finished)
    parts = [
        f"Started {manifest.started}",
        f"{len(finished)} of {len(results)} cells measured, {checked} with a checked answer",
    ]
    if manifest.quick:
        parts.append("a quick run, with fewer sizes and rounds")
    if manifest.commit:
        parts.append(f"commit {manifest.commit[:12]}")
    return "; ".join(parts) + "."

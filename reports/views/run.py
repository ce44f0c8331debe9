"""The page of a study."""

from ...harness.grouping import grouped
from ...harness.model.experiment import Experiment
from ...harness.model.presentation import Fit
from ...harness.plan.passes import is_complete
from ...harness.storage.run_folder import Run
from ..claims import Decision, decide_claims
from ..complexity.verdicts import Verdict, judge_all
from ..render.page import ClaimRow, Page, Picture, Report, Section
from ..results import Result, attempted, gather
from ..stats.fits import fit_experiment
from ..stats.ranking import rank
from ..stats.speedups import find_speedups
from . import figures, tables
from .contest import add_contest
from .findings import Findings, find, find_absent
from .papers import TABLES
from .verdicts import claim_figure, verdict_table

_UNFINISHED = "This run is not finished. To continue: chordalbench run --resume --out DIR"


def run_report(run: Run) -> Report:
    manifest, study = run.manifest, run.manifest.study
    cells = study.cells()
    results = gather(cells, run.samples)
    by_experiment = grouped(results, lambda result: result.cell.experiment.name)
    tried = [
        r
        for r in attempted(cells, run.samples)
        if r.samples or not r.cell.experiment.sampling.is_rising
    ]
    judged = grouped(tried, lambda result: result.cell.experiment.name)
    page = Page(study.title, _subtitle(run, results), {}, [])
    findings, is_open = {}, any(result.check_fault for result in results)
    for experiment in study.experiments:
        members = by_experiment.get(experiment.name, [])
        verdicts = judge_all(judged.get(experiment.name, []), manifest.machines)
        decisions = decide_claims(experiment, members, manifest.machines)
        section, findings[experiment.name] = _section(experiment, members, verdicts, decisions)
        page.sections.append(section)
        page.claims += section.claims
        is_open |= experiment.sampling.is_rising and any(
            v.outcome == "inconclusive" for v in verdicts
        )
        is_open |= not manifest.quick and any(d.outcome == "undecided" for d in decisions)

    def listed(kind: str) -> list[tuple[str, str]]:
        lead = len(findings) > 1
        return [(name * lead, text) for name, e in findings.items() for text in getattr(e, kind)]

    unfinished = [] if is_complete(cells, run.records.of) else [("", _UNFINISHED)]
    page.summary["Problems"] = unfinished + listed("problems")
    page.summary["What was measured"] = [] if page.claims else listed("measured")
    page.summary["What is missing"] = [("", each) for each in find_absent(results)] + listed(
        "missing"
    )
    outcome = "failed" if listed("problems") else "inconclusive" if is_open else "fine"
    return Report(page, outcome)


def _section(
    experiment: Experiment,
    results: list[Result],
    verdicts: list[Verdict],
    decisions: list[Decision],
) -> tuple[Section, Findings]:
    fitted, speedups = fit_experiment(experiment, results), find_speedups(experiment, results)
    findings = find(experiment, results, fitted, speedups, verdicts)
    title = experiment.title or experiment.name
    section = Section(experiment.name, title, experiment.about, paper=experiment.paper)
    section.notes = experiment.notes + (findings.measured if decisions else [])
    if experiment.goal and (standings := rank(results, experiment.goal)):
        add_contest(standings, experiment.goal, section, findings)
    for item in (item for kind in experiment.tables for item in TABLES[kind](experiment, results)):
        section.pictures.append(item) if isinstance(item, Picture) else section.tables.append(item)
    drawings = list(section.pictures)
    (section.appendix if decisions else section.tables).append(tables.speedup_table(speedups))
    (
        section.tables if experiment.sampling.is_rising and not decisions else section.appendix
    ).append(verdict_table(verdicts))
    section.appendix += [tables.fit_table(fitted), tables.cell_table(results)]
    fit_figures = {
        fit: figures.fit_figure(members)
        for fit, members in grouped(
            fitted if experiment.fits else [], lambda each: each.fit
        ).items()
    }
    section.pictures += fit_figures.values()
    claim_figures = [_figure_of(decision, fit_figures) for decision in decisions]
    section.pictures += [each for each in claim_figures if each and each not in section.pictures]
    if experiment.sampling.is_rising and verdicts and not (fit_figures or decisions):
        by_subject = grouped(verdicts, lambda verdict: verdict.subject.name).values()
        section.pictures += filter(None, map(claim_figure, by_subject))
    elif not section.pictures:
        section.pictures += figures.overview_figures(experiment, results)
    if speedups:
        section.pictures.append(figures.speedup_figure(speedups))
    for decision, figure in zip(decisions, claim_figures, strict=True):
        claim = decision.claim
        row = ClaimRow(decision.paper, claim.claim, decision.outcome, decision.evidence)
        row.picture, row.is_headline = figure or next(iter(drawings), None), claim.headline
        section.claims.append(row)
    return section, findings


def _figure_of(decision: Decision, fit_figures: dict[Fit, Picture]) -> Picture | None:
    if decision.fitted:
        return fit_figures.get(decision.fitted[0].fit) or figures.fit_figure(decision.fitted)
    return claim_figure(decision.verdicts, deciding_only=True) if decision.verdicts else None


def _subtitle(run: Run, results: list[Result]) -> str:
    manifest = run.manifest
    finished = [result for result in results if result.finished]
    checked = sum(result.answer is not None for result in finished)
    parts = [
        f"Started {manifest.started}",
        f"{len(finished)} of {len(results)} cells measured, {checked} with a checked answer",
    ]
    parts += ["a quick run, with fewer sizes and rounds"] * manifest.quick
    parts += [f"commit {manifest.commit[:12]}"] if manifest.commit else []
    return "; ".join(parts) + "."

"""The page of a study."""

from ...harness.grouping import grouped
from ...harness.model.plan import is_complete
from ...harness.model.study import Experiment
from ...harness.storage.run_folder import Run
from ..complexity.verdicts import Verdict, judge_all
from ..render.page import Page, Report, Section
from ..results import Result, by_series, gather
from ..stats.fits import fit_experiment
from ..stats.speedups import find_speedups
from . import figures, tables
from .findings import Findings, find
from .papers import TABLES
from .verdicts import claim_figure, verdict_table


def run_report(run: Run) -> Report:
    study = run.manifest.study
    results = gather(study.cells(), run.samples)
    by_experiment = grouped(results, lambda result: result.cell.experiment.name)
    sections, findings = [], {}
    is_open = any(result.check_fault for result in results)
    for experiment in study.experiments:
        members = by_experiment.get(experiment.name, [])
        verdicts = judge_all(members, run.manifest.machines)
        section, findings[experiment.name] = _section(experiment, members, verdicts)
        sections.append(section)
        is_open |= bool(experiment.budget) and any(v.outcome == "inconclusive" for v in verdicts)
    page = Page(study.title, _subtitle(run, results), _summary(run, findings), sections)
    has_problems = any(each.problems for each in findings.values())
    return Report(page, "failed" if has_problems else "inconclusive" if is_open else "fine")


def _section(
    experiment: Experiment, results: list[Result], verdicts: list[Verdict]
) -> tuple[Section, Findings]:
    fitted, speedups = fit_experiment(experiment, results), find_speedups(experiment, results)
    section = Section(experiment.name, experiment.title or experiment.name, experiment.about)
    for kind in experiment.tables:
        section.tables += TABLES[kind](experiment, results)
    section.tables.append(tables.speedup_table(speedups))
    (section.tables if experiment.budget else section.appendix).append(verdict_table(verdicts))
    section.appendix += [tables.fit_table(fitted), tables.cell_table(results)]
    if experiment.fits:
        section.pictures += map(figures.fit_figure, grouped(fitted, lambda each: each.fit).values())
    elif experiment.budget and verdicts:
        by_subject = grouped(verdicts, lambda verdict: verdict.subject.name).values()
        section.pictures += filter(None, map(claim_figure, by_subject))
    elif not speedups or max(map(len, by_series(results).values())) > 3:
        section.pictures += figures.overview_figures(experiment, results)
    if speedups:
        section.pictures.append(figures.speedup_figure(speedups))
    return section, find(experiment, results, fitted, speedups, verdicts)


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


def _summary(run: Run, findings: dict[str, Findings]) -> dict[str, list[tuple[str, str]]]:
    study = run.manifest.study

    def listed(kind: str) -> list[tuple[str, str]]:
        lead = len(findings) > 1
        return [
            (name * lead, text) for name, each in findings.items() for text in getattr(each, kind)
        ]

    problems = listed("problems")
    if not is_complete(study.cells(), run.records.of):
        problems.insert(
            0,
            (
                "",
                "This run is not finished; `chordalbench run --resume --out DIR` goes on.",
            ),
        )
    is_reproduction = any(experiment.source for experiment in study.experiments)
    return {
        "Problems": problems,
        "What was reproduced" if is_reproduction else "What was measured": listed("measured"),
        "What differs from the papers, and why" if is_reproduction else "Notes": listed(
            "differences"
        ),
        "What is missing": listed("missing"),
    }

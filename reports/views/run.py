"""Everything that is derived from a run folder's manifest and measurements."""

from dataclasses import dataclass
from pathlib import Path

from ...harness.grouping import grouped
from ...harness.model.study import Experiment
from ...harness.schedule.rounds import is_complete
from ...harness.storage.run_folder import Run, read_run
from ..complexity.verdicts import Verdict, judge_all
from ..render.page import Page, Section, write_page
from ..results import Result, by_series, gather
from ..stats.fits import fit_experiment
from ..stats.speedups import find_speedups
from . import figures
from . import tables as result_tables
from .exports import write_results, write_timings
from .findings import Findings, find


@dataclass(frozen=True)
class Report:
    page: Page
    has_bad_finding: bool
    is_inconclusive: bool  # a study that set out to judge claims left one open


def write_report(folder: Path) -> Report:
    run = read_run(folder)
    study = run.manifest.study
    results = gather(study.cells(), run.samples)
    by_experiment = grouped(results, lambda result: result.cell.experiment.name)
    sections, findings, is_inconclusive = [], {}, False
    for experiment in study.experiments:
        members = by_experiment.get(experiment.name, [])
        verdicts = judge_all(members)
        section, findings[experiment.name] = _section(experiment, members, verdicts)
        sections.append(section)
        is_inconclusive |= bool(experiment.budget) and any(
            v.outcome == "inconclusive" for v in verdicts
        )
    page = Page(study.title, _subtitle(run, results), _summary(run, findings), sections)
    write_results(results, folder / "results.csv")
    write_timings(results, folder / "timings.json")
    write_page(page, folder, "report")
    return Report(page, any(each.problems for each in findings.values()), is_inconclusive)


def _section(
    experiment: Experiment, results: list[Result], verdicts: list[Verdict]
) -> tuple[Section, Findings]:
    fitted, speedups = fit_experiment(experiment, results), find_speedups(experiment, results)
    section = Section(experiment.name, experiment.title or experiment.name, experiment.about)
    for kind in experiment.tables:
        section.tables += result_tables.OPTIONAL_TABLES[kind](experiment, results)
    section.tables.append(result_tables.speedup_table(speedups))
    (section.tables if experiment.budget else section.appendix).append(
        result_tables.verdict_table(verdicts)
    )
    section.appendix += [result_tables.fit_table(fitted), result_tables.cell_table(results)]
    if experiment.fits:
        section.pictures += map(figures.fit_figure, grouped(fitted, lambda each: each.fit).values())
    elif experiment.budget and verdicts:
        by_subject = grouped(verdicts, lambda verdict: verdict.subject.name).values()
        section.pictures += filter(None, map(figures.claim_figure, by_subject))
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
    if not is_complete(study.cells(), run.samples):
        problems.insert(
            0,
            (
                "",
                "This run is not finished; `chordalbench run --resume --out DIR` goes on.",
            ),
        )
    is_reproduction = any(experiment.source for experiment in study.experiments)
    hosts = {sample.host for sample in run.samples} or run.manifest.machines.keys()
    return {
        "Problems": problems,
        "What was reproduced" if is_reproduction else "What was measured": listed("measured"),
        "What differs from the papers, and why" if is_reproduction else "Notes": listed(
            "differences"
        ),
        "What is missing": listed("missing"),
        "Machine": [
            (host, each.description)
            for host, each in run.manifest.machines.items()
            if host in hosts
        ],
    }

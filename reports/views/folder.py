"""Judging a run and writing its report, whichever command left it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from ...harness.model.manifest import CommandName
from ...harness.storage.run_folder import Run
from ..changes.bisection import Bisection
from ..changes.comparisons import Comparison
from ..changes.pairs import Pair
from ..changes.timeline import Timeline, judge_history
from ..complexity.verdicts import Verdict, verdicts_of, worst
from ..render.page import Report, write_page
from ..results import Result
from ..series import gather
from ..studies import judge_study
from .comparison import comparison_page
from .exports import write_exports
from .history import history_page
from .profile import profile_page
from .run import run_report
from .verdicts import verdict_page


def judge(run: Run) -> Any:
    """Judge a run. The type of the judgement depends on its command."""
    return _REPORTERS[run.manifest.command].judge(run)


def write_report(run: Run, judgement: Any) -> Report:
    """Write the pages, tables, figures and exports of a judged run into its folder."""
    assert run.folder
    manifest = run.manifest
    reporter = _REPORTERS[manifest.command]
    write_exports(run, run.folder)
    report = reporter.report(run, judgement)
    hosts = {attempt.host for attempt in run.attempts} or manifest.machines.keys()
    machines = [
        (host, machine.description) for host, machine in manifest.machines.items() if host in hosts
    ]
    write_page(replace(report.page, machines=machines), run.folder, *reporter.pages)
    return report


def _validation_report(run: Run, verdicts: list[Verdict]) -> Report:
    has_failed = any(verdict.failure for verdict in verdicts)
    return Report(verdict_page(verdicts), "failed" if has_failed else worst(verdicts).outcome)


def _comparison_report(run: Run, comparison: Comparison) -> Report:
    return Report(comparison_page(comparison), comparison.outcome)


def _history_report(run: Run, timeline: Timeline) -> Report:
    return Report(history_page(timeline), timeline.verdict)


def _bisection_report(run: Run, bisection: Bisection) -> Report:
    page = comparison_page(bisection.ends)
    conclusion = [("", line.strip()) for line in bisection.conclusion]
    page.summary["Findings"] = conclusion + page.summary["Findings"]
    page.summary["Commits"] = [(commit[:10], why) for commit, why in bisection.findings.items()]
    return Report(page, bisection.verdict)


def _only_result(run: Run) -> Result:
    (result,) = gather(run.manifest.study.cells(), run.attempts)
    return result


def _profile_report(run: Run, result: Result) -> Report:
    return Report(profile_page(result), "failed" if result.fault else "fine")


class _Reporter(NamedTuple):
    judge: Callable[[Run], Any]
    report: Callable[[Run, Any], Report]  # takes the run and its judgement
    pages: tuple[str, ...] = ("report",)  # the names under which the page is written


_REPORTERS: dict[CommandName, _Reporter] = {
    "run": _Reporter(judge_study, run_report),
    "validate": _Reporter(verdicts_of, _validation_report),
    "compare": _Reporter(lambda run: Pair(run).comparison(), _comparison_report),
    "history": _Reporter(judge_history, _history_report, pages=("history", "report")),
    "bisect": _Reporter(Bisection, _bisection_report),
    "profile": _Reporter(_only_result, _profile_report),
}

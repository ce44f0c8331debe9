"""Everything that is derived from a run folder, whichever command left it."""

from dataclasses import replace
from pathlib import Path

from ...harness.storage.history import History
from ...harness.storage.run_folder import Run
from ..changes.bisection import Bisection
from ..changes.pairs import Pair
from ..complexity.verdicts import verdicts_of, worst
from ..render.page import Report, write_page
from ..results import gather
from .comparison import comparison_page
from .exports import write_exports
from .history import write_history_report
from .profile import profile_page
from .run import run_report
from .verdicts import verdict_page


def write_report(run: Run, folder: Path) -> Report:
    manifest = run.manifest
    write_exports(run, folder)
    if manifest.command == "history":
        history = History(run)
        commits = [each for each in manifest.commits or history.entries if each in history.entries]
        written = write_history_report(history, commits, manifest.threshold, folder)
        return Report(written.page, written.verdict)
    report = _REPORTS[manifest.command](run)
    hosts = {sample.host for sample in run.samples} or manifest.machines.keys()
    machines = [
        (host, each.description) for host, each in manifest.machines.items() if host in hosts
    ]
    write_page(replace(report.page, machines=machines), folder, "report")
    return report


def _validate(run: Run) -> Report:
    verdicts = verdicts_of(run)
    has_failed = any(verdict.failure for verdict in verdicts)
    return Report(verdict_page(verdicts), "failed" if has_failed else worst(verdicts).outcome)


def _compare(run: Run) -> Report:
    comparison = Pair(run).comparison()
    return Report(comparison_page(comparison), comparison.outcome)


def _bisect(run: Run) -> Report:
    bisection = Bisection(run)
    page = comparison_page(bisection.ends)
    page.summary["Findings"][:0] = [("", line.strip()) for line in bisection.conclusion]
    page.summary["Commits"] = [(commit[:10], why) for commit, why in bisection.findings.items()]
    return Report(page, bisection.verdict)


def _profile(run: Run) -> Report:
    (result,) = gather(run.manifest.study.cells(), run.samples)
    return Report(profile_page(result), "failed" if result.fault else "fine")


_REPORTS = {
    "run": run_report,
    "validate": _validate,
    "compare": _compare,
    "bisect": _bisect,
    "profile": _profile,
}

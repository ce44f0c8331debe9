"""The changes between the two sides of a pair, and the line behind each regression."""

from dataclasses import dataclass, replace

from ...harness.metrics import INSTRUCTIONS, STEPS, TIME, Metric
from ...harness.model.experiment import Cell
from ...harness.model.readings import Phase
from ...harness.storage.run_folder import Run
from ..complexity.culprit import Culprit
from ..results import Result
from .calls import same_method
from .changed_files import ChangedFiles
from .comparisons import Change, Comparison, cell_name
from .costlier_line import find_costlier_line
from .growth import mark_growth
from .kept import find_kept_culprit
from .rule import compare_cell
from .startup import find_startup_culprit


@dataclass(frozen=True)
class Pair:
    run: Run
    name: str = ""  # the commit, where the run has several pairs

    def result(self, cell: Cell, side: str) -> Result:
        return Result(cell, self.run.records.of(cell, self.name, side))

    def change(self, cell: Cell) -> Change:
        manifest = self.run.manifest
        old = self.result(cell, "old")
        new = self.result(cell, "new")
        name = cell_name(cell, len(manifest.study.experiments) > 1)
        return compare_cell(name, old, new, manifest.threshold, len(manifest.study.cells()))

    def comparison(self) -> Comparison:
        manifest = self.run.manifest
        cells = self.run.manifest.study.cells()
        changes = list(map(self.change, cells))
        # A large regression may have been measured at two smaller sizes too.
        known = {cell.id for cell in cells}
        smaller = [each for cell in cells for each in cell.smaller() if each.id not in known]
        measured = [change for change in map(self.change, smaller) if change.is_measurable]
        mark_growth(changes + measured, manifest.threshold)
        for change in changes:
            for metric, phase in profilers_for(change, manifest.threshold):
                culprit = _find_culprit(change.in_phase(phase), metric, manifest.threshold)
                if culprit:
                    change.culprits.append(replace(culprit, phase=phase))
            change.culprits = edited_first(change.culprits)
        old, new = manifest.versions
        files = None if manifest.changed is None else self.changed_files(manifest.changed)
        return Comparison(
            old, new, manifest.threshold, changes, manifest.notes, files, manifest.build_seconds
        )

    def changed_files(self, changed: list[str]) -> ChangedFiles:
        results = (self.result(cell, "new") for cell in self.run.manifest.study.cells())
        return ChangedFiles.of(changed, (attempt for each in results for attempt in each.attempts))


def edited_first(culprits: list[Culprit]) -> list[Culprit]:
    """Put an edited line before the other culprits of its phase, since the first one is shown."""
    phases = [culprit.phase for culprit in culprits]
    return sorted(culprits, key=lambda each: (phases.index(each.phase), not each.line.is_edited))


def profilers_for(change: Change, threshold: float) -> list[tuple[Metric, Phase]]:
    """List the profiles that show where a regression lies. A metric is profiled in one phase."""
    if change.verdict != "regressed" or not change.is_measurable:
        return []
    profilers: dict[Metric, Phase] = {}
    for finding in change.findings:
        if not (finding.metric and finding.metric.is_a_cost):
            continue
        part = change.in_phase(finding.phase)
        profiler = finding.metric.profiler
        if finding.metric.resource == "time":
            profiler = _speed_profiler(part, threshold)
        if profiler:
            profilers.setdefault(profiler, part.phase)
    return list(profilers.items())


def _speed_profiler(change: Change, threshold: float) -> Metric | None:
    assert change.new
    if not change.new.cell.subject.target.is_traceable:
        # Only its instructions have lines to show, and only if their count has grown too.
        return INSTRUCTIONS if change.ratio(INSTRUCTIONS) > 1 + threshold / 2 else None
    slowdown = change.time.value if change.time else 1
    if change.speed_by and change.speed_by.is_exact and (counts := change.both(change.speed_by)):
        old_count, new_count = counts
        slowdown = new_count / max(old_count, 1)
    # Steps are exact, so they are used wherever they account for half of the slowdown.
    old, new = change.both(STEPS) or (1, 1)
    half_of_it = max(slowdown, 1 + threshold) ** 0.5  # half, on a logarithmic scale
    is_in_lines = new > old + STEPS.noise and new / max(old, 1) > half_of_it
    return STEPS if is_in_lines and same_method(change, STEPS) else TIME


def _find_culprit(change: Change, metric: Metric, threshold: float) -> Culprit | None:
    if not (change.old and change.new):
        return None
    if metric.phase == "startup":
        return find_startup_culprit(change)
    if metric.phase == "kept":
        return find_kept_culprit(change)
    return find_costlier_line(change, metric, threshold)

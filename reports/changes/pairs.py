"""The changes between the two sides of a pair, and the line behind each regression."""

from dataclasses import dataclass, replace

from ...harness.grouping import grouped
from ...harness.metrics import INSTRUCTIONS, STEPS, TIME, Metric
from ...harness.model.experiment import Cell
from ...harness.model.readings import Line, Phase
from ...harness.storage.run_folder import Run
from ..complexity.blame import way_to, way_to_blame
from ..complexity.culprit import Culprit
from ..results import Result
from .calls import same_method
from .changed_files import ChangedFiles
from .comparisons import Change, Comparison, cell_name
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
        old, new = manifest.versions
        files = None if manifest.changed is None else self.changed_files(manifest.changed)
        return Comparison(
            old, new, manifest.threshold, changes, manifest.notes, files, manifest.build_seconds
        )

    def changed_files(self, changed: list[str]) -> ChangedFiles:
        results = (self.result(cell, "new") for cell in self.run.manifest.study.cells())
        return ChangedFiles.of(changed, (attempt for each in results for attempt in each.attempts))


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
    """Find the function whose cost grew most, and in it the line."""
    if not (change.old and change.new):
        return None
    if metric.phase == "startup":
        return find_startup_culprit(change)
    if metric.phase == "kept":
        return find_kept_culprit(change)
    before = change.old.profile(metric)
    after = change.new.profile(metric)
    # An empty old profile will do, since all cost is then new. None means that there is none.
    if not after or before is None:
        return None
    scale = 1.0  # how much slower the process that took the new profile happened to run
    if not metric.is_exact and before and change.time:
        slowdown_of_profiles = _total(after) / max(_total(before), 1e-12)
        unexplained = slowdown_of_profiles / max(change.time.value, 1 + threshold)
        if 0.5 < unexplained < 2:  # beyond a factor of 2 it is no longer the machine's noise
            scale = unexplained
    old = grouped(before, _function_of)
    new = grouped(after, _function_of)
    function = max(new, key=lambda key: _total(new[key]) - scale * _total(old.get(key, [])))
    earlier = _earlier_costs(old.get(function, []), new[function])
    line = max(new[function], key=lambda each: each.cost - scale * earlier[each] - each.noise)
    finding = f"new {metric.name}"
    if earlier[line] > 0:
        factor = line.cost / scale / earlier[line]
        if factor <= 1:  # the profiles were too noisy to show it
            return None
        times = f"{factor:.3g}" if factor < 100 else f"{factor:,.0f}"
        finding = f"{times} times the {metric.name}"
    by_text = {(each.function, each.source): each for each in reversed(before)}
    *way, blamed = way_to_blame(
        way_to(line, after), lambda each: by_text.get((each.function, each.source)), allowed=scale
    )
    if blamed is not line:
        finding += " in what it calls"
    return Culprit(blamed, metric, finding, way=way)


def _total(lines: list[Line]) -> float:
    return sum(line.cost for line in lines)


def _function_of(line: Line) -> tuple[str, str]:
    return line.file, line.function


def _earlier_costs(old: list[Line], new: list[Line]) -> dict[Line, float]:
    """Find each new line's old cost. Lines are matched by text, and edited ones by their order."""
    unmatched = sorted(old, key=lambda line: line.line)
    edited = []
    costs = dict.fromkeys(new, 0.0)
    for line in sorted(new, key=lambda line: line.line):
        if same := next((each for each in unmatched if each.source == line.source), None):
            unmatched.remove(same)
            costs[line] = same.cost
        else:
            edited.append(line)
    # Edited lines are paired in order, if there are equally many. Otherwise they count as new.
    if len(edited) == len(unmatched):
        for line, former in zip(edited, unmatched, strict=True):
            costs[line] = former.cost
    return costs

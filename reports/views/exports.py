"""The measurements for other programs: a DataFrame, results.csv, and pyperf's timings.json."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...datasets.folders import write_text
from ...datasets.spreadsheet import guard_cell
from ...harness.grouping import grouped
from ...harness.metrics import FIGURES, KEPT, STARTUP, TIME, TRACKED
from ...harness.storage.run_folder import Run
from ..render.table import one_line
from ..results import Result, size_names
from ..series import gather

if TYPE_CHECKING:
    import pandas as pd

_GRAPH_SIZES = ("n", "m", "f")
_FORMAT_1_COLUMNS = 2  # so many exact figures stand before `checked`, where readers expect them


def results_frame(run: Run) -> "pd.DataFrame":
    import pandas as pd

    results = _results(run)
    if not results:
        return pd.DataFrame()
    frame = pd.DataFrame([_row(result) | version for version, result in results])
    whole = [*_GRAPH_SIZES, *(metric.column for metric in FIGURES if metric.is_exact)]
    frame = frame.astype(dict.fromkeys(whole, "Int64"))
    for name in size_names(result for _, result in results):
        if name not in _GRAPH_SIZES:  # it is one of a user's generator
            column = f"size_{name}" if name in frame else name
            sizes = [result.sizes.get(name) for _, result in results]
            frame[column] = pd.array(sizes, dtype="Int64")
    return frame


def write_exports(run: Run, folder: Path) -> None:
    _write_results(run, folder / "results.csv")
    _write_timings(run, folder / "timings.json")


def _write_results(run: Run, path: Path) -> None:
    frame = results_frame(run)
    for name in [name for name in frame if frame[name].dtype.kind == "O"]:
        frame[name] = frame[name].map(guard_cell, na_action="ignore")
    write_text(path, frame.to_csv(index=False))


def _write_timings(run: Run, path: Path) -> None:
    import pyperf

    benchmarks = []
    for version, result in _results(run):
        name = " ".join([result.cell.id, *filter(None, map(version.get, ("commit", "side")))])
        about = {"name": one_line(name), "unit": "second"}
        runs = [
            pyperf.Run(
                attempt.values,
                metadata=about | {"loops": attempt.loops, "hostname": one_line(attempt.host)},
                collect_metadata=False,
            )
            for attempt in result.taken(TIME)
        ]
        if runs:
            benchmarks.append(pyperf.Benchmark(runs))
    if benchmarks:
        text = io.StringIO()
        pyperf.BenchmarkSuite(benchmarks).dump(text)
        write_text(path, text.getvalue())
    else:  # pyperf has no empty suite
        path.unlink(missing_ok=True)


def _results(run: Run) -> list[tuple[dict[str, str], Result]]:
    """List the results, each with the columns that name its version if the run has several."""
    cells = run.manifest.study.cells()
    if not any(attempt.side for attempt in run.attempts):
        return [({}, result) for result in gather(cells, run.attempts)]
    results = []
    by_version = grouped(run.attempts, lambda attempt: (attempt.pair, attempt.side))
    for (pair, side), attempts in by_version.items():
        version = {"version": _version_name(run, pair, side), "side": side, "commit": pair}
        results += [(version, result) for result in gather(cells, attempts) if result.attempts]
    return results


def _version_name(run: Run, pair: str, side: str) -> str:
    old, new = run.manifest.versions or ["", ""]
    if side == "new":
        # In a history or a bisection, the pair is named after its commit.
        return pair or new
    revision = run.records.revisions.get(pair)
    return revision.anchor if revision else old


def _remarks(result: Result) -> list[str]:
    """List a cell's notes, and the runs of a contest that passed a limit."""
    lost = [f"round {attempt.round + 1}: {attempt.status}" for attempt in result.failures]
    return [*lost, *result.notes]


def _row(result: Result) -> dict[str, Any]:
    """Make a row. A column never moves, so each new one stands after those of earlier releases."""
    cell = result.cell
    times = result.values(TIME)
    exact = []
    for metric in FIGURES:
        if metric.is_exact:
            figure = result.typical(metric)
            exact.append((metric.column, None if figure is None else round(figure)))
    row = {
        "experiment": cell.experiment.name,
        "subject": cell.subject.name,
        "series": cell.graph.series,
        "graph": cell.graph.name,
        "status": result.status,
        "detail": result.fault.detail if result.fault else "; ".join(_remarks(result)),
        "host": result.attempts[0].host if result.attempts else "",
        "graph_hash": result.graph_hash,
        **{name: result.sizes.get(name) for name in _GRAPH_SIZES},
        "rounds": len(times),
        TIME.column: result.typical(TIME),
        "time_mean_s": sum(times) / len(times) if times else None,
        "time_min_s": min(times, default=None),
        "time_max_s": max(times, default=None),
        **dict(exact[:_FORMAT_1_COLUMNS]),
        "checked": result.answer is not None,
        "answer_digest": result.digest,
        **dict(exact[_FORMAT_1_COLUMNS:]),
    }
    for metric in FIGURES:
        row.setdefault(metric.column, result.typical(metric))  # any other timing
    row["startup_s"] = result.startup or result.typical(STARTUP)
    for phase in ("first", "repeat"):
        row[f"{phase}_time_s"] = result.in_phase(phase).typical(TIME)
    row["kept_bytes"] = result.typical(KEPT)
    row["cpu_median_s"] = result.cpu_seconds
    if result.tried(TRACKED):
        row[TRACKED.column] = result.typical(TRACKED)
    return row

"""The measurements for other programs: a DataFrame, results.csv, and pyperf's timings.json."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...datasets.folders import write_text
from ...datasets.spreadsheet import guard_cell
from ...harness.grouping import grouped
from ...harness.metrics import FIGURES, TIME
from ...harness.storage.run_folder import Run
from ..render.table import one_line
from ..results import Result, gather

if TYPE_CHECKING:
    import pandas as pd

_FORMAT_1_COLUMNS = 2  # so many exact figures stand before `checked`, where readers expect them


def results_frame(run: Run) -> "pd.DataFrame":
    import pandas as pd

    rows = [_row(result) | version for version, result in _results(run)]
    whole = ["n", "m", "f", *(metric.column for metric in FIGURES if metric.is_exact)]
    return pd.DataFrame(rows).astype(dict.fromkeys(whole, "Int64")) if rows else pd.DataFrame()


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
                sample.values,
                metadata=about | {"loops": sample.loops, "hostname": one_line(sample.host)},
                collect_metadata=False,
            )
            for sample in result.taken(TIME)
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
    """Each with the columns that say which version it is of, where a run has several."""
    manifest, cells = run.manifest, run.manifest.study.cells()
    if not any(sample.side for sample in run.samples):
        return [({}, result) for result in gather(cells, run.samples)]
    results = []
    for (pair, side), samples in grouped(run.samples, lambda s: (s.pair, s.side)).items():
        revision, labels = run.records.revisions.get(pair), manifest.versions or ["", ""]
        old, new = (revision.anchor, pair) if revision else (labels[0], pair or labels[1])
        version = {"version": new if side == "new" else old, "side": side, "commit": pair}
        results += [(version, result) for result in gather(cells, samples) if result.samples]
    return results


def _row(result: Result) -> dict[str, Any]:
    cell, times, is_built = result.cell, result.values(TIME), bool(result.graph_hash or result.n)
    figures = [(metric, result.typical(metric)) for metric in FIGURES if metric.is_exact]
    exact = [(metric.column, None if each is None else round(each)) for metric, each in figures]
    # The columns of time keep their places below.
    inexact = {metric.column: result.typical(metric) for metric in FIGURES if not metric.is_exact}
    return {
        "experiment": cell.experiment.name,
        "subject": cell.subject.name,
        "series": cell.graph.series,
        "graph": cell.graph.name,
        "status": result.status,
        "detail": result.fault.detail if result.fault else "; ".join(result.notes),
        "host": result.samples[0].host if result.samples else "",
        "graph_hash": result.graph_hash,
        "n": result.n if is_built else None,
        "m": result.m if is_built else None,
        "f": result.sizes.get("f"),
        "rounds": len(times),
        TIME.column: result.typical(TIME),
        "time_mean_s": sum(times) / len(times) if times else None,
        "time_min_s": min(times, default=None),
        "time_max_s": max(times, default=None),
        **dict(exact[:_FORMAT_1_COLUMNS]),
        "checked": result.answer is not None,
        "answer_digest": result.digest,
        **dict(exact[_FORMAT_1_COLUMNS:]),
        **inexact,
        "startup_s": result.startup,
    }

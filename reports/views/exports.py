"""The measurements for other programs: results.csv, and timings.json in pyperf's format."""

import io
from pathlib import Path

import pandas as pd
import pyperf

from ...datasets.folders import write_text
from ...datasets.spreadsheet import guard_cell
from ..render.table import one_line
from ..results import Result


def write_results(results: list[Result], path: Path) -> None:
    rows = []
    for result in results:
        cell, times, is_built = result.cell, result.values("time"), result.graph_hash is not None
        names = {
            "experiment": cell.experiment.name,
            "subject": cell.subject.name,
            "series": cell.graph.series,
            "graph": cell.graph.name,
            "status": result.status,
            "detail": result.fault.detail if result.fault else "",
            "host": result.samples[0].host if result.samples else "",
        }
        rows.append(
            {key: guard_cell(text) for key, text in names.items()}
            | {
                "graph_hash": result.graph_hash,
                "n": result.n if is_built else None,
                "m": result.m if is_built else None,
                "f": result.f,
                "rounds": len(times),
                "time_median_s": result.typical("time"),
                "time_mean_s": sum(times) / len(times) if times else None,
                "time_min_s": min(times, default=None),
                "time_max_s": max(times, default=None),
                "peak_bytes": result.typical("memory"),
                "steps": result.typical("steps"),
                "checked": result.answer is not None,
                "answer_digest": next((sample.digest for sample in result.finished), None),
            }
        )
    frame = pd.DataFrame(rows)
    if rows:
        frame = frame.astype(dict.fromkeys(("n", "m", "f", "peak_bytes", "steps"), "Int64"))
    write_text(path, frame.to_csv(index=False))


def write_timings(results: list[Result], path: Path) -> None:
    benchmarks = []
    for result in results:
        runs = [
            pyperf.Run(
                sample.values,
                metadata={
                    "name": one_line(result.cell.id),
                    "unit": "second",
                    "loops": sample.loops,
                    "hostname": one_line(sample.host),
                },
                collect_metadata=False,
            )
            for sample in result.finished
            if sample.meter == "time"
        ]
        if runs:
            benchmarks.append(pyperf.Benchmark(runs))
    if benchmarks:
        text = io.StringIO()
        pyperf.BenchmarkSuite(benchmarks).dump(text)
        write_text(path, text.getvalue())
    else:  # pyperf has no empty suite
        path.unlink(missing_ok=True)

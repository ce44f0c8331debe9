"""Orders side by side: their quality, against time, as performance profiles, and as a factor."""

from collections import defaultdict
from typing import Any

import numpy as np

from .... import algorithms
from ....datasets.families import generate
from ....harness.metrics import QUALITY, TIME, Metric
from ....harness.model.experiment import Experiment
from ....harness.targets.function import Function
from ....harness.targets.target import Target
from ...render.figure import colour, label_logarithmic, marker, new_figure, picture, plain
from ...render.page import Picture
from ...render.table import Table, cost_text
from ...results import Result
from ..performance_profile import draw_profile

_MOST_DRAWN = 1200  # vertices


def tables(experiment: Experiment, results: list[Result]) -> list[Table | Picture]:
    fill, width, height, _operations = QUALITY.figures
    found: dict[str, dict[str, Result]] = defaultdict(dict)  # by subject, and then by graph
    for result in results:
        if result.values(fill):
            found[result.cell.subject.label][result.cell.graph.name] = result
    items: list[Table | Picture] = [_table(metric, found) for metric in (*QUALITY.figures, TIME)]
    names = [graph.name for graph in experiment.graphs]
    shared = [name for name in names if all(name in by_graph for by_graph in found.values())]
    if found and shared:
        grid = [[by_graph[name] for name in shared] for by_graph in found.values()]
        items.append(_profiles(list(found), grid, [fill, width, height]))
        if all(result.values(TIME) for row in grid for result in row):
            items.append(_against_time(list(found), grid, [fill, width]))
    return items + _factors(results, fill)


def _table(metric: Metric, found: dict[str, dict[str, Result]]) -> Table:
    table = Table(metric.name, metric.label, ["Graph", "n", "m", *found])
    graphs = {name: result for each in found.values() for name, result in each.items()}
    for name, result in graphs.items():
        costs = []
        for by_graph in found.values():
            figure = by_graph[name].typical(metric) if name in by_graph else None
            costs.append(cost_text(figure, metric))
        table.rows.append([name, str(result.n), str(result.m), *costs])
    return table


def _over_best(grid: list[list[Result]], metric: Metric) -> Any:
    """Divide each subject's figure on each graph by the best on that graph."""
    costs = np.array([[result.typical(metric) or 0 for result in row] for row in grid], float)
    # A fill may be 0, so its ratios are taken of the filled graph's edges.
    if metric.adds_to_edges:
        costs += np.array([[result.m for result in row] for row in grid])
    if metric.is_exact:
        costs = np.maximum(costs, 1)
    return costs / costs.min(axis=0)


def _title(metric: Metric) -> str:
    return "edges of the filled graph" if metric.adds_to_edges else metric.name


def _profiles(labels: list[str], grid: list[list[Result]], metrics: list[Metric]) -> Picture:
    with new_figure(8.4, 3.9) as figure:
        panels = figure.subplots(1, len(metrics), sharey=True)
        for axes, metric in zip(panels, metrics, strict=True):
            draw_profile(axes, _over_best(grid, metric), labels if axes is panels[0] else ())
            axes.set_title(_title(metric))
        panels[0].set_ylabel("share of the graphs")
        figure.legend(loc="outside lower center", ncols=3)
        caption = "Performance profiles: on how many graphs each is within a factor of the best."
        return picture(figure, "profiles", caption)


def _against_time(labels: list[str], grid: list[list[Result]], metrics: list[Metric]) -> Picture:
    with new_figure(8.4, 3.9) as figure:
        panels = figure.subplots(1, len(metrics))
        times = _over_best(grid, TIME)
        for axes, metric in zip(panels, metrics, strict=True):
            for index, (time, cost) in enumerate(zip(times, _over_best(grid, metric), strict=True)):
                middle = np.exp(np.log([time, cost]).mean(axis=1))
                label = plain(labels[index]) if axes is panels[0] else None
                axes.plot(*middle, marker(index), color=colour(index), markersize=8, label=label)
            axes.set(
                xscale="log",
                xlabel="time, over the fastest",
                ylabel=f"{_title(metric)}, over the best",
            )
            label_logarithmic(axes.xaxis)
        figure.legend(loc="outside lower center", ncols=3)
        caption = "Quality against time, as geometric means over the graphs. Lower left is better."
        return picture(figure, "quality-against-time", caption)


def _factors(results: list[Result], fill: Metric) -> list[Picture]:
    """Make the first small generated graph again, and draw it if it gives the measured fill."""
    for result in results:
        spec = result.cell.graph
        order_of = _own_ordering(result.cell.subject.target)
        # Only a plain graph of a built-in family can be generated again here.
        if not (order_of and spec.family) or spec.generator or spec.fill or result.n > _MOST_DRAWN:
            continue
        graph = generate(spec.family, spec.n or 0, seed=spec.seed, **spec.parameters)
        order = order_of(graph)
        if algorithms.fill_size(graph, order) == result.typical(fill):
            orders = {"as numbered": np.arange(graph.n), f"by {result.cell.subject.label}": order}
            return [_draw_factors(graph, orders, spec.name)]
    return []


def _own_ordering(target: Target) -> Any:
    """Find the function, if the target is a public ordering of ours that takes only a graph."""
    if not (isinstance(target, Function) and target.builtin and target.check == "order"):
        return None
    if target.order or target.arguments:
        return None
    return getattr(algorithms, target.address.partition(":")[2], None)


def _draw_factors(graph: algorithms.Graph, orders: dict[str, Any], name: str) -> Picture:
    with new_figure(8.4, 4.4) as figure:
        for axes, (title, order) in zip(figure.subplots(1, 2), orders.items(), strict=True):
            added = algorithms.fill_in(graph, order)
            position = np.argsort(order)
            for edges, shade in ((added, colour(1)), (graph.edges(), "black")):
                ends = np.sort(position[edges], axis=1).T
                axes.plot(*ends, ",", color=shade, rasterized=True)
            axes.set(xlim=(0, graph.n), ylim=(graph.n, 0), aspect=1)
            axes.set_title(plain(f"{title}: {len(added):,} fill edges"))
            axes.grid(False)
        caption = (
            f"The Cholesky factor of {name}: the graph's edges in black, and the fill in orange."
        )
        return picture(figure, "factor", caption)

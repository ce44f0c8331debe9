"""Growing each size of a generator alone, and all together, so that n+k and n*k come apart."""

from collections.abc import Callable

from ...harness.grouping import grouped
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.study import Study

# While one size grows the others stay at these. The first is larger, as a generator often needs
# the others to be no larger than it.
_FIXED_FIRST, _FIXED_OTHER = 128, 16


def with_directions(study: Study, sizes_of: Callable[[Experiment, GraphSpec], list[str]]) -> Study:
    """`sizes_of` names the sizes of a generator that an experiment's claims use."""
    experiments = []
    for experiment in study.experiments:
        graphs = []
        for series in grouped(experiment.graphs, lambda graph: graph.series).values():
            names = sizes_of(experiment, series[0]) if series[0].generator else ["n"]
            graphs += series if names == ["n"] else _in_every_direction(series, names)
        experiments.append(experiment.model_copy(update={"graphs": graphs}))
    return study.model_copy(update={"experiments": experiments})


def _in_every_direction(series: list[GraphSpec], names: list[str]) -> list[GraphSpec]:
    directions = {"": dict.fromkeys(names)}
    if len(names) > 1:
        directions = {f", {' and '.join(names)} together": dict.fromkeys(names)}
        fixed = dict.fromkeys(names, _FIXED_OTHER) | {names[0]: _FIXED_FIRST}
        directions |= {f", {name} alone": fixed | {name: None} for name in names}
    return [
        graph.model_copy(update={"series": graph.series + label, "sizes": sizes}).resized(
            graph.n or 0
        )
        for label, sizes in directions.items()
        for graph in series
    ]

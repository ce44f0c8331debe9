"""Growing each size of a generator alone, and all together, so that n+k and n*k come apart."""

from collections.abc import Callable

from ...harness.grouping import grouped
from ...harness.model.experiment import Experiment
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.study import Study

# While one size grows the others stay at these. The first is larger, as a generator often needs
# the others to be no larger than it.
_FIXED_FIRST = 128
_FIXED_OTHER = 16


def with_directions(study: Study, sizes_of: Callable[[Experiment, GraphSpec], list[str]]) -> Study:
    """Split the series of each generator with several sizes into one for each way to grow them.

    `sizes_of` names those sizes of a generator that an experiment's claims use.
    """
    experiments = []
    for experiment in study.experiments:
        graphs = []
        for series in grouped(experiment.graphs, lambda graph: graph.series).values():
            names = sizes_of(experiment, series[0]) if series[0].generator else ["n"]
            if names == ["n"]:
                graphs += series
            else:
                graphs += _in_every_direction(series, names)
        experiments.append(experiment.model_copy(update={"graphs": graphs}))
    return study.model_copy(update={"experiments": experiments})


def _in_every_direction(series: list[GraphSpec], names: list[str]) -> list[GraphSpec]:
    graphs = []
    for label, sizes in _directions(names).items():
        for graph in series:
            turned = graph.model_copy(update={"series": graph.series + label, "sizes": sizes})
            graphs.append(turned.resized(graph.n or 0))
    return graphs


def _directions(names: list[str]) -> dict[str, dict[str, int | None]]:
    """Give each direction's sizes, under the end of its series' name. A growing one is None."""
    all_growing: dict[str, int | None] = dict.fromkeys(names)
    if len(names) == 1:
        return {"": all_growing}
    directions = {f", {' and '.join(names)} together": all_growing}
    fixed = dict.fromkeys(names, _FIXED_OTHER) | {names[0]: _FIXED_FIRST}
    for name in names:
        directions[f", {name} alone"] = {**fixed, name: None}
    return directions

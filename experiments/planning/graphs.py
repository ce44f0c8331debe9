"""From one entry of a study's `graphs` to the inputs that it stands for."""

import hashlib
from pathlib import Path
from urllib.parse import urlsplit

from ...algorithms.errors import InputError
from ...datasets.catalog import find_networks
from ...datasets.families import FAMILIES, check_parameters, parse_family, series_name
from ...datasets.patterns import find_pattern
from ...harness.model.graph_spec import GraphSpec
from ...harness.model.sizes import ALL_SIZES
from ...harness.subjects.loading import PICKLE
from ...harness.subjects.registry import resolve_address
from .contests import with_known_values
from .context import Context
from .keys import KeyFault, under
from .study_schema import GraphEntry

QUICK_SIZES = 5  # the most sizes, or real networks, of one entry in a quick run
_PARAMETERS = ("density", "degree", "k", "edges")


def is_generator(family: str) -> bool:
    """Tell a function of the user's from a built-in family, which may have a parameter."""
    head, colon, tail = family.rpartition(":")
    return family.endswith(".py") or bool(colon and "=" not in tail and head not in FAMILIES)


def plan_graphs(
    entry: GraphEntry, context: Context, has_budget: bool, most_sizes: int | None
) -> list[GraphSpec]:
    _check_keys(entry)
    if entry.family:
        graphs = _generated(entry, entry.family, context, has_budget, most_sizes)
    elif entry.networks:
        graphs = _networks(entry, context.quick)
    elif entry.url:
        with under("url"):
            graphs = [_download(entry.url, entry.sha256)]
    else:
        graphs = _files(entry, context.folder)
    if entry.name and len(graphs) > 1:
        raise KeyFault(["name"], "a name goes with a single graph")
    graphs = with_known_values(graphs, entry)
    # It is dropped only now, so that a quick run still finds its mistakes.
    if context.quick and not entry.quick:
        return []
    return [_with_shared_keys(graph, entry) for graph in graphs]


def _check_keys(entry: GraphEntry) -> None:
    if sum(map(bool, (entry.family, entry.networks, entry.files, entry.url))) != 1:
        raise InputError("give exactly one of family, networks, files and url")
    goes_with: dict[str, str] = dict.fromkeys(("sizes", "densities", *_PARAMETERS), "family")
    goes_with["sha256"] = "url"
    goes_with |= dict.fromkeys(("columns", "header", "two_mode"), "url" if entry.url else "files")
    for key, other in goes_with.items():
        if key in entry.model_fields_set and not getattr(entry, other):
            raise KeyFault([key], f"this key goes with {other}")


def _with_shared_keys(graph: GraphSpec, entry: GraphEntry) -> GraphSpec:
    """Apply the keys that any kind of entry may have."""
    filled = f" filled by {entry.fill}" if entry.fill else ""
    return graph.model_copy(
        update={
            "name": entry.name or graph.name + filled,
            "series": entry.series or graph.series + filled,
            "fill": entry.fill,
            "columns": entry.columns,
            "header": entry.header,
            "two_mode": entry.two_mode,
        }
    )


def _generated(
    entry: GraphEntry, family: str, context: Context, has_budget: bool, most_sizes: int | None
) -> list[GraphSpec]:
    given = entry.model_dump(include=set(_PARAMETERS), exclude_none=True)
    generator = None
    with under("family"):
        if is_generator(family):
            generator = resolve_address(family, context.folder)
            if given or entry.densities or entry.fill:
                raise InputError("a generator of your own takes sizes, and no other key")
        else:
            family, in_text = parse_family(family)
            given |= in_text
            pattern = find_pattern(family)
            if entry.fill and pattern and pattern.is_directed:
                raise InputError("a directed graph cannot be filled")
    with under("sizes"):
        sizes = _sizes(entry, has_budget, given.get("edges"))[:most_sizes]
    # A callable from Python is stored in a temporary file, whose path means nothing to a reader.
    label = family.rpartition(":")[2] if f"{PICKLE}:" in family else family
    graphs = []
    parameter_sets = [{}] if generator else _parameter_sets(entry, family, given, context.quick)
    for parameters in parameter_sets:
        series = series_name(label, parameters)
        for n in sizes:
            graph = GraphSpec(
                name=f"{series} n={n}",
                series=series,
                family=generator or family,
                n=n,
                parameters=parameters,
                seed=context.seed,
            )
            graphs.append(graph)
    return graphs


def _sizes(entry: GraphEntry, has_budget: bool, edges: float | None) -> list[int]:
    if not entry.sizes and not has_budget:
        raise InputError("give the numbers of vertices, or give the experiment a budget")
    sizes = sorted(entry.sizes or ALL_SIZES)
    if edges is not None and edges < sizes[-1] - 1:
        raise InputError(f"{edges:.0f} edges cannot connect that many vertices")
    return sizes


def _parameter_sets(
    entry: GraphEntry, family: str, given: dict[str, float], quick: bool
) -> list[dict[str, float]]:
    """List a built-in family's parameters for each of the entry's series."""
    if not entry.densities:
        with under(next(iter(given), "family")):
            check_parameters(family, given)
        return [given]
    densities = entry.densities
    if quick and len(densities) > 3:
        densities = densities[::2]
    sets = [given | {"density": density} for density in densities]
    with under("densities"):
        if "density" in given:
            raise InputError("give density or densities, not both")
        for parameters in sets:
            check_parameters(family, parameters)
    return sets


def _networks(entry: GraphEntry, quick: bool) -> list[GraphSpec]:
    most = QUICK_SIZES if quick else None
    graphs = []
    for index, name in enumerate(entry.networks[:most]):
        with under("networks", index):
            networks = find_networks(name)
            if len(networks) > 1 and (entry.optimum or entry.best_known):
                raise InputError(f"{name} is a set, and brings its own known values")
        for network in networks[:most]:
            graphs.append(GraphSpec(name=network.name, series="networks", network=network.name))
    return graphs


def _files(entry: GraphEntry, folder: Path) -> list[GraphSpec]:
    graphs = []
    for index, name in enumerate(entry.files):
        path = (folder / Path(name).expanduser()).absolute()
        if not path.is_file():
            raise KeyFault(["files", index], f"{name}: no such file")
        with path.open("rb") as stream:
            checksum = hashlib.file_digest(stream, "sha256").hexdigest()
        graphs.append(GraphSpec(name=name, series="files", file=str(path), sha256=checksum))
    return graphs


def _download(url: str, sha256: str | None) -> GraphSpec:
    if not sha256:
        raise InputError("a url needs a sha256, so that the download can be verified")
    try:
        name = Path(urlsplit(url).path).name or "download"
    except ValueError as error:
        raise InputError(str(error)) from None
    return GraphSpec(name=name, series="downloads", url=url, sha256=sha256.lower())

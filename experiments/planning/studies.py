"""From what a study file says to the exact subjects and graphs."""

import ast
import contextlib
import hashlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ...algorithms.errors import InputError, unknown
from ...datasets.catalog import find_networks
from ...datasets.families import FAMILIES, check_parameters
from ...harness.metrics import FIGURES, METRICS, metrics_named, require_metric
from ...harness.model.claim import GRAPH_SIZES, parse_claim
from ...harness.model.experiment import Experiment, Settings
from ...harness.model.graph_spec import NO_INPUT, GraphSpec
from ...harness.model.presentation import Presentation
from ...harness.model.sizes import ALL_SIZES
from ...harness.model.study import Study
from ...harness.model.subject import Subject
from ...harness.plan.cell_metrics import can_take
from ...harness.subjects.loading import PICKLE
from ...harness.subjects.registry import resolve_subject, resolve_target
from ...reports.views.papers import TABLES
from .contests import goal_of, known_values, with_published_value
from .programs import program_keys, program_subject
from .study_file import Key, KeyFault, builtin_studies, locate_study, located, read_study_file
from .study_schema import ExperimentEntry, GraphEntry, StudyFile, SubjectEntry
from .suite import locate_suite

MAX_CELLS = 100_000
_QUICK_SIZES = 5


def load_study(
    source: str, quick: bool = False, folder: Path | None = None, decides_claims: bool = True
) -> Study:
    """A built-in study by name, or a study file.

    With `decides_claims`, a quick study keeps all the sizes that a claimed bound needs.
    """
    path = locate_study(source, folder or Path())
    entry, text = read_study_file(path)
    try:
        return plan_study(entry, path.stem, path.parent, quick, decides_claims)
    except KeyFault as fault:
        raise located(text, fault) from None


def plan_study(
    entry: StudyFile, name: str, folder: Path, quick: bool = False, decides_claims: bool = True
) -> Study:
    experiments = []
    for index, included in enumerate(entry.include):
        if included not in builtin_studies():
            raise KeyFault(["include", index], f"choose from {', '.join(builtin_studies())}")
        experiments += load_study(included, quick, decides_claims=decides_claims).experiments
    defaults = entry.model_dump(include=set(Settings.model_fields), exclude_unset=True)
    parts: list[tuple[Key, ExperimentEntry]] = [
        (["experiment", i], e) for i, e in enumerate(entry.experiment)
    ]
    suite = None
    if entry.suite is not None:
        try:
            suite = locate_suite(folder / entry.suite, entry.bench, defaults)
        except InputError as error:
            raise KeyFault(["suite"], error) from None
    elif entry.bench:
        raise KeyFault(["bench"], "this key goes with suite")
    if entry.subjects or entry.graphs or not (parts or experiments or suite):
        parts.insert(0, ([], entry))
    for key, part in parts:
        room = MAX_CELLS - sum(len(each.subjects) * len(each.graphs) for each in experiments)
        has_bounds = any(claim.time or claim.space or claim.grows for claim in part.claims)
        most_sizes = _QUICK_SIZES if quick and not (decides_claims and has_bounds) else None
        planner = _Planner(key, folder, entry.seed, quick, most_sizes, room)
        label = part.name or (f"{name}-{int(key[-1]) + 1}" if key else name)
        shared = program_keys(entry) | program_keys(part)
        input = part.input or entry.input
        experiments.append(planner.experiment(part, label, defaults, input, shared))
    _refuse_repeats(["experiment"], [experiment.name for experiment in experiments], "name")
    name = entry.name or name
    title = entry.title or name
    return Study(name=name, title=title, seed=entry.seed, experiments=experiments, suite=suite)


def is_generator(family: str) -> bool:
    """Whether it names a function of the user's, and not a built-in family with a parameter."""
    head, colon, tail = family.rpartition(":")
    return family.endswith(".py") or bool(colon and "=" not in tail and head not in FAMILIES)


def _refuse_repeats(key: Key, names: list[str], remedy: str) -> None:
    for name, uses in Counter(names).items():
        if uses > 1:
            raise KeyFault(key, f"{name!r} appears {uses} times; give each its own {remedy}")


def _require_meters(key: Key, names: list[str]) -> None:
    for index, name in enumerate(names):
        try:
            require_metric(name)
        except InputError as error:
            raise KeyFault([*key, "meters", index], error) from None


def _literal(value: Any) -> str:
    try:
        ast.literal_eval(repr(value))
    except (ValueError, SyntaxError):
        raise InputError(f"{value} cannot be passed; return it from a set-up") from None
    return repr(value)


class _Planner:
    def __init__(
        self, key: Key, folder: Path, seed: int, quick: bool, most_sizes: int | None, room: int
    ) -> None:
        self._key, self._folder, self._seed = key, folder, seed
        self._quick, self._most_sizes, self._room = quick, most_sizes, room

    @contextlib.contextmanager
    def _under(self, *key: str | int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise KeyFault([*self._key, *key], error) from None

    def experiment(
        self,
        entry: ExperimentEntry,
        name: str,
        defaults: dict[str, Any],
        input: str | None,
        of_programs: dict[str, Any],
    ) -> Experiment:
        own = entry.model_dump(
            include={*Settings.model_fields, *Presentation.model_fields}, exclude_unset=True
        )
        draft = Experiment(name=name, subjects=[], graphs=[], **defaults | own)
        if not entry.subjects:
            raise KeyFault([*self._key, "subjects"], "at least one is needed")
        _require_meters(self._key if "meters" in own else [], draft.meters)
        count = sum(
            max(len(g.sizes), len(g.networks), len(g.files), 1) * max(len(g.densities), 1)
            for g in entry.graphs
        )
        if (
            cells := count * len(entry.subjects) * (len(ALL_SIZES) if draft.budget else 1)
        ) > self._room:
            raise KeyFault(
                [*self._key, "graphs"], f"{cells:,} cells pass a study's limit of {MAX_CELLS:,}"
            )
        subjects = [
            self._subject(index, each, input, of_programs)
            for index, each in enumerate(entry.subjects)
        ]
        for index, subject in enumerate(subjects):
            if not any(can_take(meter, subject) for meter in metrics_named(draft.meters)):
                able = [name for name, meter in METRICS.items() if can_take(meter, subject)]
                cause = f"none of the meters can take it; these can: {', '.join(able)}"
                raise KeyFault([*self._key, "subjects", index], cause)
        graphs = [
            spec
            for index, each in enumerate(entry.graphs)
            for spec in self._graphs(index, each, bool(draft.budget))
        ]
        if not entry.graphs:
            if draft.budget or any(subject.is_checked for subject in subjects):
                raise KeyFault([*self._key, "graphs"], "at least one is needed")
            graphs = [NO_INPUT]
        smallest = min((graph.n or 0 for graph in graphs), default=0)
        for index, subject in enumerate(subjects):
            if subject.up_to is not None and subject.up_to < smallest:
                key = [*self._key, "subjects", index, "up_to"]
                raise KeyFault(key, f"the smallest graph has {smallest} vertices")
        _refuse_repeats([*self._key, "subjects"], [subject.name for subject in subjects], "name")
        _refuse_repeats(
            [*self._key, "graphs"], [graph.name for graph in graphs], "name or parameters"
        )
        _refuse_repeats([*self._key, "meters"], list(draft.meters), "line")
        self._check_references(draft, {subject.name: subject for subject in subjects})
        self._check_claims(draft, {subject.name: subject for subject in subjects}, graphs)
        goal = goal_of(draft.goal, subjects, graphs, self._key)
        graphs = [with_published_value(graph, goal) for graph in graphs]
        update: dict[str, Any] = {"subjects": subjects, "graphs": graphs, "goal": goal}
        update["stated"] = sorted((defaults | own).keys() & Settings.model_fields.keys())
        if self._quick:
            update |= {"rounds": min(draft.rounds, 2), "values": min(draft.values, 2)}
            update |= {"budget": draft.budget and draft.budget / 3}
        return draft.model_copy(update=update)

    def _check_references(self, experiment: Experiment, subjects: dict[str, Subject]) -> None:
        for key, field in (
            ("fits", "subject"),
            ("ratios", "subject"),
            ("ratios", "baseline"),
            ("published", "subject"),
            ("claims", "subject"),
        ):
            for index, item in enumerate(getattr(experiment, key)):
                if getattr(item, field) not in subjects:
                    raise KeyFault(
                        [*self._key, key, index, field], f"choose from {', '.join(subjects)}"
                    )
        for index, table in enumerate(experiment.tables):
            if table not in TABLES:
                raise KeyFault([*self._key, "tables", index], unknown("table", table, TABLES))
        for index, fit in enumerate(experiment.fits):
            if fit.meter not in (
                meter.name for meter in metrics_named(experiment.meters) if meter.resource
            ):
                raise KeyFault(
                    [*self._key, "fits", index, "meter"], f"{fit.meter} is not among the meters"
                )
            if not parse_claim(fit.x).variables <= GRAPH_SIZES:
                raise KeyFault([*self._key, "fits", index, "x"], "a fit is against n, m and f")
            if "f" in parse_claim(fit.x).variables and not subjects[fit.subject].needs_fill:
                raise KeyFault(
                    [*self._key, "fits", index, "x"], "f is known only where a claim uses it"
                )

    def _check_claims(
        self, experiment: Experiment, subjects: dict[str, Subject], graphs: list[GraphSpec]
    ) -> None:
        known = dict.fromkeys(name for graph in graphs for name in (graph.series, graph.name))
        resources = {meter.resource for meter in metrics_named(experiment.meters)}
        for index, claim in enumerate(experiment.claims):
            with self._under("claims", index, "graphs"):
                for name in (
                    name for name in claim.graphs if name not in known and not self._quick
                ):
                    raise unknown("series or graph", name, known)
            with self._under("claims", index, claim.test):
                if claim.test in ("time", "space") and claim.test not in resources:
                    raise InputError(f"no meter of this experiment measures {claim.test}")
                if claim.mean_ratio and not experiment.goal:
                    raise InputError('say what the ratio is of, as in goal = "width"')
                if claim.versus and claim.versus.baseline not in subjects:
                    raise unknown("baseline", claim.versus.baseline, subjects)
                if claim.versus and claim.versus.figure not in (names := [m.name for m in FIGURES]):
                    raise unknown("figure", claim.versus.figure, names)
                if claim.fit and not parse_claim(claim.fit.x).variables <= GRAPH_SIZES:
                    raise InputError("a fit is against n, m and f")
                if claim.fit and claim.fit.meter not in experiment.meters:
                    raise InputError(f"{claim.fit.meter} is not among the meters")
                if (
                    "f" in parse_claim(claim.expression).variables
                    and not subjects[claim.subject].needs_fill
                ):
                    raise InputError("f is known only where the subject's own claim uses it")

    def _subject(
        self, index: int, entry: SubjectEntry, input: str | None, of_programs: dict[str, Any]
    ) -> Subject:
        given = {"name", "title", "claim", "space", "expect", "fresh", "up_to"}
        update = entry.model_dump(include=given, exclude_none=True)
        place = [*self._key, "subjects", index]
        if bool(entry.function) == bool(entry.command):
            raise KeyFault(place, "give exactly one of function and command")
        if not entry.function:
            try:
                return program_subject(entry, of_programs, self._folder).model_copy(update=update)
            except KeyFault as fault:
                raise KeyFault([*place, *fault.key], fault.cause) from None
        for key in program_keys(entry):
            raise KeyFault([*place, key], f"{key} goes with a command, and not with a function")
        with self._under("subjects", index):
            subject = resolve_subject(entry.function, self._folder, entry.input, entry.check)
            if input and not subject.builtin and not entry.input:
                subject = resolve_subject(entry.function, self._folder, input, entry.check)
        with self._under("subjects", index, "setup"):
            if entry.setup and subject.builtin:
                raise InputError(f"{entry.function} is built in, so it takes no set-up")
            update["setup"] = entry.setup and resolve_target(entry.setup, self._folder)
        with self._under("subjects", index, "args"):
            update["arguments"] = subject.arguments | {
                name: _literal(value) for name, value in entry.args.items()
            }
        return subject.model_copy(update=update)

    def _graphs(self, index: int, entry: GraphEntry, is_rising: bool) -> list[GraphSpec]:
        with self._under("graphs", index):
            if sum(map(bool, (entry.family, entry.networks, entry.files, entry.url))) != 1:
                raise InputError("give exactly one of family, networks, files and url")
        owners = dict.fromkeys(
            ("sizes", "density", "densities", "degree", "k", "edges"), "family"
        ) | {"sha256": "url"}
        owners |= dict.fromkeys(("columns", "header"), "url" if entry.url else "files")
        for key in entry.model_fields_set & owners.keys():
            if not getattr(entry, owners[key]):
                raise KeyFault(
                    [*self._key, "graphs", index, key], f"this key goes with {owners[key]}"
                )
        if is_rising and not entry.family:
            raise KeyFault(
                [*self._key, "budget"], "a budget chooses sizes, so every graph needs a family"
            )
        found = (
            self._generated(index, entry, is_rising) if entry.family else self._real(index, entry)
        )
        if entry.name and len(found) > 1:
            raise KeyFault([*self._key, "graphs", index, "name"], "a name goes with a single graph")
        known = known_values(entry, len(found), [*self._key, "graphs", index])
        found = [fields | more for fields, more in zip(found, known, strict=True)]
        filled = f" filled by {entry.fill}" if entry.fill else ""
        return [
            GraphSpec.model_validate(
                fields
                | {
                    "name": entry.name or fields["name"] + filled,
                    "series": entry.series or fields["series"] + filled,
                    "fill": entry.fill,
                    "columns": entry.columns,
                    "header": entry.header,
                }
            )
            for fields in (found if entry.quick or not self._quick else [])
        ]

    def _generated(self, index: int, entry: GraphEntry, is_rising: bool) -> list[dict[str, Any]]:
        family, given = (
            entry.family or "",
            entry.model_dump(include={"density", "degree", "k", "edges"}, exclude_none=True),
        )
        with self._under("graphs", index, "family"):
            target = resolve_target(family, self._folder) if is_generator(family) else None
            if target and (given or entry.densities or entry.fill):
                raise InputError("a generator of your own takes sizes, and no other key")
            if not target:
                check_parameters(family, {})
        label = family.rpartition(":")[2] if f"{PICKLE}:" in family else family
        with self._under("graphs", index, "sizes"):
            if not entry.sizes and not is_rising:
                raise InputError("give the numbers of vertices, or give the experiment a budget")
            if entry.edges is not None and entry.edges < max(entry.sizes or ALL_SIZES) - 1:
                raise InputError(f"{entry.edges} edges cannot connect that many vertices")
        sizes = sorted(entry.sizes or ALL_SIZES)
        densities = entry.densities[:: 2 if self._quick and len(entry.densities) > 3 else 1]
        found = []
        for parameters in [{**given, "density": each} for each in densities] or [given]:
            with self._under(
                "graphs", index, "densities" if entry.densities else next(iter(given), "family")
            ):
                if entry.densities and entry.density is not None:
                    raise InputError("give density or densities, not both")
                if not target:
                    check_parameters(family, parameters)
            series = " ".join(
                [
                    label,
                    *(
                        f"{key}={value:.{3 if value < 1 else 12}g}"
                        for key, value in parameters.items()
                    ),
                ]
            )
            for n in sizes[: None if is_rising else self._most_sizes]:
                found.append(
                    {
                        "name": f"{series} n={n}",
                        "series": series,
                        "family": target or family,
                        "n": n,
                        "parameters": parameters,
                        "seed": self._seed,
                    }
                )
        return found

    def _real(self, index: int, entry: GraphEntry) -> list[dict[str, Any]]:
        found: list[dict[str, Any]] = []
        most = _QUICK_SIZES if self._quick else None
        for position, name in enumerate(entry.networks[:most]):
            with self._under("graphs", index, "networks", position):
                networks = find_networks(name)
                if len(networks) > 1 and (entry.optimum or entry.best_known):
                    raise InputError(f"{name} is a set, and brings its own known values")
            for network in networks[:most]:
                found.append({"name": network.name, "series": "networks", "network": network.name})
        for position, name in enumerate(entry.files):
            path = (self._folder / Path(name).expanduser()).absolute()
            with self._under("graphs", index, "files", position):
                if not path.is_file():
                    raise InputError(f"{name}: no such file")
            with path.open("rb") as stream:
                checksum = hashlib.file_digest(stream, "sha256").hexdigest()
            found.append({"name": name, "series": "files", "file": str(path), "sha256": checksum})
        if entry.url:
            with self._under("graphs", index, "url"):
                if not entry.sha256:
                    raise InputError("a url needs a sha256, so that the download can be verified")
                try:
                    name = Path(urlsplit(entry.url).path).name or "download"
                except ValueError as error:
                    raise InputError(str(error)) from None
            found.append(
                {
                    "name": name,
                    "series": "downloads",
                    "url": entry.url,
                    "sha256": entry.sha256.lower(),
                }
            )
        return found

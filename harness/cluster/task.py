"""All that another host needs to measure a group of cells, with no shared file system."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ..model.sample import Sample
from ..model.study import Cell, GraphSpec, Study
from ..subjects.graph_files import Shelf
from ..subjects.sources import local_sources
from ..worker.client import CellFailure, Runtime


@dataclass
class Parcel:
    study: Study
    finished: list[Sample]
    graph_files: dict[str, tuple[str, bytes]] = field(default_factory=dict)  # by GraphSpec.key
    absent_graphs: dict[str, tuple[str, str]] = field(default_factory=dict)  # status and detail
    sources: dict[str, bytes] = field(default_factory=dict)  # by absolute path at home
    folders: list[str] = field(default_factory=list)


def pack(
    study: Study, cells: list[Cell], finished: list[Sample], folders: list[Path], shelf: Shelf
) -> Parcel:
    graphs = list({cell.graph.name: cell.graph for cell in cells}.values())
    experiment = cells[0].experiment.model_copy(update={"graphs": graphs})
    parcel = Parcel(
        study.model_copy(update={"experiments": [experiment]}),
        list(finished),
        folders=list(map(str, folders)),
    )
    for spec in graphs:
        if not spec.family:
            try:
                shelf.get(spec)
                path = shelf.locate(spec)
                parcel.graph_files[spec.key] = path.name, path.read_bytes()
            except CellFailure as failure:
                parcel.absent_graphs[spec.key] = failure.status, failure.detail
    for subject in experiment.subjects:
        for path in [] if subject.builtin else local_sources(subject, folders):
            parcel.sources[str(path)] = path.read_bytes()
    return parcel


def unpack(
    parcel: Parcel, scratch: Path, pulse: Callable[[], None]
) -> tuple[Study, Shelf, Runtime]:
    def here(path: str) -> Path:
        return scratch / "sources" / path.lstrip("/")

    def locate(spec: GraphSpec) -> Path:
        if spec.key in parcel.absent_graphs:
            raise CellFailure(*parcel.absent_graphs[spec.key])
        name, content = parcel.graph_files[spec.key]
        (path := scratch / "graphs" / f"sent-{name}").write_bytes(content)
        return path

    for path, content in parcel.sources.items():
        here(path).parent.mkdir(parents=True, exist_ok=True)
        here(path).write_bytes(content)
    (experiment,) = parcel.study.experiments
    subjects = [
        subject.model_copy(update={"target": str(here(subject.target))})
        if subject.file
        else subject
        for subject in experiment.subjects
    ]
    experiments = [experiment.model_copy(update={"subjects": subjects})]
    return (
        parcel.study.model_copy(update={"experiments": experiments}),
        Shelf(scratch / "graphs", locate, lambda notice: None),
        Runtime(search_path=tuple(str(here(each)) for each in parcel.folders), pulse=pulse),
    )

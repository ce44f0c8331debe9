from typing import Annotated, Any, Literal

from typer import Argument

from . import options
from .output import say, say_table, warn

Topic = Literal["studies", "subjects", "families", "networks", "formats"]


def show(
    topic: Annotated[Topic | None, Argument(help="All of them by default.")] = None,
    data: options.Data = None,
) -> None:
    """List the studies, subjects, families, networks and formats."""
    from ..datasets.fetcher import Fetcher

    fetcher = Fetcher(data, warn=warn)
    listers = {
        "studies": _list_studies,
        "subjects": _list_subjects,
        "families": _list_families,
        "networks": lambda: _list_networks(fetcher),
        "formats": _list_formats,
    }
    topics = [topic] if topic else list(listers)
    for index, name in enumerate(topics):
        if index:
            say()
        listers[name]()


def _list_studies() -> None:
    from ..experiments.planning.study_file import builtin_studies, read_study_file

    rows = []
    for name, path in builtin_studies().items():
        study, _ = read_study_file(path)
        rows.append([name, study.title])
    say_table(["Study", "About"], rows)


def _list_subjects() -> None:
    from ..harness.subjects.builtin import SUBJECTS

    rows = [
        [each.name, each.claim or "", each.space or "", each.about] for each in SUBJECTS.values()
    ]
    say_table(["Subject", "Time", "Space", "About"], rows)


def _list_families() -> None:
    from ..datasets.families import FAMILIES

    rows = [[name, " or ".join(each.parameters), each.about] for name, each in FAMILIES.items()]
    rows.append(["pattern/A-A.prev+A-hub", "", "any pattern of copies, as validate finds them"])
    say_table(["Family", "Parameter", "About"], rows)


def _list_networks(fetcher: Any) -> None:
    from ..datasets.catalog import catalog, instance_sets

    rows = []
    for each in catalog().values():
        rows.append([each.name, each.n or "", each.m or "", fetcher.on_disk(each) or "no"])
    for name, instances in instance_sets().items():
        present = sum(fetcher.on_disk(each) is not None for each in instances)
        rows.append([name, "", "", f"{present} of {len(instances)} instances"])
    say_table(["Network", "n", "m", "On disk"], rows)


def _list_formats() -> None:
    from ..datasets.files import FORMATS

    rows = []
    for name, each in FORMATS.items():
        rows.append([name, "yes" if each.write else "no", " ".join(each.suffixes)])
    say_table(["Format", "Written", "File names"], rows)

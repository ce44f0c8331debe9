from collections.abc import Iterator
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
    from ..datasets.catalog import catalog, instance_sets
    from ..datasets.families import FAMILIES
    from ..datasets.fetcher import Fetcher
    from ..datasets.files import FORMATS
    from ..experiments.planning.study_file import builtin_studies, read_study_file
    from ..harness.subjects.builtin import SUBJECTS

    fetcher = Fetcher(data, warn=warn)

    def networks() -> Iterator[list[Any]]:
        for each in catalog().values():
            yield [each.name, each.n or "", each.m or "", fetcher.on_disk(each) or "no"]
        for name, instances in instance_sets().items():
            present = sum(fetcher.on_disk(each) is not None for each in instances)
            yield [name, "", "", f"{present} of {len(instances)} instances"]

    tables = {
        "studies": (
            ["Study", "About"],
            ([name, read_study_file(path)[0].title] for name, path in builtin_studies().items()),
        ),
        "subjects": (
            ["Subject", "Time", "Space", "About"],
            ([s.name, s.claim or "", s.space or "", s.about] for s in SUBJECTS.values()),
        ),
        "families": (
            ["Family", "Parameter", "About"],
            ([name, " or ".join(f.parameters), f.about] for name, f in FAMILIES.items()),
        ),
        "networks": (["Network", "n", "m", "On disk"], networks()),
        "formats": (
            ["Format", "Written", "File names"],
            (
                [name, "yes" if each.write else "no", " ".join(each.suffixes)]
                for name, each in FORMATS.items()
            ),
        ),
    }
    for index, name in enumerate([topic] if topic else tables):
        if index:
            say()
        say_table(*tables[name])

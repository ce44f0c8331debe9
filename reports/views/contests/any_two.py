"""The scatter plot of any two solvers, on request."""

from pathlib import Path

from ....algorithms.errors import InputError, unknown
from ...render.page import Section, write_pictures
from ...stats.ranking import Standing, rank
from ...studies import JudgedExperiment
from .figures import scatter


def write_scatters(
    judged: list[JudgedExperiment], names: tuple[str, str], folder: Path
) -> list[Path]:
    """Draw two solvers in each contest that has both, and list the PNG files."""
    sections = []
    known: set[str] = set()
    for each in judged:
        experiment = each.experiment
        solvers = _by_name(rank(each.results, experiment.goal)) if experiment.goal else {}
        known |= solvers.keys()
        if set(names) <= solvers.keys():
            drawn = scatter(solvers[names[0]], solvers[names[1]])
            sections.append(Section(experiment.name, "", pictures=[drawn]))
    for name in names:
        if name not in known:
            raise unknown("solver", name, sorted(known))
    if not sections:
        raise InputError(f"no contest has both {names[0]} and {names[1]}")
    write_pictures(sections, folder / "figures")
    return [folder / "figures" / f"{section.pictures[0].name}.png" for section in sections]


def _by_name(standings: list[Standing]) -> dict[str, Standing]:
    """List each solver under its title, and under its name."""
    by_title = {each.label: each for each in standings}
    return by_title | {each.entries[0].result.cell.subject.name: each for each in standings}

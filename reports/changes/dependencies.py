"""How the dependencies of two versions differ."""

from typing import NamedTuple

from ..results import Result


class Releases(NamedTuple):
    """The releases of one package. None is for a version that does not require it."""

    old: str | None
    new: str | None


def differing_dependencies(old: Result, new: Result) -> dict[str, Releases]:
    differing = {}
    for name in sorted(old.dependencies | new.dependencies):
        releases = Releases(old.dependencies.get(name), new.dependencies.get(name))
        if releases.old != releases.new:
            differing[name] = releases
    return differing


def dependencies_text(differing: dict[str, Releases]) -> str:
    return ", ".join(
        f"{name} {releases.old or 'none'} -> {releases.new or 'none'}"
        for name, releases in differing.items()
    )


def doubt_on_pins(old: Result, new: Result) -> str:
    """Say why no pass can be given, if the versions differ in pins that were not installed."""
    before = old.unmet_pins
    after = new.unmet_pins
    unmet = after or before
    if unmet is None or (before and after and before.digest == after.digest):
        return ""
    return f"the versions' pins differ, and could not be installed: {unmet.cause}"

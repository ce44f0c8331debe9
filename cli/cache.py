from typing import Annotated, Literal

from typer import Argument, Option

from .output import say


def cache(
    action: Annotated[Literal["clear"] | None, Argument(help="Remove the built versions.")] = None,
    clear: Annotated[bool, Option("--clear", help="The same as `cache clear`.")] = False,
) -> None:
    """Show or clear the cache of built versions."""
    from ..harness.versions.cache import prune, stored_versions, versions_folder

    if action or clear:
        prune(most_versions=0, most_bytes=0)
    sizes = stored_versions().values()
    sentence = f"{versions_folder()}: {len(sizes)} versions, {sum(sizes) / 1e6:.0f} MB"
    # Whatever is left is held by a running command.
    if (action or clear) and sizes:
        sentence += " are in use and were kept"
    say(sentence)

from typing import Annotated

from typer import Argument, Exit

from . import options
from .output import BAD_FINDING, say, warn


def fetch(
    names: Annotated[
        list[str] | None,
        Argument(help="Networks or sets: see `list networks`. By default, all but the sets."),
    ] = None,
    data: options.Data = None,
    offline: options.Offline = False,
) -> None:
    """Download real networks into the cache, and print their paths."""
    from ..datasets.catalog import catalog, find_networks
    from ..datasets.fetcher import Fetcher, NotAvailable

    fetcher = Fetcher(data, offline, warn)
    status = 0
    # By default, fetch each network that has an address.
    pinned = [name for name, network in catalog().items() if network.url]
    networks = [network for name in names or pinned for network in find_networks(name)]
    for network in networks:
        try:
            say(str(fetcher.fetch(network)))
        except NotAvailable as reason:
            address = f"; its address is {network.url}" if network.url else ""
            warn(f"{network.name}: not available ({reason}){address}")
            status = BAD_FINDING
    raise Exit(status)

"""Finding a network on disk, or downloading it into the user's cache."""

import contextlib
import functools
import gzip
import os
import re
import time
import uuid
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import requests
from requests.adapters import HTTPAdapter
from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn
from urllib3.exceptions import InvalidHeader, ProtocolError, ReadTimeoutError, SSLError
from urllib3.util import Retry

from ..algorithms.errors import InputError
from .catalog import Network
from .folders import cache_folder
from .text import MAX_UNPACKED_BYTES

_TRANSFER_ATTEMPTS = 3
_LONGEST_WAIT = 30  # seconds, whatever a server asks for
_ABANDONED_AFTER = 24 * 3600  # seconds, after which a partial download is removed


class _Retry(Retry):
    def parse_retry_after(self, retry_after: str) -> float:
        """Read the wait leniently: a header that is not by the standard is no reason to give up."""
        try:
            seconds = super().parse_retry_after(retry_after)
        except InvalidHeader:
            is_number = re.fullmatch(r"\s*\d*\.\d+\s*", retry_after)
            seconds = float(retry_after) if is_number else 0  # with 0, the usual back-off applies
        return min(seconds, _LONGEST_WAIT)


class _BrokenTransfer(Exception):
    pass


class NotAvailable(Exception):
    """A network is neither on disk nor to be had. The message says why."""


@dataclass
class Fetcher:
    """Looks in the data folder, then the cache, and then on the web. Every copy is verified."""

    data: Path | None = None
    offline: bool = False
    warn: Callable[[str], None] = lambda message: None
    console: Console = field(default_factory=lambda: Console(stderr=True))
    connect_timeout: float = 3.0
    read_timeout: float = 15.0
    _unreachable: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        if self.data is None and os.environ.get("CHORDALBENCH_DATA"):
            self.data = Path(os.environ["CHORDALBENCH_DATA"])
        if self.data is not None and not self.data.is_dir():
            raise InputError(f"{self.data}: the data folder does not exist")

    @functools.cached_property
    def _folders(self) -> list[Path]:
        if self.data is None:
            return []
        return [self.data, *sorted(self.data.glob("*/")), *sorted(self.data.glob("*/*/"))]

    def on_disk(self, network: Network) -> Path | None:
        for path in [*(folder / network.file for folder in self._folders), _cached(network)]:
            if path.is_file():
                if network.matches(path):
                    return path
                self.warn(f"{path}: ignored, as its checksum is not that of {network.name}")
        return None

    def fetch(self, network: Network) -> Path:
        if path := self.on_disk(network):
            return path
        if not network.url:
            raise NotAvailable("not on disk, and it has no pinned address")
        if self.offline:
            raise NotAvailable("not on disk, and downloads are off")
        target = _cached(network)
        target.parent.mkdir(parents=True, exist_ok=True)
        for leftover in target.parent.glob(".*.part"):
            _remove_if_abandoned(leftover)
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            self._download_with_retries(network, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        return target

    def _download_with_retries(self, network: Network, draft: Path) -> None:
        """Download a verified copy.

        urllib3 retries until a reply begins. A body that then breaks off is retried here.
        """
        trouble = ""
        for _ in range(_TRANSFER_ATTEMPTS):
            try:
                is_surely_whole = self._download_once(network, draft)
            except _BrokenTransfer:
                trouble = f"the transfer stalled or was cut {_TRANSFER_ATTEMPTS} times"
                continue
            if network.matches(draft) or _matches_unpacked(network, draft):
                return
            trouble = "the download does not match its checksum"
            if is_surely_whole:  # then it would be the same again
                break
            trouble += ", and may have been cut"
        raise NotAvailable(trouble)

    def _download_once(self, network: Network, draft: Path) -> bool:
        """Call `_download`, and turn its errors into NotAvailable, or _BrokenTransfer to retry."""
        host = urlsplit(network.url).netloc
        if host in self._unreachable:
            raise NotAvailable(f"{host} cannot be reached")
        try:
            return self._download(network, draft)
        except requests.HTTPError as error:
            status = error.response.status_code if error.response is not None else "an error"
            raise NotAvailable(f"the server answered {status}") from None
        # This SSLError is urllib3's, from within the body. That of requests is a failed handshake.
        except (requests.ReadTimeout, ReadTimeoutError, ProtocolError, SSLError):
            raise _BrokenTransfer from None
        except requests.exceptions.SSLError:
            raise NotAvailable(f"no trusted connection to {host} could be made") from None
        except requests.ConnectionError as error:
            if isinstance(error.args[0], (ReadTimeoutError, ProtocolError)):
                raise _BrokenTransfer from None
            # It is remembered, so that a study does not wait for it again with each network.
            # A redirect may have led to another host than the network's own.
            dead = urlsplit(getattr(error.request, "url", None) or network.url).netloc
            self._unreachable.add(dead)
            raise NotAvailable(f"{dead} cannot be reached") from None
        except requests.RequestException as error:
            raise NotAvailable(f"the download failed ({type(error).__name__})") from None

    def _download(self, network: Network, draft: Path) -> bool:
        """Save the body, and tell whether its end was marked, so that a cut would have shown."""
        retry = _Retry(
            total=4,
            connect=1,
            read=False,
            other=0,
            backoff_factor=0.2,
            status_forcelist=(429, 500, 502, 503, 504),
            raise_on_status=False,
        )
        columns = TextColumn("{task.description}", markup=False), BarColumn(), DownloadColumn()
        timeout = self.connect_timeout, self.read_timeout
        with requests.Session() as session:
            for scheme in ("http://", "https://"):
                session.mount(scheme, HTTPAdapter(max_retries=retry))
            response = session.get(
                network.url, stream=True, timeout=timeout, headers={"Accept-Encoding": "identity"}
            )
            with response, Progress(*columns, console=self.console, transient=True) as bar:
                response.raise_for_status()
                length = response.headers.get("Content-Length", "")
                task = bar.add_task(network.file, total=int(length) if length.isdecimal() else None)
                with draft.open("wb") as stream:
                    for chunk in response.raw.stream(1 << 16, decode_content=False):
                        bar.advance(task, stream.write(chunk))
                        if stream.tell() > MAX_UNPACKED_BYTES:
                            raise NotAvailable(f"it is larger than {MAX_UNPACKED_BYTES:,} bytes")
        return length.isdecimal() or response.raw.chunked


def _matches_unpacked(network: Network, draft: Path) -> bool:
    """Unpack the download and check it again, since a server may have packed it unasked."""
    with contextlib.suppress(OSError, EOFError, zlib.error), gzip.open(draft) as packed:
        draft.write_bytes(packed.read(MAX_UNPACKED_BYTES))
    return network.matches(draft)


def _cached(network: Network) -> Path:
    return cache_folder() / "networks" / network.checksum[:16] / network.file


def _remove_if_abandoned(draft: Path) -> None:
    try:
        if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER:
            draft.unlink()
    except FileNotFoundError:  # another fetch has just finished with it
        pass

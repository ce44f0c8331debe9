import gzip
import hashlib
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from chordalbench.datasets.catalog import Network
from chordalbench.datasets.fetcher import Fetcher, NotAvailable
from chordalbench.datasets.folders import cache_folder

BODY = b"*Vertices 2\n*Edges\n" + b"1 2\n" * 50_000
SHA256 = hashlib.sha256(BODY).hexdigest()


def good(request):
    request.reply(200, BODY)


def cut(request):
    request.reply(200, BODY[:100_000], len(BODY))


def without_length(body):
    def reply(request):
        request.send_response(200)
        request.end_headers()
        request.wfile.write(body)

    return reply


def stall(request):
    cut(request)
    time.sleep(0.6)


def status(code, **headers):
    return lambda request: request.reply(code, **headers)


def fetch(server, **options):
    return Fetcher(**options).fetch(Network("a.net", f"{server.url}/a.net", SHA256))


def cached_files():
    return [path for path in cache_folder().rglob("*") if path.is_file()]


@pytest.mark.parametrize(
    "trouble",
    [
        *(status(302, Location="/b"), status(500), status(503), cut, stall, lambda request: None),
        *(without_length(BODY[:100_000]), without_length(b"")),
        *(status(503, Retry_After=wait) for wait in ("soon", "-1", "", "nan", "1e999")),
    ],
)
def test_passing_trouble_is_overcome(server, trouble):
    server.replies += [trouble, good]
    assert fetch(server, read_timeout=0.4).read_bytes() == BODY
    assert len(cached_files()) == 1
    assert fetch(server, offline=True).read_bytes() == BODY


@pytest.mark.parametrize("wait", ["1", "0.5"])
def test_retry_after_is_obeyed(server, wait):
    server.replies += [status(429, Retry_After=wait), good]
    start = time.monotonic()
    assert fetch(server).read_bytes() == BODY
    assert time.monotonic() - start >= float(wait)


@pytest.mark.parametrize(
    ("trouble", "cause"),
    [
        (status(404), "answered 404"),
        (status(502), "answered 502"),
        (status(302, Location="/a.net"), "TooManyRedirects"),
        (cut, "stalled or was cut"),
        (stall, "stalled or was cut"),
        (lambda request: time.sleep(0.6), "stalled or was cut"),
        (lambda request: request.reply(200, b"<html>"), "checksum$"),
        (without_length(BODY[:100]), "checksum, and may have been cut"),
    ],
)
def test_lasting_trouble_leaves_nothing_in_the_cache(server, trouble, cause):
    server.replies.append(trouble)
    with pytest.raises(NotAvailable, match=cause):
        fetch(server, read_timeout=0.3)
    assert not cached_files()


def test_two_fetches_at_once(server):
    both_started = threading.Barrier(2)

    def slowly(request):
        cut(request)
        both_started.wait(10)
        request.wfile.write(BODY[100_000:])

    server.replies.append(slowly)
    with ThreadPoolExecutor(2) as pool:
        assert [path.read_bytes() for path in pool.map(fetch, [server] * 2)] == [BODY] * 2
    assert len(cached_files()) == 1


def test_the_data_folder_comes_first_but_is_verified(server, write, monkeypatch):
    server.replies.append(good)
    own = write("data/a.net", BODY)
    monkeypatch.setenv("CHORDALBENCH_DATA", "data")
    assert (fetch(server), server.requests) == (own, [])
    own.write_bytes(b"another graph")
    warnings = []
    assert fetch(server, warn=warnings.append).read_bytes() == BODY
    assert "checksum" in warnings[0]


def test_a_git_blob_id_serves_as_a_checksum(write):
    path = write("a.net", BODY)
    blob = subprocess.check_output(["git", "hash-object", path], text=True).strip()
    assert Network("a.net", "", git_blob=blob).matches(path)
    assert not Network("a.net", "", git_blob=blob).matches(write("b.net", b"x"))


def test_an_unreachable_host_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{closed.getsockname()[1]}/a.net"
        with pytest.raises(NotAvailable, match=r"127\.0\.0\.1:\d+ cannot be reached"):
            Fetcher().fetch(Network("a.net", url, SHA256))


@pytest.mark.parametrize("is_packed_file", [True, False])
def test_content_encoding_gzip_means_either_thing(server, is_packed_file):
    packed = gzip.compress(BODY)
    wanted = packed if is_packed_file else BODY
    server.replies.append(lambda request: request.reply(200, packed, Content_Encoding="gzip"))
    network = Network("a.net.gz", f"{server.url}/a", hashlib.sha256(wanted).hexdigest())
    assert Fetcher().fetch(network).read_bytes() == wanted


def test_a_redirect_to_a_dead_address_does_not_cost_the_first_host(server):
    fetcher, network = Fetcher(), Network("a.net", f"{server.url}/a.net", SHA256)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        dead = f"127.0.0.1:{closed.getsockname()[1]}"
        server.replies += [status(302, Location=f"http://{dead}/a.net"), good]
        with pytest.raises(NotAvailable, match=dead):
            fetcher.fetch(network)
    assert fetcher.fetch(network).read_bytes() == BODY

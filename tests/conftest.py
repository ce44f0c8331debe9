import http.server
import os
import shutil
import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import pytest
from clocks import attempt_clock
from hypothesis import settings
from repositories import git

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")
os.environ["CHORDALBENCH_ALWAYS_COMPILE"] = "1"  # test_interpreter.py covers plain Python


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """Each test has its own folder and cache, and can reach no host but this one."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CHORDALBENCH_CACHE", str(tmp_path.with_name(tmp_path.name + "-cache")))
    monkeypatch.delenv("CHORDALBENCH_DATA", raising=False)
    monkeypatch.setenv("https_proxy", "http://127.0.0.1:9")
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture(autouse=True)
def budget_in_attempts(monkeypatch):
    attempt_clock.install(monkeypatch.setattr)


@pytest.fixture
def clock_in_subprocesses(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(attempt_clock.__file__).parent), prepend=os.pathsep)


@pytest.fixture(scope="session", autouse=True)
def own_cpu():
    """Workers pin themselves to the last CPU, so parallel test processes each keep to another."""
    name = os.environ.get("PYTEST_XDIST_WORKER")
    if name and hasattr(os, "sched_getaffinity"):
        cpus = sorted(os.sched_getaffinity(0))
        os.sched_setaffinity(0, {cpus[int(name.removeprefix("gw")) % len(cpus)]})


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "networks").is_dir():
        pytest.skip("the folder of real networks is not beside the checkout")
    return folder


@pytest.fixture
def write():
    def write(name, text):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).encode())
        return path

    return write


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run a command in this process, through the real entry point."""
    from chordalbench.cli.main import main

    def run(*arguments):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["chordalbench", *map(str, arguments)])
        with pytest.raises(SystemExit) as leaving:
            main()
        return subprocess.CompletedProcess(arguments, leaving.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def server():
    """A web server on loopback. `replies` holds a function for each request; the last repeats."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            web.requests.append(self.path)
            web.replies[min(len(web.requests), len(web.replies)) - 1](self)

        def reply(self, status, body=b"", length=None, **headers):
            self.send_response(status)
            self.send_header("Content-Length", str(length or len(body)))
            for name, value in headers.items():
                self.send_header(name.replace("_", "-"), value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *arguments):
            pass

    web = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    web.requests, web.replies, web.url = [], [], f"http://127.0.0.1:{web.server_port}"
    threading.Thread(target=web.serve_forever, args=(0.02,), daemon=True).start()
    yield web
    web.shutdown()
    web.server_close()


@pytest.fixture
def commit(write, monkeypatch):
    """A scratch repository in the test's folder. Two rounds decide, to keep the tests short."""
    git("init", "-q")
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._MOST_ROUNDS", 2)
    monkeypatch.setattr("chordalbench.harness.schedule.paired_rounds._ROUND_SECONDS", 0.05)

    def commit(files):
        for name, text in files.items():
            write(name, text)
        git("add", "-A")
        git("commit", "-q", "--allow-empty", "-m", "<b>a change</b>")
        return git("rev-parse", "HEAD")

    return commit


class PackageCopy:
    """A copy of chordalbench that a test may extend. Its kernels and their cache are shared."""

    def __init__(self, folder):
        self._package = folder / "chordalbench"
        root = Path(__file__).parents[1]
        for layer in ("harness", "experiments"):
            shutil.copytree(root / layer, self._package / layer)
        for layer in ("algorithms", "datasets", "reports", "cli"):
            (self._package / layer).symlink_to(root / layer)
        (self._package / "__init__.py").touch()

    def add(self, name, text):
        (self._package / name).write_text(text)

    def edit(self, name, old, new):
        text = (self._package / name).read_text()
        assert text.count(old) == 1
        self.add(name, text.replace(old, new))

    def run(self, *arguments):
        command = [sys.executable, "-m", "chordalbench.cli", *arguments]
        path = os.pathsep.join([str(self._package.parent), os.environ["PYTHONPATH"]])
        environment = os.environ | {"PYTHONPATH": path}
        return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.fixture
def package_copy(tmp_path_factory, clock_in_subprocesses):
    return PackageCopy(tmp_path_factory.mktemp("copy"))


@pytest.fixture
def without_valgrind(monkeypatch):
    from chordalbench.harness.meters import instructions

    monkeypatch.setattr(instructions.shutil, "which", lambda name: None)


@pytest.fixture
def valgrind():
    if not shutil.which("valgrind"):
        pytest.skip("needs Valgrind")

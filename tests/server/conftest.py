import subprocess
import sys

import pytest

from callbacks.jobs import runner
from tests.server import job_tasks
from tests.server.processes import listening, required_program, running, wait_for
from tests.serving import free_port


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty KAYAR_HOME, and a temporary folder of this test's own. Servers load only what it uses."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("KAYAR_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("KAYAR_WARM_UP", "0")
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    monkeypatch.setattr("tempfile.tempdir", None)
    return tmp_path / "home"


@pytest.fixture
def redis_server(home, tmp_path, monkeypatch):
    """A real Redis on loopback, which KAYAR_REDIS_URL points to."""
    port = free_port()
    command = [
        required_program("redis-server"),
        "--bind",
        "127.0.0.1",
        "--port",
        str(port),
        "--save",
        "",
        "--dir",
        str(tmp_path),
    ]
    with running(command, stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: listening(port))
        monkeypatch.setenv("KAYAR_REDIS_URL", f"redis://127.0.0.1:{port}/0")
        yield process


@pytest.fixture(params=["disk", "redis"])
def either_store(request, home):
    if request.param == "redis":
        request.getfixturevalue("redis_server")
    return request.param


@pytest.fixture
def small_tasks(home, monkeypatch):
    if sys.platform == "win32":
        pytest.skip("the test tasks use POSIX priorities and signals")
    monkeypatch.setattr(runner, "TASKS", job_tasks.TASKS)
    monkeypatch.setattr(runner, "_COMMAND", job_tasks.COMMAND)

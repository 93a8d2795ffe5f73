"""Kayar as users install it. The libraries come from this environment, so no network is needed."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv

import pytest

from callbacks.tabs.menu import TABS
from tests.server.client import Client, small_survey
from tests.server.processes import required_program, running
from tests.serving import ROOT, free_port, wait_until_healthy

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX permissions")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
    for name in (*shipped, "pyproject.toml", "README.md", ".gitignore"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


@pytest.fixture
def elsewhere(home, tmp_path, monkeypatch):
    """A user's folder, with an app.py and a data/ of their own."""
    folder = tmp_path / "study"
    (folder / "data").mkdir(parents=True)
    for name in ("app.py", "cli.py", "data/__init__.py", "gunicorn.conf.py"):
        (folder / name).write_text("raise SystemExit('the current folder was imported')")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user-cache"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)


def install(requirement, folder):
    """The `kayar` command and the site-packages of a new environment."""
    venv.create(folder, symlinks=True)
    site = next(folder.glob("lib/python*/site-packages"))
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    options = [
        "--quiet",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--ignore-installed",
        "--no-cache-dir",
    ]
    subprocess.run([folder / "bin/python", "-P", "-m", "pip", "install", *options, requirement], check=True)
    return str(folder / "bin/kayar"), site


def test_a_read_only_wheel_compiles_once(source, elsewhere, tmp_path, monkeypatch, command):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    kayar, site = install(next(tmp_path.glob("*.whl")), tmp_path / "env")
    # Root ignores permissions until it gives up that capability.
    humble = [required_program("setpriv"), "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    monkeypatch.setenv("NUMBA_DEBUG_CACHE", "1")
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    try:
        first, second = (subprocess.check_output([*humble, kayar, "simulate"], text=True) for _ in range(2))
    finally:
        subprocess.run(["chmod", "-R", "u+w", site], check=True)
    assert not list(site.rglob("*.nbi"))
    assert ("data saved" in first, "data saved" in second, "data loaded" in second) == (True, False, True)
    monkeypatch.delenv("NUMBA_DEBUG_CACHE")
    rows = [line for line in second.splitlines() if not line.startswith("[cache]")]
    expected = command("simulate").out.splitlines()
    assert (rows[0], len(rows)) == (expected[0], len(expected))


def test_a_git_install_serves_and_fits(source, elsewhere, tmp_path):
    git = [required_program("git"), "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run([*git, *words], check=True, capture_output=True)
    kayar, site = install(f"git+{source.as_uri()}", tmp_path / "env")
    for kernel in source.glob("engine/**/*.nb[ic]"):  # already compiled here, which saves a minute
        shutil.copy(kernel, site / kernel.relative_to(source))
    address = f"http://127.0.0.1:{free_port()}"
    with running([kayar, "--port", address.rpartition(":")[2], "--workers", "1"]) as process:
        wait_until_healthy(address, process)
        client = Client(address)
        for tab in TABS:
            assert "answer" in client.report(tab), tab
        for asset in (source / "assets").rglob("*.js"):
            assert client.request(f"/{asset.relative_to(source).as_posix()}") == asset.read_bytes()
        started = client.act("fit", "start", client.upload("fit", "series", small_survey()) | {"members": 0})
        assert not client.finish(started).get("failed_job")

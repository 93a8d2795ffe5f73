"""Kayar as users install it. The libraries come from this environment, so no network is needed."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from callbacks.tabs.menu import TABS
from scripts.wheel import NESTED
from tests.server.client import Client, small_survey
from tests.server.processes import required_program, running
from tests.serving import ROOT, free_port, wait_until_healthy

pytestmark = [
    pytest.mark.install,
    pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX permissions"),
]
FOREIGN = "OWNER = 'another project'\n"
NOTEBOOK = """
import sys
import engine
import kayar
assert kayar.wind().to_dict()["converged"]
from data import prep
assert (prep.OWNER, engine.OWNER) == ("the study", "another project")
assert not sys.modules.keys() & {"callbacks", "layouts"}
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source")
    (folder / "scripts").mkdir()
    for name in ("kayar", *NESTED, "scripts/wheel.py", "pyproject.toml", "README.md", ".gitignore"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    return folder


@pytest.fixture
def elsewhere(home, tmp_path, monkeypatch):
    """A user's folder, with an app.py and a data/ of their own."""
    folder = tmp_path / "study"
    (folder / "data").mkdir(parents=True)
    for name in ("app.py", "cli.py", "gunicorn.conf.py"):
        (folder / name).write_text("raise SystemExit('the current folder was imported')")
    (folder / "data" / "__init__.py").touch()
    (folder / "data" / "prep.py").write_text("OWNER = 'the study'")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user-cache"))
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.delenv("KAYAR_WARM_UP")


def install(requirement, folder):
    """The `kayar` command and the site-packages of a new environment, which has a `data` and an `engine`."""
    venv.create(folder, symlinks=True)
    site = next(folder.glob("lib/python*/site-packages"))
    (site / "libraries.pth").write_text(str(Path(pytest.__file__).parents[1]))
    for name in ("data", "engine"):
        (site / name).mkdir()
        (site / name / "__init__.py").write_text(FOREIGN)
    before = set(site.iterdir())
    options = [
        "--quiet",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--ignore-installed",
        "--no-cache-dir",
    ]
    subprocess.run([folder / "bin/python", "-P", "-m", "pip", "install", *options, requirement], check=True)
    added = {path.name for path in set(site.iterdir()) - before if path.suffix != ".dist-info"}
    assert added - {"__pycache__"} == {"kayar", "app.py"}
    for name in ("data", "engine"):
        assert {path.name: path.read_text() for path in (site / name).iterdir()} == {"__init__.py": FOREIGN}
    subprocess.run([folder / "bin/python", "-c", NOTEBOOK], check=True)
    return str(folder / "bin/kayar"), site


def test_a_read_only_wheel_compiles_once(source, elsewhere, tmp_path, monkeypatch, command):
    """It is built from the source archive, as an index's tools would do."""
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path]
    subprocess.run(build, cwd=source, check=True, capture_output=True)
    [wheel] = tmp_path.glob("*.whl")
    assert not [name for name in zipfile.ZipFile(wheel).namelist() if "__pycache__" in name]
    kayar, site = install(wheel, tmp_path / "env")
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


def test_a_git_install_serves_and_fits_and_runs_under_gunicorn(source, elsewhere, tmp_path):
    git = [required_program("git"), "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        subprocess.run([*git, *words], check=True, capture_output=True)
    kayar, _ = install(f"git+{source.as_uri()}", tmp_path / "env")
    address = f"http://127.0.0.1:{free_port()}"
    with running([kayar, "--port", address.rpartition(":")[2], "--workers", "1"]) as process:
        wait_until_healthy(address, process)
        client = Client(address)
        for tab in TABS:
            assert "answer" in client.report(tab), tab
        for asset in (source / "assets").rglob("*.js"):
            assert client.request(f"/{asset.relative_to(source).as_posix()}") == asset.read_bytes()
        started = client.act("fit", "start", client.upload("fit", "series", small_survey()) | {"members": 0})
        finished = client.finish(started)
        assert not finished.get("failed_job") and isinstance(finished["fit"], dict)

    address = f"http://127.0.0.1:{free_port()}"
    gunicorn = [
        "-m",
        "gunicorn",
        "app:server",
        "--bind",
        address.removeprefix("http://"),
        "--no-control-socket",
    ]
    (tmp_path / "site" / "data").mkdir(parents=True)
    (tmp_path / "site" / "data" / "__init__.py").write_text(FOREIGN)
    with running([tmp_path / "env/bin/python", *gunicorn], cwd=tmp_path / "site") as process:
        wait_until_healthy(address, process)
        assert "answer" in Client(address).report("policy")

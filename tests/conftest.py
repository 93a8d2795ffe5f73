from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from kayar import cli
from tests.serving import Api

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name in ("browser", "server"):
            item.add_marker(pytest.mark.slow)
        if item.path.parent.name == "browser":
            item.add_marker(pytest.mark.browser)
    # The server's files are long and few. Started last, one would leave the other workers idle.
    items.sort(key=lambda item: item.path.parent.name != "server")


@pytest.fixture(scope="session", autouse=True)
def private_storage(tmp_path_factory):
    """Keep the tests' cache, uploads and jobs away from the user's."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KAYAR_HOME", str(tmp_path_factory.mktemp("kayar-home")))
        patch.delenv("KAYAR_REDIS_URL", raising=False)
        yield


@pytest.fixture(scope="session")
def real_data():
    """Public data from other fisheries, which is not ours to ship."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party data folder ../shared/data is absent")
    return folder


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(capsys):
    """Run `kayar WORDS…` in this process."""

    def run(*words):
        try:
            status = cli.main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def api(private_storage):
    return Api()

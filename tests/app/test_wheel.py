"""What the wheel holds. tests/server/test_install.py installs it."""

import pytest

from scripts.wheel import nested, wheel_files
from tests.serving import ROOT


def test_the_wheel_claims_two_names_and_can_move_every_import():
    files = dict(wheel_files(ROOT))
    assert {name.partition("/")[0] for name in files} == {"kayar", "app.py"}
    assert b"from kayar._internal.app import server" in files["kayar/commands/serve.py"]
    assert "kayar/_internal/data/bundled/senegal-2001.json" in files


def test_only_imports_of_the_nested_packages_are_rewritten():
    source = '"""\nfrom data import x\n"""\nfrom dataclasses import field\nif x: from data.links import y\n'
    expected = source.replace("from data.links", "from kayar._internal.data.links")
    assert nested(source.encode(), ROOT, "a.py").decode() == expected


@pytest.mark.parametrize(
    "source",
    [
        "import engine.messages",
        "import_module(f'callbacks.tabs.{name}')",
        "run('import os; from data.links import y')",
    ],
)
def test_an_import_that_cannot_be_moved_stops_the_build(source):
    with pytest.raises(ValueError, match=r"a\.py, line 1"):
        nested(source.encode(), ROOT, "a.py")

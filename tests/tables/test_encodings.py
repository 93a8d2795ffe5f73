import os
import subprocess
import sys

import pytest

from data.fleet.files import dump_scenario, load_model, parse_scenario
from engine.fleet.model import presets


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_as_windows_editors_save_it(encoding):
    model = load_model()
    text = dump_scenario(presets.paper(model)).decode()
    assert not text.isascii()
    assert parse_scenario(text.encode(encoding), model) == presets.paper(model)


def test_commands_write_utf8_whatever_the_locale():
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    output = subprocess.check_output([sys.executable, "-m", "kayar", "wind"], env=environment)
    assert not output.decode("utf-8").isascii()

"""Accents in file names and options, in the C locale with UTF-8 off."""

import json
import os
import subprocess
import sys

import pytest

from data.paths import as_text, on_disk
from tests.serving import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")

FILES = ROOT / "tests" / "release" / "9ec730c"
PLAIN = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONPATH": str(ROOT)}


def run(folder, *words):
    command = [sys.executable, *(word.encode() for word in words)]
    return subprocess.run(command, cwd=folder, env=os.environ | PLAIN, capture_output=True, check=False)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_name_is_read_as_text_and_found_again(tmp_path, encoding):
    spelt = os.fsdecode("pêche.csv".encode(encoding))
    (tmp_path / spelt).write_text("found")
    assert as_text(spelt) == "pêche.csv"
    assert on_disk(f"{tmp_path}/pêche.csv").read_text() == "found"


@pytest.mark.slow
def test_commands_and_python_read_and_write_accented_names(tmp_path):
    survey = (FILES / "survey.csv").read_bytes().replace(b"effort", "marées".encode(), 1)
    on_disk(tmp_path / "enquête.csv").write_bytes(survey)
    words = "fit enquête.csv --column effort=marées --model starter --no-fit --save modèle.json --json"
    done = run(tmp_path, "-m", "kayar", *words.split())
    assert done.returncode == 0 and json.loads(done.stdout), done.stderr
    assert "modèle.json".encode() in os.listdir(bytes(tmp_path))  # noqa: PTH208 (pathlib takes no bytes)
    given = ascii({"model": "modèle.json", "no_fit": True, "column": {"effort": "marées"}})
    done = run(tmp_path, "-c", f"import kayar; kayar.fit({'enquête.csv'!a}, **{given})")
    assert done.returncode == 0, done.stderr
    refused = run(tmp_path, "-m", "kayar", "production", "absenté.csv")
    assert (refused.returncode, refused.stderr.decode()) == (2, "kayar: There is no file “absenté.csv”.\n")

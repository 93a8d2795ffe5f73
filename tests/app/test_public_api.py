import io
import json
import subprocess
import sys

import pandas as pd
import pytest

import kayar
from kayar.commands import ANALYSES
from tests.serving import ROOT


def test_the_public_names():
    released = {"InputError", "Results", "run", "simulate"}
    assert set(kayar.__all__) == {*released, "Analysis", *ANALYSES}
    assert all(callable(getattr(kayar, name)) for name in kayar.__all__)


def test_a_table_matches_the_command(command):
    printed = pd.read_csv(io.StringIO(command("simulate", "--scenario", "paper", "--table", "stock").out))
    table = kayar.simulate("paper").table("stock")
    pd.testing.assert_frame_equal(table, printed, check_dtype=False)
    assert "synthetic" in table.attrs["origin"]


def test_events_given_as_dicts_reach_the_model():
    closed = kayar.simulate([{"kind": "closure", "year": 1980}], until=1981).table("tactic", yearly=True)
    assert closed.groupby("year").trips.sum()[[1979, 1980]].gt(0).tolist() == [True, False]


def test_run_matches_the_command(command):
    printed = json.loads(command("wind", "--fit-to", "catch", "--decay", "free", "--json").out)
    assert kayar.run("wind", fit_to="catch", decay="free", effort=None) == printed


def test_run_takes_a_data_frame_whose_numbers_look_like_thousands():
    catch = pd.DataFrame({1: [1.234, 2.345], 2: [3.456, 4.567]}, index=pd.Index([2000, 2001], name="year"))
    result = kayar.run("vpa", catch, m=(0.2, 0.3), terminal_f=0.4, oldest_from_ages=1)
    assert result["C"] == catch.to_numpy().tolist()


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: kayar.simulate([{"kind": "cost", "year": "soon"}]), r"events\[0\].year"),
        (lambda: kayar.simulate(model="atlantis"), "senegal-2001"),
        (lambda: kayar.simulate().table("boat"), "stratum"),
        (lambda: kayar.run("serve"), "octopus"),
        (lambda: kayar.run("wind", speed=3), "no option “speed”"),
    ],
)
def test_bad_input_names_its_cause(call, named):
    with pytest.raises(kayar.InputError, match=named):
        call()


@pytest.mark.slow
def test_it_imports_beside_a_data_module_and_without_dash(tmp_path):
    (tmp_path / "data.py").write_text("raise SystemExit('the wrong data')")
    script = f"import sys; sys.path.append({str(ROOT)!r}); import kayar; kayar.simulate()"
    script += "; print('dash' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "False\n"

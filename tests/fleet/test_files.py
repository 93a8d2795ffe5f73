"""Model and scenario files, and `kayar simulate`."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from data.fleet import files
from data.fleet.series import read_series
from data.tables import TableFile
from engine.fleet.model.fields import Label
from engine.fleet.model.quality import Quality
from engine.fleet.model.scenario import Scenario
from engine.fleet.results.run import Output
from engine.fleet.simulation import simulate
from engine.messages import InputError
from layouts.language import say, speaking
from tests.fleet.checks import measures


def changed(content, path, value):
    fields = place = json.loads(content)
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = value
    return json.dumps(fields).encode()


@pytest.mark.parametrize("name", files.MODELS)
def test_a_bundled_model_is_written_as_it_is_stored(name):
    assert files.dump_model(files.load_model(name)) == (files.BUNDLED / f"{name}.json").read_bytes()


def test_version_1_files_keep_their_meaning(lagoon, samples):
    scenario = files.load_scenario(samples / "fleet-scenario-v1.json", lagoon)
    assert files.parse_scenario(files.dump_scenario(scenario), lagoon) == scenario
    run = simulate(lagoon, scenario)
    # Pinned when the format was made; the kernel's tests check the same run against NumPy.
    assert run.series(Output("catch")).sum() == pytest.approx(14830.347, rel=1e-6)
    assert files.fingerprint(lagoon) == "0f3ca06bf9e3e8a5a79539e932e13ebc"  # members files hold it


@pytest.mark.slow
@given(st.text(min_size=1, max_size=30) | st.sampled_from(['[\n  "a",\n  1]', '{"x":\\', "=1+1", "]"]))
def test_any_text_survives_a_round_trip(lagoon, text):
    model = lagoon.model_copy(update={"label": Label(en=text)})
    assert files.parse_model(files.dump_model(model)) == model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_windows_encodings_are_read(senegal, encoding):
    assert files.parse_model(files.dump_model(senegal).decode().encode(encoding)) == senegal


def test_the_fingerprint_follows_the_content_alone(lagoon):
    content = files.dump_model(lagoon)
    reordered = files.parse_model(json.dumps(json.loads(content), sort_keys=True).encode())
    dearer = files.parse_model(changed(content, ("stocks", 1, "price"), 400.001))
    assert files.fingerprint(lagoon) == files.fingerprint(reordered) != files.fingerprint(dearer)


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("stocks", 1, "price"), -1, "“stocks[1].price”: must be at least 0"),
        (("stocks", 1, "price"), "NaN", "“stocks[1].price”: must be a finite number"),
        (("stocks", 0, "capacity"), 0, "“stocks[0].capacity”: must be at least"),
        (("stocks", 0, "colour"), "red", "“stocks[0].colour”: is not a known field"),
        (("stocks", 1, "id"), "shrimp", "“stocks” lists “shrimp” more than once"),
        (("stocks",), [], "“stocks”: must not be empty"),
        (("stocks", 0, "sources"), {"prize": {"origin": "user"}}, "“sources” names “prize”"),
        (("tactics", 0, "catches", 0, "stock"), "cod", "“tactics[0].catches” names “cod”"),
        (("tactics", 0, "catches", 0, "refuge"), [0.1], "not both"),
        (
            ("tactics", 1, "catches", 0, "refuge"),
            [0.1, 0.2],
            "“tactics[1].catches[0].refuge” needs one value, or 12",
        ),
        (("tactics", 0, "stratum"), "boats", "“tactics[0].stratum” names “boats”"),
        (("strategies", 1, "tactics"), ["dynamite"], "“strategies[1].tactics” names “dynamite”"),
        (("events", 0, "compliance"), 0.5, "“events[0]” belongs in a scenario"),
        (("trends_until",), 1999, "“trends_until” is 1999"),
        (("tactics", 0, "preference"), [101], "“tactics[0].preference[0]”: must be at most 100"),
        (("choice_rule",), "random", "“choice_rule”: must be one of"),
        (("first_year",), 2030, "must be in that order"),
        (("start_year",), 1, "“last_year” is too far"),
        (("version",), 2, "format version 2"),
        (("format",), "kayar-scenario", "“format”: must be “kayar-fleet-model”"),
    ],
)
def test_a_bad_model_file_names_the_field_in_both_languages(lagoon, path, value, words):
    with pytest.raises(InputError, match=re.escape(words)) as caught:
        files.parse_model(changed(files.dump_model(lagoon), path, value), "mine.json")
    with speaking("fr"):
        french = say(caught.value.message)
    assert french.startswith("mine.json") and not re.search(r"\b(must|field|is|names|not)\b", french)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"kind": "price"}, "needs a “factor”"),
        ({"kind": "closure", "factor": 0}, "takes no “factor”"),
        ({"kind": "cost", "factor": 2, "stocks": ["shrimp"]}, "takes no “stocks”"),
        ({"kind": "capacity", "factor": 0}, "above zero"),
        ({"kind": "closure", "tactics": ["farming"]}, "“events[0].tactics” names “farming”"),
        ({"kind": "closure", "season": [1, 13]}, "“events[0].season” is 13"),
        ({"kind": "closure", "end_year": 2004}, "before the event starts"),
        ({"kind": "closure", "end_period": 3}, "needs an “end_year”"),
        ({"kind": "closure", "year": 1999}, "“events[0].year” is 1999"),
        ({"kind": "licence", "factor": 1.2}, "must be at most 1"),
        (
            {"kind": "licence", "factor": 0.5, "strategies": ["pirates"]},
            "“events[0].strategies” names “pirates”",
        ),
        ({"kind": "catch_limit", "stocks": ["shrimp"]}, "needs a “limit”"),
        ({"kind": "catch_limit", "limit": -1}, "“events[0].limit”: must be at least 0"),
        ({"kind": "catch_limit", "limit": 9, "season": [1, 3]}, "takes no “season”"),
        ({"kind": "subsidy", "factor": 0.8}, "takes no “factor”"),
        ({"kind": "subsidy", "rate": 20}, "“events[0].rate”: must be at most 1"),
        ({"kind": "closure", "compliance": 80}, "“events[0].compliance”: must be at most 1"),
        ({"kind": "cost", "factor": 2, "compliance": 0.5}, "takes no “compliance”"),
        ({"kind": "storm"}, "“events[0].kind”"),
    ],
)
def test_a_bad_scenario_file_names_the_field(lagoon, event, words):
    content = json.dumps({"format": "kayar-scenario", "version": 1, "events": [{"year": 2005} | event]})
    with pytest.raises(InputError, match=re.escape(words)):
        files.parse_scenario(content.encode(), lagoon)


def test_too_many_levels_of_compliance_are_refused(lagoon):
    events = [{"kind": "closure", "year": 2005, "compliance": tenths / 10} for tenths in range(11)]
    with pytest.raises(InputError, match="at most 8 different values"):
        files.parse_scenario(
            json.dumps({"format": "kayar-scenario", "version": 1, "events": events}).encode(), lagoon
        )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not valid JSON"),
        (b'{\n"a": NaN}', "line 2"),
        (b"[]", "“format”"),
        (b"\x80\x04", "not valid JSON"),
    ],
)
def test_other_files_are_refused(content, words):
    with pytest.raises(InputError, match=words):
        files.parse_model(content)


def test_an_oversized_file_is_refused():
    with pytest.raises(InputError, match="limit of 5,000 kB"):
        files.parse_model(b" " * (files.MAX_FILE_BYTES + 1))


def table_of(outcome):
    assert outcome.status == 0 and "synthetic" in outcome.err, outcome.err
    return pd.read_csv(io.StringIO(outcome.out))


def test_simulate_writes_a_series_file_that_reads_back(command, senegal):
    outcome = command("simulate")
    assert list(table_of(outcome)) == ["year", "fortnight", "stratum", "stock", "effort", "cpue"]
    series = read_series(TableFile(outcome.out.encode(), "series.csv"))
    assert (series.first_year, series.years[-1]) == (1974, 1992)
    read = ~np.isnan(series.cpue)
    caught = read.any(axis=0)
    assert caught.sum() == 36
    assert (read == (caught & (series.effort > 0)[..., None])).all()  # no trips, no catch a trip
    found = series.cpue[:, series.strata.index("lines_kayar"), series.stocks.index("bluefish")]
    assert_allclose(found, simulate(senegal).series(Output("cpue", "bluefish", "lines_kayar")))


@pytest.mark.parametrize(
    ("words", "years"),
    [
        (["--scenario", "paper"], (1974, 2003)),
        (["--until", 2050], (1974, 2050)),
        (["--model", "senegal-1991"], (1, 13)),
    ],
)
def test_the_horizon(command, words, years):
    table = table_of(command("simulate", "--yearly", *words))
    assert (table["year"].min(), table["year"].max()) == years


def test_saved_files_repeat_a_run(command, tmp_path):
    model, scenario = tmp_path / "model.json", tmp_path / "scenario.json"
    options = ["--table", "strategy", "--yearly"]
    saving = ["--save-model", model, "--save-scenario", scenario]
    first = command("simulate", "--scenario", "fuel-shock", "--until", 2000, *options, *saving)
    assert table_of(first).equals(
        table_of(command("simulate", "--model", model, "--scenario", scenario, *options))
    )


def test_comparison_attribution_and_bands_agree(command):
    words = [
        "simulate",
        "--scenario",
        "paper",
        "--yearly",
        "--stratum",
        "lines_kayar",
        "--stock",
        "false_scad",
    ]
    compared, parts = (table_of(command(*words, option, "cpue")) for option in ("--compare", "--attribute"))
    assert_allclose(
        parts.filter(like="event").sum(axis=1), compared["scenario"] - compared["baseline"], atol=1e-12
    )
    outcome = command(*words, "--ensemble", "cpue")
    assert (
        re.search(r"false_scad collapses in \d+ of 100", outcome.err) and "not a probability" in outcome.err
    )
    bands = table_of(outcome)
    assert bands["baseline"].between(bands["baseline_low"], bands["baseline_high"]).all()
    held = table_of(command(*words, "--compare", "cpue", "--hold-shares"))
    assert held["baseline"].equals(compared["baseline"]) and not held["scenario"].equals(compared["scenario"])


def test_collapses_are_counted_by_variant(command):
    words = ["simulate", "--scenario", "paper", "--yearly", "--stratum", "lines_kayar", "--ensemble", "trips"]
    counts = (
        r"false_scad collapses in (\d+) of 100 models: (\d+) of the 50 of senegal-2001, (\d+) of the 50 of"
    )
    total, default, low_refuge = map(int, re.search(counts, command(*words).err).groups())
    assert total == default + low_refuge and default > low_refuge


def test_measures_run_from_a_file_and_income_sums_the_same_every_way(command, senegal, tmp_path):
    path = tmp_path / "policy.json"
    path.write_bytes(files.dump_scenario(Scenario(events=measures(senegal, 1994, 0.8).values(), until=1996)))
    words = ["simulate", "--scenario", path, "--yearly"]
    tables = {by: table_of(command(*words, "--table", by)) for by in ("stratum", "tactic", "strategy")}
    for quantity in ("income", "state_cost"):
        total, canoes = (
            table_of(command(*words, "--compare", quantity, *part))["scenario"]
            for part in ([], ["--artisanal"])
        )
        assert total.iloc[-1] > 0
        for by, table in tables.items():
            assert_allclose(table.groupby("year")[quantity].sum(), canoes if by == "stratum" else total)
    released = [
        "year",
        "strategy",
        "units",
        "trips",
        "catch",
        "cpue",
        "revenue",
        "revenue_per_unit",
        "not_fishing",
    ]
    assert list(tables["strategy"])[:9] == released
    bands = table_of(command(*words, "--ensemble", "state_cost")).set_index("year")
    assert not bands.loc[:1993].any(axis=None) and (bands.loc[1994:, "change_low"] > 0).all()


def test_revenue_and_a_doubtful_model_come_with_a_word_of_caution(command, lagoon, tmp_path):
    assert "ask for income" in command("simulate", "--yearly", "--compare", "revenue").err
    assert "warning" not in command("simulate", "--yearly").err
    quality = Quality(series=2, observations=200, misfit=1.2, flat=1, ending="converged")
    doubtful, path = lagoon.model_copy(update={"quality": quality}), tmp_path / "model.json"
    path.write_bytes(files.dump_model(doubtful))
    assert "warning: This model fits no better than a flat line" in command("simulate", "--model", path).err
    assert files.fingerprint(doubtful) == files.fingerprint(lagoon)


def test_a_year_of_four_steps_has_quarters(command, seaborne, tmp_path):
    path = tmp_path / "model.json"
    path.write_bytes(files.dump_model(seaborne))
    for words in ([], ["--table", "stock"], ["--compare", "income"]):
        assert list(table_of(command("simulate", "--model", path, *words)))[:2] == ["year", "quarter"]


def test_an_event_after_the_horizon_gets_a_warning(command):
    assert (
        "events[2] starts in 2000"
        in command("simulate", "--scenario", "paper", "--until", 1999, "--yearly").err
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--model", "atlantis"], "nor one of: senegal-2001"),
        (["--scenario", "."], "nor one of: baseline"),
        (["--until", 0], "runs from 1974"),
        (["--stock", "soles"], "--stock needs"),
        (["--compare", "catch", "--stratum", "moon"], "“moon” is not one of"),
        (["--attribute", "catch", "--hold-shares"], "not both"),
        (["--model", "senegal-1991", "--ensemble", "catch"], "--members"),
        (["--ensemble", "catch", "--members", "absent.json"], "cannot be read"),
        (["--yearly", "--save-model", "."], "cannot be written"),
    ],
)
def test_bad_options_exit_2_with_the_cause(command, words, cause):
    outcome = command("simulate", *words)
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err

"""Series files with units and ports, and landing surveys with a row for each trip and species."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from data.fleet.series import OTHER_SPECIES, read_series
from data.tables import TableFile
from engine.messages import InputError
from tests.tables.saving import file_of


def read(text, **choices):
    return read_series(file_of(text, **choices))


def notes(series):
    return " ".join(map(str, series.notes))


@pytest.mark.parametrize(
    ("headers", "cells", "choices"),
    [
        ("effort,catch (t)", "10,0.5", {}),
        ("effort,catch_tonnes", "10,0.5", {}),
        ("effort,Catch in MT", "10,0.5", {}),
        ("effort,Captures ('000 t)", "10,0.0005", {}),
        ("effort,catch (thousand kg)", "10,0.5", {}),
        ("effort,catch [lb]", f"10,{500 / 0.45359237}", {}),
        ("effort,catch (total)", "10,500", {}),
        ("effort,catch (as weighed on the beach)", "10,500", {}),
        ("effort,catch,unit", "10,0.5,tonnes", {}),
        ("effort,catch,catch_unit", "10,500000,g", {}),
        ("effort,catch (boxes)", "10,0.5", {"units": (("catch", "t"),)}),
        ("effort,landings (t),discards (kg)", "10,0.4,100", {}),
        ("effort (days),cpue (t/day)", "10,0.05", {}),
        ("effort,cpue_t_per_trip", "10,0.05", {}),
        ("effort (hooks),cpue (kg/1000 hooks)", "10,50000", {}),
        ("effort (thousand hooks),cpue (kg per hook)", "10,0.05", {}),
        ("effort,cpue,catch (t)", "10,0.05,0.5", {}),
        ("effort,cpue,catch (t)", "10,50,0.5", {}),
    ],
)
def test_every_unit_becomes_kilograms(headers, cells, choices):
    series = read(f"year,gear,species,{headers}\n2004,a,x,{cells}\n", **choices)
    assert (series.effort.item(), series.cpue.item()) == pytest.approx((10, 50))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("year,effort,catch (boxes)\n2004,10,5", "in “boxes”, which cannot be converted to kg"),
        ("year,effort,cpue (fish/hook)\n2004,10,5", "in “fish”"),
        ("year,effort (days),cpue (kg/h)\n2004,10,5", "their product is no catch"),
        ("year,effort,effort_unit,catch\n2004,10,days,5\n2005,10,hours,5", "several units \\(days, hours\\)"),
        ("year,country,effort,catch\n2004,Togo,10,5\n2004,Benin,10,6", "“country” holds 2 different values"),
        ("year,month,effort,catch\n1991/92,1,10,5\n1992/93,1,10,6", "calendar year"),
        ("year,gear,catch\n2004,a,5", "No column was found for “Effort”"),
        (
            "year,trip,species,days,catch\n2004,1,a,1,5\n2004,1,b,2,5\n2004,2,a,1,5",
            "Row 3, column “days”: 2 differs",
        ),
    ],
)
def test_what_cannot_be_converted_or_summed_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


PORTS = "year,port,species,effort,{}\n2004,N,x,10,{}\n2004,N,y,10,{}\n2004,S,x,30,{}\n"


def test_ports_are_summed_with_each_effort_once():
    for text in (PORTS.format("catch", 100, 20, 60), PORTS.format("cpue", 10, 2, 2)):
        series = read(text + "2004,Total,x,40,4\n")
        assert (series.effort.item(), series.cpue.ravel().tolist()) == (40, [4, 0.5])
    blank = read(PORTS.format("catch", 100, 20, ""))
    assert blank.cpue.ravel().tolist() == [10, 0.5]
    assert read("year,port,species,effort,catch\n2004,N,x,10,80\n2004,S,y,30,40").cpue.ravel().tolist() == [
        2,
        1,
    ]


def test_a_total_effort_repeated_on_each_port_counts_once():
    text = "year,port,effort,catch\n" + "".join(
        f"{y},N,{y - 2000},5\n{y},S,{y - 2000},7\n" for y in (2004, 2005, 2006)
    )
    assert read(text).effort.ravel().tolist() == [4, 5, 6] and "counted once" in notes(read(text))
    assert read(text, summed=("port",)).effort.ravel().tolist() == [8, 10, 12]
    assert read(text.replace(",7\n", ",5\n")).effort.ravel().tolist() == [8, 10, 12]


def test_months_can_be_summed_to_quarters():
    series = read(
        "year,month,effort,catch\n" + "".join(f"2004,{m},{m},{2 * m}\n" for m in range(1, 13)), step="quarter"
    )
    assert (series.effort.ravel().tolist(), set(series.cpue.ravel())) == ([6, 15, 24, 33], {2})


def landings(seed):
    chance, rows = np.random.default_rng(seed), []
    for trip in range(60):
        date = f"2020-{chance.integers(1, 4):02}-{chance.integers(1, 29):02}"
        gear, days = chance.choice(["lines", "nets"]), chance.integers(1, 4)
        for species in chance.choice(["bream", "sole", "squid"], chance.integers(1, 4)):  # some twice
            weight = chance.integers(1, 90)
            rows.append(
                (date, f"T{trip}", f"boat {trip}", gear, days, species, weight, weight * len(species))
            )
    return pd.DataFrame(
        rows, columns=["date", "trip_id", "boat", "gear", "days", "species", "weight_kg", "value (FCFA)"]
    )


@pytest.mark.slow
@given(st.integers(0, 1000), st.booleans())
def test_trips_become_effort_and_catch_by_month_and_gear(seed, has_days):
    frame = landings(seed)
    series = read(
        frame.drop(columns=[] if has_days else "days").sample(frac=1, random_state=seed).to_csv(index=False)
    )
    frame = frame.assign(month=frame.date.str[5:7], days=frame.days if has_days else 1)
    effort = frame.drop_duplicates("trip_id").pivot_table("days", "month", "gear", "sum")
    catch = frame.pivot_table("weight_kg", ["month", "gear"], "species", "sum", fill_value=0)
    np.testing.assert_array_equal(series.effort[:3], effort)
    np.testing.assert_allclose((series.cpue * series.effort[..., None])[:3].reshape(6, 3), catch)
    assert (series.steps_per_year, series.prices.tolist(), series.currency) == (12, [5, 4, 5], "FCFA")
    assert "trips sampled, not the fleet's" in notes(series)


def test_a_boat_on_a_day_is_a_trip():
    frame = landings(0).drop_duplicates(["trip_id", "species"]).drop(columns="days")
    by_boat, by_trip = (read(frame.drop(columns=name).to_csv(index=False)) for name in ("trip_id", "boat"))
    np.testing.assert_equal(vars(by_boat), vars(by_trip))


def test_a_raising_factor_gives_the_fleets_effort():
    frame = landings(0)
    sampled = read(frame.to_csv(index=False))
    for raised in (
        read(frame.to_csv(index=False), raising=20.0),
        read(frame.assign(raising_factor=20).to_csv(index=False)),
    ):
        np.testing.assert_allclose(raised.effort, 20 * sampled.effort)
        np.testing.assert_allclose(raised.cpue, sampled.cpue)
        assert raised.notes == ()


def test_minor_species_are_grouped():
    frame = landings(0)
    rare = frame[:2].assign(species=["ray", "eel"], weight_kg=1)
    text = pd.concat([frame, rare]).to_csv(index=False)
    for series, count in ((read(text), 4), (read(text, main_species=1), 2)):
        assert (len(series.stocks), series.stocks[-1]) == (count, OTHER_SPECIES)
        assert np.nansum(series.cpue * series.effort[..., None]) == pytest.approx(frame.weight_kg.sum() + 2)


def test_a_trip_that_caught_nothing_is_still_a_trip():
    series = read("year,month,trip,species,catch\n2004,1,1,x,30\n2004,1,2,,0\n2004,1,3,,\n2004,2,4,,0")
    assert (series.effort[:2, 0].tolist(), series.cpue[:2].ravel().tolist()) == ([3, 1], [10, 0])


def test_the_artfish_survey_as_it_is(real_data):
    path = real_data / "as_saved" / "artfish_landings.csv"
    series, trips = (
        read_series(TableFile.from_path(path, columns=chosen)) for chosen in ((), (("effort", ()),))
    )
    assert (len(series.strata), len(series.stocks), np.nansum(trips.effort)) == (3, 8, 164)
    assert np.nansum(series.cpue * series.effort[..., None]) == pytest.approx(32_254)
    totals = pd.read_csv(path).groupby("species")[["trade_value", "catch_nominal_landed"]].sum()
    assert series.prices == pytest.approx(totals.trade_value / totals.catch_nominal_landed)
    assert (series.currency, series.effort_unit) == ("USD", "days")


@pytest.mark.parametrize("name", ["atlantic_tunas", "pacific_seiners", "seychelles_handline"])
def test_real_series_keep_their_whole_catch(real_data, name):
    series = read_series(TableFile.from_path(real_data / f"{name}_monthly.csv"))
    expected = pd.read_csv(real_data / f"{name}_monthly.csv").catch.sum()
    assert np.nansum(series.cpue * series.effort[..., None]) == pytest.approx(expected)

import pytest

from data.fleet.files import MODELS, load_model
from data.fleet.model_tables import TABLES, edited, rows_of, with_new_row
from engine.fleet.fitting.starter import starter_model
from engine.fleet.simulation import simulate
from engine.messages import InputError
from engine.origins import Origin


def typed(model, table, row, language="en", **cells):
    rows = rows_of(model, table, language)
    rows[row] |= {key.replace("__", "."): value for key, value in cells.items()}
    return edited(model, table, rows, language)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("table", TABLES)
def test_untouched_tables_change_nothing(name, table):
    model = load_model(name)
    assert edited(model, table, rows_of(model, table, "fr"), "fr") == model


def test_a_typed_price_stops_being_an_assumption(survey):
    model = starter_model(survey)
    changed = typed(model, "stocks", 1, price=1200)
    assert changed.stocks[1].price == 1200 and changed.stocks[0] == model.stocks[0]
    assert changed.source_of(changed.stocks[1], "price").origin is Origin.USER
    assert ["Price" in row["assumed"] for row in rows_of(changed, "stocks")] == [True, False]


def test_lists_trends_and_units_can_be_typed(model):
    catch = typed(model, "catches", 0, "fr", refuge="0,25").tactics[0].catches[0]
    assert (catch.refuge, catch.refuge_harmonics) == ((0.25,), ())
    assert typed(model, "tactics", 3, cost_harmonics="1, 2.5; −3").tactics[3].cost_harmonics == (1, 2.5, -3)
    assert typed(model, "strategies", 0, trend__final=900).strategies[0].trend.final == 900
    assert typed(model, "strategies", 1, trend__slope=None).strategies[1].trend is None
    assert typed(model, "strategies", 0, tactics="jig; farming").strategies[0].tactics == ("jig", "farming")
    assert typed(model, "general", 0, units__currency="GNF").units.currency.en == "GNF"
    assert typed(model, "events", 1, kind="closure").events[1].factor is None


def test_a_new_code_is_followed_everywhere(senegal):
    renamed = typed(typed(senegal, "stocks", 6, id="poulpe"), "tactics", 10, id="glacière")
    assert renamed.focus.capacity_stock == "poulpe"
    assert (simulate(renamed).trajectory.cpue == simulate(senegal).trajectory.cpue).all()


@pytest.mark.parametrize("table", [table for table in TABLES if table != "general"])
def test_a_row_is_added_and_removed(model, table):
    longer, before = with_new_row(model, table), rows_of(model, table)
    (new,) = [index for index, row in enumerate(rows_of(longer, table)) if row not in before]
    assert typed(longer, table, new, remove=True) == model


def test_removing_a_stock_removes_its_catches(model):
    assert [len(t.catches) for t in typed(model, "stocks", 1, remove=True).tactics] == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("table", "cells", "words"),
    [
        ("stocks", {"price": -1}, "Row 2, column “Price”.*at least 0"),
        ("stocks", {"capacity": "lots"}, "Row 2, column “Carrying capacity”.*number"),
        ("stocks", {"id": "bream"}, "Row 2, column “Code”.*more than once"),
        ("stocks", {"id": ""}, "Row 2, column “Code”"),
        ("catches", {"refuge": "a lot"}, "Row 2, column “Share out of reach”: write numbers"),
        ("catches", {"tactic": "trawl"}, "no tactic “trawl”"),
        ("strategies", {"tactics": "trawl"}, "Row 2, column “Tactics”.*trawl"),
    ],
)
def test_a_bad_cell_is_named(model, table, cells, words):
    with pytest.raises(InputError, match=words):
        typed(model, table, 1, **cells)

"""Any fleet model as tables, and an edit of a table as a new model."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Literal

from data.validation import damaged_request, validated
from engine.fleet.model.fields import Source
from engine.fleet.model.fishery import Model
from engine.messages import InputError, Message, translatable
from engine.origins import Origin

REMOVE = "remove"  # the key of the tick that takes a row away
TYPED = Source(origin=Origin.USER, note="Typed in the model’s tables.")

Row = dict[str, Any]


@dataclass(frozen=True)
class Field:
    """`key` is a path into the item, such as "trend.final". Lists are shown as text, parted by ";"."""

    key: str
    label: str
    kind: Literal["number", "text", "tick", "name", "numbers", "ids"] = "number"


_ID, _NAME = Field("id", translatable("Code"), "text"), Field("label", translatable("Name"), "name")
_TREND = (
    Field("trend.final", translatable("Trend: final value")),
    Field("trend.midpoint", translatable("Trend: midpoint (steps)")),
    Field("trend.slope", translatable("Trend: steepness")),
)
_TACTICS = Field("tactics", translatable("Tactics"), "ids")
TABLES = {
    "stocks": (
        _ID,
        _NAME,
        Field("price", translatable("Price")),
        Field("initial_biomass", translatable("Initial biomass")),
        Field("capacity", translatable("Carrying capacity")),
        Field("growth_rate", translatable("Growth rate a year")),
        Field("exported", translatable("Exported"), "tick"),
    ),
    "tactics": (
        _ID,
        _NAME,
        Field("stratum", translatable("Stratum"), "text"),
        Field("cost", translatable("Cost a trip")),
        Field("cost_harmonics", translatable("Season of the cost"), "numbers"),
        Field("preference", translatable("Preference, and its season"), "numbers"),
    ),
    "catches": (
        Field("tactic", translatable("Tactic"), "text"),
        Field("stock", translatable("Stock"), "text"),
        Field("catchability", translatable("Catchability")),
        Field("catchability_harmonics", translatable("Season of catchability"), "numbers"),
        Field("refuge", translatable("Share out of reach"), "numbers"),
        Field("refuge_harmonics", translatable("Or its seasonal terms"), "numbers"),
        *_TREND,
    ),
    "strategies": (
        _ID,
        _NAME,
        _TACTICS,
        Field("units", translatable("Fishing units")),
        Field("inertia", translatable("Habit (0 to 1)")),
        Field("sensitivity", translatable("Sensitivity to revenue")),
        Field("industrial", translatable("Industrial"), "tick"),
        *_TREND,
    ),
    "strata": (_ID, _NAME),
    "events": (
        _NAME,
        Field("kind", translatable("Kind"), "text"),
        Field("year", translatable("Year")),
        Field("period", translatable("Period")),
        Field("factor", translatable("Factor")),
        Field("floor", translatable("Least share out of reach")),
        Field("stocks", translatable("Stocks"), "ids"),
        _TACTICS,
        Field("strategies", translatable("Fleets"), "ids"),
        Field("end_year", translatable("Last year")),
        Field("end_period", translatable("Last period")),
        Field("phase_in_years", translatable("Years to phase in")),
        Field("season", translatable("Season"), "numbers"),
    ),
    "general": (
        _NAME,
        Field("start_year", translatable("Runs start in")),
        Field("first_year", translatable("Series start in")),
        Field("trends_until", translatable("Trends stop after")),
        Field("working_days", translatable("Working days a step")),
        Field("sensitivity", translatable("Sensitivity to revenue")),
        Field("units.currency", translatable("Currency"), "name"),
        Field("units.effort", translatable("Unit of effort"), "name"),
        Field("units.catch", translatable("Unit of catch"), "name"),
        Field("units.biomass", translatable("Unit of biomass"), "name"),
        Field("units.catch_per_biomass", translatable("Catch units in one of biomass")),
    ),
}
# Where each table's ids are referred to: the referring table and its field.
_REFERENCES = {
    "stocks": (("catches", "stock"), ("events", "stocks")),
    "tactics": (("catches", "tactic"), ("strategies", "tactics"), ("events", "tactics")),
    "strategies": (("events", "strategies"),),
    "strata": (("tactics", "stratum"),),
}
_RIVALS = {"refuge": "refuge_harmonics", "refuge_harmonics": "refuge"}


def rows_of(model: Model, table: str, language: str = "en") -> list[Row]:
    """The cells of a table by their fields' keys, and under "assumed" the fields that are assumptions."""
    rows = []
    for item in _tables(model)[table]:
        row = {field.key: _shown(field, _value(item, field.key), language) for field in TABLES[table]}
        own = item.get("source") or model.source.model_dump()
        row["assumed"] = [
            field.label
            for field in TABLES[table]
            if field.kind in ("number", "numbers")
            and row[field.key] is not None
            and field.key not in ("trend.midpoint", "trend.slope")
            and item.get("sources", {}).get(field.key.split(".")[0], own)["origin"] == Origin.ASSUMED
        ]
        rows.append(row)
    return rows


def edited(model: Model, table: str, rows: Sequence[Mapping[str, Any]], language: str = "en") -> Model:
    """The model with the cells that differ from `rows_of`, which take the origin USER, less ticked rows."""
    before, tables = rows_of(model, table, language), _tables(model)
    if len(rows) != len(before):
        raise damaged_request()
    for number, (old, new, item) in enumerate(zip(before, rows, tables[table], strict=True), 1):
        for field in TABLES[table]:
            typed = new.get(field.key, old[field.key])
            if typed != old[field.key]:
                place = Message("Row {row}, column “{column}”", row=number, column=Message(field.label))
                _write(item, field, _read(field, typed, place), model)
                if field is _ID:
                    _relink(tables, table, old["id"], item["id"])
                model = _model(tables, place)
    for index in reversed(
        [index for index, row in enumerate(rows) if row.get(REMOVE) and table != "general"]
    ):
        _relink(tables, table, tables[table].pop(index).get("id"), None)
        model = _model(tables, Message("Without row {row}", row=index + 1))
    return model


def changes_money_alone(model: Model, changed: Model) -> bool:
    """Whether they differ only in prices, trip costs, and the names of the currency and of the effort."""
    money: Any = {
        "units": {"currency", "effort"},
        "sources": True,
        "stocks": {"__all__": {"price", "sources"}},
        "tactics": {j: {"cost", "sources"} for j, tactic in enumerate(model.tactics) if tactic.stratum},
    }
    usable = all(s.price for s in changed.stocks) and all(t.cost >= 0 for t in changed.tactics if t.stratum)
    return usable and model.model_dump(exclude=money) == changed.model_dump(exclude=money)


def with_new_row(model: Model, table: str) -> Model:
    """The model with one more row, made valid so that it can be edited cell by cell."""
    tables = _tables(model)
    taken = {item.get("id") for item in tables[table]}
    name = next(name for name in (f"new_{number}" for number in count(1)) if name not in taken)
    if table == "events":
        row = {"kind": "catchability", "year": model.last_year, "factor": 1, "source": TYPED}
    elif table == "catches":
        row = next(_missing_catches(model), {})
        if not row:
            raise InputError("Every tactic already catches every stock.")
    else:
        numbers = [field.key for field in TABLES[table] if field.kind == "number" and "." not in field.key]
        last = tables[table][-1]
        row = {
            **last,
            "id": name,
            "label": {"en": name},
            "note": "",
            "sources": dict.fromkeys(numbers, TYPED),
        }
    tables[table].append(row)
    return _model(tables, Message("With a new row"))


def _missing_catches(model: Model) -> Iterator[Row]:
    """Tactics that belong to a stratum and catch nothing yet come first; non-fishing options come last."""
    newest_first = model.tactics[::-1]
    for tactic in sorted(newest_first, key=lambda t: (t.stratum is None, t.fishing)):
        for stock in reversed(model.stocks):
            if all(catch.stock != stock.id for catch in tactic.catches):
                yield {
                    "tactic": tactic.id,
                    "stock": stock.id,
                    "catchability": 0,
                    "refuge": [0.1],
                    "sources": {"catchability": TYPED, "refuge": TYPED},
                }


def _tables(model: Model) -> dict[str, list[Row]]:
    general = model.model_dump(mode="json")
    tables = {name: general.pop(name) for name in TABLES if name in general}
    catches = [
        {"tactic": tactic["id"], **catch} for tactic in tables["tactics"] for catch in tactic.pop("catches")
    ]
    return {**tables, "catches": catches, "general": [general]}


def _model(tables: dict[str, list[Row]], place: Message) -> Model:
    fields = {**tables["general"][0], **{name: tables[name] for name in TABLES if name in Model.model_fields}}
    fields["tactics"] = [{**tactic, "catches": []} for tactic in tables["tactics"]]
    for catch in tables["catches"]:
        owners = [tactic for tactic in fields["tactics"] if tactic["id"] == catch["tactic"]]
        if not owners:
            raise InputError(
                "{place}: there is no tactic “{name}”.", place=place, name=str(catch["tactic"])[:80]
            )
        owners[0]["catches"].append({key: value for key, value in catch.items() if key != "tactic"})
    return validated(Model, fields, place)


def _value(item: Any, key: str) -> Any:
    for step in key.split("."):
        item = item and item[step]
    return item


def _shown(field: Field, value: Any, language: str) -> Any:
    if field.kind == "name":
        return value and (value.get(language) or value["en"])
    if field.kind == "numbers":
        text = "; ".join(f"{number:.6g}" for number in value or ())
        return (text.replace(".", ",") if language == "fr" else text) or None
    if field.kind == "ids":
        return None if value is None else "; ".join(value) or "–"
    return value


def _read(field: Field, typed: Any, place: Message) -> Any:
    if field.kind in ("number", "tick"):
        return typed
    text = "" if typed is None else str(typed).strip()
    if field.kind == "name":
        return {"en": text} if text else None
    if field.kind == "ids":
        return [name for name in map(str.strip, text.split(";")) if name not in ("", "–")] if text else None
    if field.kind == "text":
        return text or None
    try:
        numbers = [
            float(part.replace(",", ".").replace("−", "-")) for part in re.split(r",?[;\s]+", text) if part
        ]
    except ValueError:
        raise InputError("{place}: write numbers, separated by semicolons.", place=place) from None
    return numbers or (None if field.key == "season" else [])


def _write(item: Row, field: Field, value: Any, model: Model) -> None:
    top, _, inner = field.key.partition(".")
    if top == "trend" and value is None:
        item["trend"] = None
    elif inner:
        middle = ((model.first_year + model.last_year + 1) / 2 - model.start_year) * model.steps_per_year
        level = {"final": item.get("catchability", item.get("units")), "midpoint": middle}
        item[top] = {**(item[top] or {**level, "slope": 0.5 / model.steps_per_year}), inner: value}
    else:
        item[top] = value
    if top in _RIVALS and value:
        item[_RIVALS[top]] = []
        item["sources"].pop(_RIVALS[top], None)
    if "sources" not in item:
        item["source"] = TYPED
    elif top not in ("id", "label", "tactic"):
        item["sources"][top] = TYPED
    if top == "kind":  # the other kinds take other fields
        size = {"closure": {}, "refuge": {"floor": 0}}.get(value, {"factor": 1})
        item |= dict.fromkeys(("factor", "floor", "stocks", "tactics", "strategies")) | size


def _relink(tables: dict[str, list[Row]], table: str, old: str | None, new: str | None) -> None:
    """Follow an id that was renamed or, if `new` is None, removed."""
    focus = {"focus": [tables["general"][0]["focus"]]}
    in_focus = {"stocks": ("stock", "capacity_stock", "industrial_stocks"), "strata": ("stratum",)}
    for name, key in (*_REFERENCES.get(table, ()), *(("focus", key) for key in in_focus.get(table, ()))):
        for item in (tables | focus)[name]:
            if isinstance(item[key], list):
                item[key] = [new if one == old else one for one in item[key] if one != old or new]
            elif item[key] == old:
                item[key] = new
    if new is None:
        tables["catches"] = [catch for catch in tables["catches"] if catch["stock"] and catch["tactic"]]
        fishing = {catch["tactic"] for catch in tables["catches"]}
        for event in tables["events"]:  # events name fishing tactics only
            event["tactics"] = event["tactics"] and [name for name in event["tactics"] if name in fishing]

"""The editable tables: the model, the parameters' rules and the series' weights."""

from collections.abc import Sequence
from typing import Any

from data.fleet import model_tables
from engine.fleet.fitting.money import takes_money
from engine.fleet.fitting.parameters import Kind, Parameter, ruled
from engine.fleet.fitting.plan import Rule, Weight
from engine.fleet.fitting.procedure import Outcome
from engine.fleet.model.fishery import Model
from engine.messages import translatable
from layouts.controls import Button, Choice, Column, Control, Grid, Row
from layouts.fit.words import KINDS, kind_options, owners_of, series_name
from layouts.language import capitalised, language, listed, tr
from layouts.panels import Text

_TABLE_NAMES = {
    "stocks": translatable("Stocks and prices"),
    "tactics": translatable("Tactics and costs"),
    "catches": translatable("What each tactic catches"),
    "strategies": translatable("Fleets"),
    "strata": translatable("Strata"),
    "events": translatable("Past events"),
    "general": translatable("Calendar and units"),
}
SETTINGS = {
    "start": translatable("Start"),
    "fixed": translatable("Fixed"),
    "low": translatable("Lower bound"),
    "high": translatable("Upper bound"),
    "pull": translatable("Pull"),
}


def model_editor(model: Model, table: str) -> list[Control]:
    rows = model_tables.rows_of(model, table, language())
    for row in rows:
        row |= {"assumed": listed(tr(label).lower() for label in row["assumed"]), model_tables.REMOVE: False}
    known = {
        "tactic": [tactic.id for tactic in model.tactics],
        "stock": [stock.id for stock in model.stocks],
        "kind": ["price", "capacity", "catchability", "cost", "fleet", "closure", "biomass", "refuge"],
    }
    columns = [
        Column(
            f.key,
            tr(f.label),
            f.kind if f.kind in ("number", "tick") else "text",
            options=known.get(f.key, ()),
        )
        for f in model_tables.TABLES[table]
    ]
    if any(row["assumed"] for row in rows):
        columns.append(Column("assumed", tr("Assumed values"), "text", editable=False))
    growing = table != "general"
    if growing:
        columns.append(Column(model_tables.REMOVE, tr("Remove"), "tick"))
    return [
        Choice("table", tr("Table"), {name: tr(label) for name, label in _TABLE_NAMES.items()}),
        *([Button(tr("Add a row"), "add_row")] if growing else []),
        Grid("model_rows", tr(_TABLE_NAMES[table]), columns, action="edit_model", fallback=rows),
    ]


def listed_parameters(
    outcome: Outcome, rules: Sequence[Rule], kind: Kind
) -> tuple[list[Parameter], list[dict[str, Any]]]:
    """Those of the kind shown, and their rows."""
    parameters = ruled(outcome.comparison.space.parameters, rules)
    chosen = [
        (p, value) for p, value in zip(parameters, outcome.values.tolist(), strict=True) if p.kind is kind
    ]
    rows = [
        {
            "name": capitalised((*owners_of(p), tr(KINDS[kind]))[0]),
            "detail": " – ".join(owners_of(p)[1:]),
            "start": p.value,
            "value": value if outcome.fit.stages else None,
            **{setting: getattr(p, setting) for setting in ("fixed", "low", "high", "pull")},
        }
        for p, value in chosen
    ]
    return [p for p, _ in chosen], rows


def parameter_editor(outcome: Outcome, rules: Sequence[Rule], shown: Kind, clearable: bool) -> list[Control]:
    parameters, rows = listed_parameters(outcome, rules, shown)
    kind, kinds = parameters[0].kind.value, kind_options(outcome.comparison.space.parameters)
    start, *settings = (
        Column(key, tr(label), "tick" if key == "fixed" else "number") for key, label in SETTINGS.items()
    )
    columns = [
        Column("name", tr("Parameter"), "text", editable=False),
        *([Column("detail", tr("Detail"), "text", editable=False)] if rows[0]["detail"] else []),
        start,
        Column("value", tr("Fitted"), editable=False),
        *settings,
    ]
    return [
        Choice("kind_shown", tr("Parameters"), kinds, action="show_kind", fallback=kind),
        Row(
            [
                Button(tr("Fix these"), "fix_kind", True),
                Button(tr("Free these"), "fix_kind", False),
                Button(tr("Clear all rules"), "clear_rules", look="quiet", disabled=not clearable),
            ]
        ),
        Grid("parameter_rows", kinds[kind], columns, action="edit_parameters", fallback=rows),
    ]


def weight_editor(outcome: Outcome, chosen: Sequence[Weight]) -> list[Control]:
    seen = outcome.comparison.observations
    weights = {weight.series: weight.weight for weight in chosen}
    rows = [{"series": series_name(one), "weight": weights.get(one.name, 1.0)} for one in seen.series]
    columns = [Column("series", tr("Series"), "text", editable=False), Column("weight", tr("Weight"))]
    return [
        Row([Button(tr("All at 1"), "weigh_all", 1), Button(tr("All at 0"), "weigh_all", 0)]),
        Grid("weight_rows", tr("Weights in the next stage"), columns, action="edit_weights", fallback=rows),
    ]


def about_parameters() -> Text:
    notes = [
        tr(
            "Pick a cell to change it. Rules apply to the next fit, and an emptied cell goes back to its "
            "default."
        ),
        tr(
            "A new value under Start changes the starting model, and sets the present fit aside. Undo "
            "brings it back."
        ),
        tr("Prices and trip costs that were assumed or typed start fixed, since the series hold no money."),
    ]
    return Text("notes", "", bullets=notes)


def about_tables(model: Model) -> Text:
    units = model.units
    spoken = {name: getattr(units, name).text(language()) for name in ("currency", "catch", "biomass")}
    notes = [
        tr("An edit makes this the starting model, and sets the present fit aside. Undo brings it back."),
        *([tr("An edit of a price or of a trip's cost keeps the fit.")] if takes_money(model) else []),
        tr(
            "Prices are in {currency} a {catch}, costs in {currency} a trip, and biomass in {biomass}.",
            **spoken,
        ),
        tr("A tactic that catches nothing stands for not fishing, and its negative cost is an income."),
        tr(
            "Lists are separated by semicolons. Seasonal terms weigh the sine and cosine of one, two, … "
            "cycles a year."
        ),
    ]
    return Text("notes", "", bullets=notes)

"""The editable tables: the model, the parameters' rules and the series' weights."""

from typing import Any

from callbacks.tabs.fit.state import FitState, afresh, study
from callbacks.uploads import Stored
from data.fleet import model_tables
from data.fleet.files import dump_model
from data.validation import damaged_request, validated
from engine.fleet.fields import Label
from engine.fleet.fitting.parameters import Kind, Parameter, parameters_in, ruled, with_values
from engine.fleet.fitting.plan import Rule, Weight
from engine.fleet.fitting.results import values_by_name
from engine.fleet.model import Model
from engine.messages import InputError, Message, translatable
from layouts.controls import Button, Choice, Column, Control, Grid, Row
from layouts.fit.words import KINDS, kind_options, owners_of, series_name
from layouts.language import capitalised, language, listed, tr

_TABLE_NAMES = {
    "stocks": translatable("Stocks and prices"),
    "tactics": translatable("Tactics and costs"),
    "catches": translatable("What each tactic catches"),
    "strategies": translatable("Fleets"),
    "strata": translatable("Strata"),
    "events": translatable("Past events"),
    "general": translatable("Calendar and units"),
}
_SETTINGS = {
    "start": translatable("Start"),
    "fixed": translatable("Fixed"),
    "low": translatable("Lower bound"),
    "high": translatable("Upper bound"),
    "pull": translatable("Pull"),
}


def model_editor(state: FitState) -> list[Control]:
    model, table = study(state).model, state.table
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


def edit_model(state: FitState, rows: Any) -> FitState:
    model = study(state).model
    changed = model_tables.edited(model, state.table, _rows(rows), language())
    return state if changed == model else _starting_from(state, changed)


def add_row(state: FitState, _: Any) -> FitState:
    if state.table == "general":
        return state
    return _starting_from(state, model_tables.with_new_row(study(state).model, state.table))


def _starting_from(state: FitState, model: Model) -> FitState:
    """An edited model is no longer the one that its name stood for."""
    english, french = model.label.en, model.label.text("fr")
    if model.label == study(state).model.label or model.label == study(state).fit.model.label:
        english = f"{english.removesuffix(', edited')[:190]}, edited"
        french = f"{french.removesuffix(', modifié')[:190]}, modifié"
    identifier = f"{model.id.removesuffix('-edited')[:110]}-edited"
    model = model.model_copy(update={"id": identifier, "label": Label(en=english, fr=french)})
    return afresh(state, model=Stored.keep(dump_model(model), "edited-model.json"))


def shown_kind(state: FitState) -> Kind:
    """The chosen kind of parameter, or the first if the model has none of it."""
    kinds = [parameter.kind for parameter in study(state).compared.comparison.space.parameters]
    return state.kind if state.kind in kinds else kinds[0]


def _listed_parameters(state: FitState) -> tuple[list[Parameter], list[dict[str, Any]]]:
    """Those of the kind shown, and their rows."""
    outcome = study(state).compared
    parameters = ruled(outcome.comparison.space.parameters, state.all_rules)
    kind = shown_kind(state)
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


def parameter_editor(state: FitState) -> list[Control]:
    outcome = study(state).outcome
    if outcome is None:
        return []
    parameters, rows = _listed_parameters(state)
    kind, kinds = parameters[0].kind.value, kind_options(outcome.comparison.space.parameters)
    start, *settings = (
        Column(key, tr(label), "tick" if key == "fixed" else "number") for key, label in _SETTINGS.items()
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
                Button(tr("Clear all rules"), "clear_rules", look="quiet", disabled=not state.rules),
            ]
        ),
        Grid("parameter_rows", kinds[kind], columns, action="edit_parameters", fallback=rows),
    ]


def edit_parameters(state: FitState, sent: Any) -> FitState:
    """A blank setting goes back to its default. A new start edits the starting model."""
    parameters, before = _listed_parameters(state)
    rules, starts = {rule.parameters: rule for rule in state.rules}, {}
    for number, (parameter, old, new) in enumerate(
        zip(parameters, before, _rows(sent, len(before)), strict=True), 1
    ):
        for key, label in _SETTINGS.items():
            if new.get(key, old[key]) == old[key]:
                continue
            place = Message("Row {row}, column “{column}”", row=number, column=Message(label))
            if key != "start":
                earlier = dict(rules.pop(parameter.name, Rule(parameters=parameter.name)))
                rules[parameter.name] = validated(Rule, earlier | {key: new[key]}, place)
            elif isinstance(new[key], int | float):
                starts[parameter.name] = new[key]
            else:
                raise InputError("{what}: {problem}.", what=place, problem=Message("must be a finite number"))
    state = state.but(rules=tuple(rule for name, rule in rules.items() if rule != Rule(parameters=name)))
    _listed_parameters(state)  # refuses bounds that leave no value
    if not starts:
        return state
    model = study(state).fit.model
    own = parameters_in(model)
    values = values_by_name(own, list(starts), list(starts.values()))
    return _starting_from(state, with_values(model, own, values, model_tables.TYPED))


def fix_kind(state: FitState, fixed: Any) -> FitState:
    kind = shown_kind(state).value
    own = [rule for rule in state.rules if rule.parameters.split("/")[0] == kind]
    unticked = [rule.model_copy(update={"fixed": None}) for rule in own]
    whole = next((rule for rule in own if rule.parameters == kind), Rule(parameters=kind))
    singles = [
        rule for rule in unticked if rule.parameters != kind and rule != Rule(parameters=rule.parameters)
    ]
    others = [rule for rule in state.rules if rule not in own]
    return state.but(rules=(*others, whole.model_copy(update={"fixed": bool(fixed)}), *singles))


def weight_editor(state: FitState) -> list[Control]:
    seen = study(state).compared.comparison.observations
    weights = {weight.series: weight.weight for weight in state.weights}
    rows = [{"series": series_name(one), "weight": weights.get(one.name, 1.0)} for one in seen.series]
    columns = [Column("series", tr("Series"), "text", editable=False), Column("weight", tr("Weight"))]
    return [
        Row([Button(tr("All at 1"), "weigh_all", 1), Button(tr("All at 0"), "weigh_all", 0)]),
        Grid("weight_rows", tr("Weights in the next stage"), columns, action="edit_weights", fallback=rows),
    ]


def edit_weights(state: FitState, sent: Any) -> FitState:
    series = study(state).compared.comparison.observations.series
    weights = [
        validated(
            Weight,
            {"series": one.name, "weight": row.get("weight")},
            Message("Row {row}, column “{column}”", row=number, column=Message("Weight")),
        )
        for number, (one, row) in enumerate(zip(series, _rows(sent, len(series)), strict=True), 1)
    ]
    return state.but(weights=tuple(weight for weight in weights if weight.weight != 1))


def weigh_all(state: FitState, weight: Any) -> FitState:
    return edit_weights(
        state, [{"weight": weight}] * len(study(state).compared.comparison.observations.series)
    )


def _rows(sent: Any, count: int | None = None) -> list[dict[str, Any]]:
    if not (
        isinstance(sent, list) and all(isinstance(row, dict) for row in sent) and count in (None, len(sent))
    ):
        raise damaged_request()
    return sent

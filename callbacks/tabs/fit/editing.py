"""Edits of the tables: the model, the parameters' rules and the series' weights."""

from typing import Any

from callbacks.tabs.fit.state import FitState, afresh, applicable, study
from callbacks.uploads import Stored
from data.fleet import model_tables
from data.fleet.files import dump_model
from data.fleet.model_tables import changes_money_alone
from data.validation import damaged_request, validated
from engine.fleet.fitting.money import money_in
from engine.fleet.fitting.parameters import Kind, Parameter, parameters_in, with_values
from engine.fleet.fitting.plan import Rule, Weight
from engine.fleet.fitting.results import values_by_name
from engine.fleet.model.fields import Label
from engine.fleet.model.fishery import Model
from engine.messages import InputError, Message
from layouts.fit.editors import SETTINGS, listed_parameters
from layouts.language import language


def edit_model(state: FitState, rows: Any) -> FitState:
    model = study(state).model
    changed = model_tables.edited(model, state.table, _rows(rows), language())
    return state if changed == model else _edited(state, model, changed)


def add_row(state: FitState, _: Any) -> FitState:
    if state.table == "general":
        return state
    return _starting_from(state, model_tables.with_new_row(study(state).model, state.table))


def _edited(state: FitState, model: Model, changed: Model) -> FitState:
    """An edit of a starter model's money goes into the form, which keeps the fit."""
    if not (study(state).takes_money and changes_money_alone(model, changed)):
        return _starting_from(state, changed)
    money = money_in(changed)
    prices, costs = dict(money.prices), dict(money.costs)
    return state.but(
        currency=money.currency,
        effort_unit=money.effort_unit,
        prices=[prices.get(stock.id) for stock in model.stocks],
        costs=[costs.get(stratum.id) for stratum in model.strata],
    )


def _starting_from(state: FitState, model: Model) -> FitState:
    """An edited model is no longer the one that its name stood for."""
    english, french = model.label.en, model.label.text("fr")
    if model.label == study(state).model.label or model.label == study(state).fit.model.label:
        english = f"{english.removesuffix(', edited')[:190]}, edited"
        french = f"{french.removesuffix(', modifié')[:190]}, modifié"
    identifier = f"{model.id.removesuffix('-edited')[:110]}-edited"
    model = model.model_copy(
        update={"id": identifier, "label": Label(en=english, fr=french), "quality": None}
    )
    return afresh(state, model=Stored.keep(dump_model(model), "edited-model.json"))


def shown_kind(state: FitState) -> Kind:
    """The chosen kind of parameter, or the first if the model has none of it."""
    kinds = [parameter.kind for parameter in study(state).compared.comparison.space.parameters]
    return state.kind if state.kind in kinds else kinds[0]


def _listed_parameters(state: FitState) -> tuple[list[Parameter], list[dict[str, Any]]]:
    return listed_parameters(study(state).compared, applicable(state).all_rules, shown_kind(state))


def edit_parameters(state: FitState, sent: Any) -> FitState:
    """A blank setting goes back to its default. A new start edits the starting model."""
    parameters, before = _listed_parameters(state)
    rules, starts = {rule.parameters: rule for rule in state.rules}, {}
    for number, (parameter, old, new) in enumerate(
        zip(parameters, before, _rows(sent, len(before)), strict=True), 1
    ):
        for key, label in SETTINGS.items():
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
    return _edited(state, model, with_values(model, own, values, model_tables.TYPED))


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

"""The Scenarios tab's side pane, and the choices above each view."""

from collections.abc import Mapping, Sequence

from engine.fleet.model.fishery import Model
from engine.fleet.model.presets import artisanal_closure, seasonal_closure
from engine.fleet.results.run import Quantity
from layouts.controls import Button, Choice, Control, Group, Note, Row, Slider, Switch
from layouts.fleet_responses import response_group
from layouts.fleet_words import is_senegal, options, quantity_name, step_name
from layouts.language import tr
from layouts.scenarios.events import headline_sliders, headline_targets, other_events
from layouts.scenarios.study import ALL, ScenariosStudy

_MEASURES = (Quantity.INCOME, Quantity.TRIPS, Quantity.CATCH, Quantity.CPUE, Quantity.BIOMASS)
_UNUSED = {Quantity.CPUE: "", Quantity.BIOMASS: "stratum"}  # the other results have no use for the stock


def controls(
    chosen: ScenariosStudy, usual_horizon: int | None, models: Mapping[str, str], current: str
) -> list[Control]:
    model = chosen.model
    has_figures = current.startswith("senegal-2001")
    mark = usual_horizon if is_senegal(model) else None
    horizon = Slider(
        "until", tr("Horizon"), model.last_year, model.horizon_limit, 1, "", mark, fallback=chosen.until
    )
    presets = [Button(label, "preset", name) for name, label in _presets(model).items()]
    dates = [
        *headline_targets(chosen.headlines, model),
        *([horizon] if model.horizon_limit > model.last_year else []),
        *toolbar(chosen, ("yearly", "all_years")),
    ]
    steps = [Button(tr("The paper's figures"), "paper_figures")] if has_figures else []
    return [
        *headline_sliders(chosen.headlines, model),
        *other_events(chosen.events, model),
        Row([*steps, Button(tr("Try policies"), "try_policies")]),
        Group(tr("Presets"), [Row(presets)], folded=is_senegal(model)),
        Group(tr("Dates and stocks"), dates, folded=True, key="targets"),
        _responses(chosen),
        _files(models, current),
    ]


def _responses(chosen: ScenariosStudy) -> Group:
    responses = chosen.responses
    reach = [Note(tr("Rules may reach only a share of the industrial catch of each stock."))] * bool(
        responses.reach
    )
    return response_group(chosen.model, responses, responses.changes_runs, "responses.", reach)


def _presets(model: Model) -> dict[str, str]:
    presets = {"paper": tr("The paper")} if is_senegal(model) else {}
    presets |= {"fuel-shock": tr("Fuel price"), "baseline": tr("No event")}
    if model.steps_per_year == 1:  # it has no season to close
        return presets
    if artisanal_closure(model) == seasonal_closure(model):  # no industrial fleet catches the stock
        return presets | {"seasonal-closure": tr("Closed season")}
    alone = tr("Closed season: canoes alone") if is_senegal(model) else tr("Closed season: all but industry")
    return presets | {"artisanal-closure": alone, "seasonal-closure": tr("Closed season: industry too")}


def model_controls(models: Mapping[str, str], current: str) -> list[Control]:
    """`current` is a key of `models`. The tab needs the actions use_model, save_model and open_members."""
    return [
        Choice("model_name", tr("Model"), models, action="use_model", fallback=current),
        Row(
            [
                Button(tr("Open a model"), "use_model", file=True),
                Button(tr("Save the model"), "save_model"),
            ]
        ),
        *([Button(tr("Open its plausible models"), "open_members", file=True)] if not current else []),
    ]


def _files(models: Mapping[str, str], current: str) -> Group:
    return Group(
        tr("Model and files"),
        [
            *model_controls(models, current),
            Row(
                [
                    Button(tr("Open a scenario"), "open_scenario", file=True),
                    Button(tr("Save the scenario"), "save_scenario"),
                ]
            ),
        ],
        folded=True,
        key="files",
    )


def toolbar(chosen: ScenariosStudy, fields: Sequence[str]) -> list[Control]:
    model = chosen.model
    part = tr("Gear and port") if is_senegal(model) else tr("Part of the fishery")
    offered = {
        "quantity": Choice("quantity", tr("Result"), _measures(chosen)),
        "stratum": Choice("stratum", part, chosen.stratum_names, fallback=chosen.stratum),
        "stock": Choice("stock", tr("Stock"), options(model.stocks), fallback=chosen.stock),
        "strategy": Choice("strategy", tr("Fleet"), options(model.strategies), fallback=chosen.strategy),
        "yearly": Choice(
            "yearly", tr("Time step"), {True: tr("Year"), False: step_name(model)}, buttons=True
        ),
        "all_years": Switch("all_years", tr("All the years")),
    }
    unused = [_UNUSED.get(chosen.quantity, "stock")] if "quantity" in fields else []
    unused += ["yearly"] if model.steps_per_year == 1 else []
    return [offered[field] for field in fields if field not in unused]


def _measures(chosen: ScenariosStudy) -> dict[str, str]:
    """Links call income and other work together "revenue". A gear has no other work, so one entry does."""
    names = {quantity.value: quantity_name(chosen.model, quantity) for quantity in _MEASURES}
    if chosen.stratum == ALL:
        return {"revenue": tr("Income, and other work apart"), **names}
    return {"revenue": names.pop("income"), **names} if chosen.quantity is not Quantity.INCOME else names

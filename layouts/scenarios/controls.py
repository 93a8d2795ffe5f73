"""The Scenarios tab's side pane, and the choices above each view."""

from collections.abc import Mapping, Sequence

from engine.fleet.results import Quantity
from layouts.controls import Button, Choice, Control, Group, Row, Slider, Switch
from layouts.fleet_words import options, quantity_name
from layouts.language import tr
from layouts.scenarios.answer import stratum_options
from layouts.scenarios.events import headline_sliders, headline_targets, other_events
from layouts.scenarios.study import Study

_MEASURES = (Quantity.REVENUE, Quantity.TRIPS, Quantity.CATCH, Quantity.CPUE, Quantity.BIOMASS)

_UNUSED = {"revenue": "stock", "trips": "stock", "catch": "stock", "cpue": "", "biomass": "stratum"}


def controls(chosen: Study, usual: int, models: Mapping[str, str], current: str) -> list[Control]:
    model = chosen.model
    presets = {
        "paper": tr("The paper"),
        "fuel-shock": tr("Fuel shock"),
        "seasonal-closure": tr("Seasonal closure"),
        "baseline": tr("No event"),
    }
    horizon = Slider(
        "until", tr("Horizon"), model.last_year, model.horizon_limit, 1, "", usual, fallback=chosen.until
    )
    return [
        *headline_sliders(chosen.headlines, model),
        *([horizon] if model.horizon_limit > model.last_year else []),
        Group(tr("Presets"), [Row([Button(label, "preset", name) for name, label in presets.items()])]),
        other_events(chosen.events, model),
        headline_targets(chosen.headlines, model),
        _files(models, current),
    ]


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


def toolbar(chosen: Study, fields: Sequence[str], span_choice: bool) -> list[Control]:
    model = chosen.model
    step_name = {24: tr("Fortnight"), 12: tr("Month")}.get(model.steps_per_year, tr("Period"))
    steps = {True: tr("Year"), False: step_name}
    offered = {
        "quantity": Choice("quantity", tr("Result"), {q.value: quantity_name(model, q) for q in _MEASURES}),
        "stratum": Choice("stratum", tr("Gear and port"), stratum_options(chosen), fallback=chosen.stratum),
        "stock": Choice("stock", tr("Stock"), options(model.stocks), fallback=chosen.stock),
        "strategy": Choice("strategy", tr("Fleet"), options(model.strategies), fallback=chosen.strategy),
    }
    step = [Choice("yearly", tr("Time step"), steps, buttons=True)] if model.steps_per_year > 1 else []
    span = [Switch("all_years", tr("All the years"))] if span_choice else []
    unused = _UNUSED[chosen.quantity] if "quantity" in fields else ""
    return [*(offered[field] for field in fields if field != unused), *step, *span]

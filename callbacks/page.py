"""The Dash callbacks: drawing a tab's controls, and passing their changes to the page's scripts."""

from typing import Any

from dash import ALL, Dash, Input, Output

from callbacks.reports import all_controls, controls_json
from callbacks.routes.exchange import AboutTab
from callbacks.states import values_of
from data.validation import validated
from engine.messages import InputError, Message
from layouts import components, controls
from layouts.language import say, speaking
from layouts.panels import Json


def register(app: Dash) -> None:
    app.callback(Output("drawn", "data"), Input("to-draw", "data"), prevent_initial_call=True)(_draw)
    app.clientside_callback(_forward("drawn", "data"), Input("drawn", "data"), prevent_initial_call=True)
    app.clientside_callback(
        _forward("changed", "dash_clientside.callback_context.triggered"),
        Input({"control": ALL}, "value"),
        Input({"switch": ALL}, "checked"),
        Input({"grid": ALL}, "cellValueChanged"),
        prevent_initial_call=True,
    )


def _forward(event: str, detail: str) -> str:
    return f"function (data) {{ dispatchEvent(new CustomEvent('kayar:{event}', {{detail: {detail}}})); }}"


def _draw(request: Json) -> Json:
    ticket = {"ticket": request.get("ticket")}
    with speaking("fr" if request.get("language") == "fr" else "en"):
        try:
            tab, state = validated(AboutTab, request, Message("The request")).opened()
            side, toolbar = all_controls(tab, state)
        except InputError as error:
            return ticket | {"problem": say(error.message)}
        values = values_of(state)
        return {
            **ticket,
            **controls_json(tab, state),
            "parts": [components.build(side, values), components.build(toolbar, values)],
            "bindings": {c.field: _binding(c) for _, c in controls.inputs([*side, *toolbar])},
        }


def _binding(control: controls.Input) -> dict[str, Any]:
    """What the page needs to turn a widget's value into the state's, and back."""
    binding: Json = {
        "kind": type(control).__name__.lower(),
        "label": control.full_label,
        "action": control.action,
    }
    if isinstance(control, controls.Choice | controls.Several):
        binding["options"] = list(control.options)
    elif isinstance(control, controls.Slider):
        binding |= {"range": [control.low, control.high], "step": control.step}
    elif isinstance(control, controls.Grid):
        binding["columns"] = {column.key: column.label for column in control.columns}
    elif isinstance(control, controls.Number):
        binding["optional"] = bool(control.empty)
    return binding

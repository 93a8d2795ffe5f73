"""Controls as Mantine components. `assets/js/controls.js` carries their changes to the state."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import html

from layouts import controls as c
from layouts.language import language, number, tr, whole

_GRID_ROW_PX = 32
_GRID_ROWS_IN_VIEW = 12


def build(controls: Sequence[c.Control], values: Mapping[str, Any]) -> list[Any]:
    return [_component(control, values) for control in controls]


def _component(control: c.Control, values: Mapping[str, Any]) -> Any:
    if isinstance(control, c.Input):
        parts = [
            _input(control, c.value_of(control, values)),
            *([_note(control.help)] if control.help else []),
        ]
        kind = type(control).__name__.lower()
        return html.Div(parts, className=f"control {kind}", **_data(field=control.field))
    if isinstance(control, c.Button):
        return html.Button(
            control.label,
            className=f"button {control.look}",
            disabled=control.disabled,
            **_data(
                action=control.action,
                argument=json.dumps(control.argument),
                file=control.file,
                source=control.source or False,
            ),
        )
    if isinstance(control, c.Note):
        return _note(control.text)
    children = build(control.controls, values)
    if isinstance(control, c.Row):
        return html.Div(children, className="row")
    if control.folded is None:
        return html.Section([html.H2(control.title), *children], className="group")
    return html.Details(
        [html.Summary(control.title), html.Div(children, className="folded")],
        className="group",
        **_data(fold=control.key or control.title, open=not control.folded),
    )


def _data(**attributes: object) -> dict[str, Any]:
    return {f"data-{name}": str(value) for name, value in attributes.items() if value is not False}


def _note(text: str) -> Any:
    return html.P(text, className="note")


def _input(control: c.Input, value: Any) -> Any:
    named = {"id": {"control": control.field}, "label": control.label}
    match control:
        case c.Slider():
            return _slider(control, value)
        case c.Number():
            label = f"{control.label} ({control.unit})" if control.unit else control.label
            named |= {"label": label, "placeholder": control.empty}
            if control.part_of:
                named |= {"className": "detail", "aria-label": control.full_label}
            return _number_box(value, allowDecimal=not control.whole, **named)
        case c.Choice():
            return _choice(control, value)
        case c.Several():
            return _several(control, value)
        case c.Switch():
            return dmc.Switch(id={"switch": control.field}, label=control.label, checked=bool(value))
        case c.Grid():
            return _grid(control, value)
        case c.Upload():
            return _upload(control, value)
    return dmc.TextInput(value=value or "", **named)


def _number_box(value: Any, **props: Any) -> Any:
    return dmc.NumberInput(
        value="" if value is None else value,
        hideControls=True,
        decimalSeparator="," if language() == "fr" else ".",
        allowedDecimalSeparators=[",", "."],
        **props,
    )


def _slider(control: c.Slider, value: float) -> Any:
    marks = {control.low: number(control.low, 4), control.high: number(control.high, 4)}
    if control.step == 1 and not control.unit:  # years, whose digits are not grouped
        marks = {end: whole(round(end)) for end in marks}
    if control.paper is not None and control.low <= control.paper <= control.high:
        span = control.high - control.low
        marks = {end: text for end, text in marks.items() if abs(end - control.paper) > 0.22 * span}
        marks[control.paper] = control.paper_label or tr("as published")
    decimals = max(0, 1 - math.floor(math.log10(control.step)))
    name = f"{control.label} ({control.unit})" if control.unit else control.label
    box = _number_box(value, id={"control": f"{control.field}:box"}, size="xs", **{"aria-label": name})
    track = dmc.Slider(
        id={"control": control.field},
        value=min(max(value, control.low), control.high),
        min=control.low,
        max=control.high,
        step=control.step,
        precision=decimals,
        marks=[{"value": place, "label": text} for place, text in sorted(marks.items())],
        updatemode="drag",
        showLabelOnHover=False,
        thumbLabel=name,
        thumbSize=20,
    )
    head = [html.Span(control.label, className="label"), box, html.Span(control.unit, className="unit")]
    return html.Div([html.Div(head, className="slider-head"), track])


def _indexed(options: c.Options) -> list[dict[str, str]]:
    """Widgets take text values alone, so they hold an option's position."""
    return [{"value": str(index), "label": label} for index, label in enumerate(options.values())]


def _choice(control: c.Choice, value: Any) -> Any:
    keys = list(control.options)
    props = {
        "id": {"control": control.field},
        "data": _indexed(control.options),
        "value": str(keys.index(value)) if value in keys else None,
    }
    if control.buttons:
        buttons = dmc.SegmentedControl(fullWidth=True, size="xs", **props, **{"aria-label": control.label})
        return html.Div([html.Span(control.label, className="label"), buttons])
    return dmc.Select(label=control.label, allowDeselect=False, **props)


def _several(control: c.Several, value: Any) -> Any:
    chosen = [str(index) for index, key in enumerate(control.options) if key in (value or ())]
    props = {"id": {"control": control.field}, "label": control.label, "value": chosen}
    if control.ticks:
        ticks = [dmc.Checkbox(size="xs", mt=6, **option) for option in _indexed(control.options)]
        return dmc.CheckboxGroup(ticks, **props)
    return dmc.MultiSelect(data=_indexed(control.options), placeholder=control.empty, **props)


def _grid(control: c.Grid, rows: Any) -> Any:
    scrolls = len(rows or ()) > _GRID_ROWS_IN_VIEW
    grid = dag.AgGrid(
        id={"grid": control.field},
        rowData=rows or [],
        columnDefs=[_column(column) for column in control.columns],
        defaultColDef={"sortable": False, "flex": 1, "wrapHeaderText": True, "autoHeaderHeight": True},
        dashGridOptions={
            "domLayout": "normal" if scrolls else "autoHeight",
            "rowHeight": _GRID_ROW_PX,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "suppressFieldDotNotation": True,
            "suppressMovableColumns": True,
            "suppressScrollOnNewData": True,
            "localeText": {"noRowsToShow": tr("No rows")},
        },
        style={"height": _GRID_ROW_PX * (_GRID_ROWS_IN_VIEW + 2) if scrolls else None},
    )
    return html.Div([html.Span(control.label, className="label"), grid])


def _column(column: c.Column) -> dict[str, Any]:
    definition: dict[str, Any] = {
        "field": column.key,
        "headerName": column.label,
        "editable": column.editable,
        "cellClass": "editable" if column.editable else "",
        "cellDataType": "boolean" if column.kind == "tick" else False,
        "minWidth": 76,
    }
    if column.kind == "number":
        definition["minWidth"] = 100  # a cut number would lose its exponent
        definition["valueParser"] = {"function": "readNumber(params.newValue)"}
        definition["valueFormatter"] = {"function": "writeNumber(params.value)"}
    elif column.kind == "text":
        definition |= {"flex": 2, "minWidth": 100, "tooltipField": column.key}
    if column.options:
        definition |= {
            "cellEditor": "agSelectCellEditor",
            "cellEditorParams": {"values": list(column.options)},
        }
    return definition


def _upload(control: c.Upload, value: Any) -> Any:
    def button(label: str, step: str, look: str) -> Any:
        return html.Button(label, className=f"button {look}", **_data(upload=control.field, step=step))

    parts = [button(control.label, "choose", "plain")]
    if value is not None or control.empty:
        parts.append(html.P(tr("In use: {file}", file=control.in_words(value)), className="note"))
    if value is not None:
        changes = [
            button(tr("What was read"), "review", "quiet"),
            button(tr("Remove"), "remove", "quiet"),
        ]
        parts.append(html.Div(changes, className="row"))
    return html.Div(parts)

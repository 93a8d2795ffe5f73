"""What the browser draws for a state, as JSON."""

import hashlib
from collections.abc import Sequence
from dataclasses import fields, is_dataclass
from typing import Any, Literal

import numpy as np
import orjson

from callbacks.jobs import heavy_slot
from callbacks.states import query_of, values_of
from callbacks.storage import cached
from callbacks.tab import Download, Tab, TabState, View
from data.spreadsheets import write_csv, write_xlsx
from engine.messages import InputError
from layouts import controls
from layouts.controls import Control, Group
from layouts.language import language, number, say, tr, whole
from layouts.panels import ORIGIN_NAMES, Answer, Cell, Chart, Json, Panel, Table, badge_of
from layouts.sheets import sheet_of

# "drag" follows a slider, and "scrolled" does so with more than the first row of charts in view. "rest"
# checks the controls too, and "later" brings what is too heavy to follow.
Stage = Literal["drag", "scrolled", "rest", "later"]


class BusyError(Exception):
    """Heavy panels wait while the server has no room for them."""


def report(tab: Tab[Any], state: TabState, stage: Stage) -> bytes:
    def compute() -> bytes:
        return to_json(_later(tab, state) if stage == "later" else _now(tab, state, stage))

    is_glance = stage == "drag" and tab.view(state).glance  # seldom asked twice, and quick
    if is_glance or tab.pending(state):
        return compute()
    return cached(f"{tab.name} {language()} {stage} {state.model_dump_json()}".encode(), compute)


def _now(tab: Tab[Any], state: TabState, stage: Stage) -> Json:
    view = tab.view(state)
    draft: Answer | None
    panels: Sequence[Panel] | None
    if glance := view.glance if stage == "drag" else None:
        draft, panels = glance(state)
    else:
        draft = None if stage == "rest" else tab.draft(state)
        panels = view.panels(state) if view.panels else None
    job = job_news(tab, state)
    return {
        "answer": answer_json(draft or tab.answer(state)) | {"progress": job and job["share"]},
        "draft": draft is not None,
        "view": view.name,
        "views": [other.name for other in tab.views if other.suits(state)],
        "panels": None if panels is None else panels_json(panels),
        "toolbar": view.controls is not None,
        "partial": glance is not None,
        "later": view.later is not None,
        "pending": job is not None,
        "job": job,
        "query": query_of(state),
        "controls": controls_json(tab, state) if stage == "rest" else None,
    }


def job_news(tab: Tab[Any], state: TabState) -> Json | None:
    return tab.job.news(state) if tab.job and tab.pending(state) else None


def _later(tab: Tab[Any], state: TabState) -> Json:
    with heavy_slot() as free:
        if not free:
            raise BusyError
        return {"panels": panels_json(whole_view(tab.view(state), state))}


def whole_view(view: View[Any], state: TabState) -> Sequence[Panel]:
    draw = view.later or view.panels
    return draw(state) if draw else ()


def all_controls(tab: Tab[Any], state: TabState) -> tuple[Sequence[Control], Sequence[Control]]:
    """Those of the side pane, and those of the open view."""
    view = tab.view(state)
    return tab.controls(state), view.controls(state) if view.controls else ()


def controls_json(tab: Tab[Any], state: TabState) -> Json:
    """A signature of each set of controls, to tell when to redraw it; what each input should show; and the
    view's choices in words, for a downloaded image."""
    side, toolbar = all_controls(tab, state)
    values = values_of(state)
    shown = {c.field: (c, controls.value_of(c, values)) for _, c in controls.inputs([*side, *toolbar])}
    files = [value for control, value in shown.values() if isinstance(control, controls.Upload)]
    return {
        "signatures": [_signature(tab.name, language(), part, files) for part in (side, toolbar)],
        "shown": {field: value for field, (_, value) in shown.items()},
        "chosen": [
            tr("{label}: {text}", label=c.full_label, text=c.in_words(shown[c.field][1]))
            for _, c in controls.inputs(toolbar)
            if isinstance(c, controls.Choice | controls.Several) and not c.action
        ],
    }


def _signature(*parts: object) -> str:
    return hashlib.blake2s(repr(parts).encode(), digest_size=8).hexdigest()


def refusal(tab: Tab[Any], state: TabState, error: InputError) -> Json:
    """The message, and the controls if they can be had: the way out may be among them."""
    try:
        return {"problem": say(error.message), "controls": controls_json(tab, state)}
    except InputError:
        return {"problem": say(error.message)}


def settings(
    tab: Tab[Any], state: TabState, *, with_view: bool, without: Sequence[str] = ()
) -> list[tuple[str, str, str]]:
    """The group, label and value of each input, in words, less those of the fields in `without`."""
    side, toolbar = all_controls(tab, state)
    rows, values = [], values_of(state)
    for group, control in controls.inputs([*side, *([Group(tr("View"), toolbar)] if with_view else ())]):
        value = controls.value_of(control, values)
        if _is_setting(control, value) and control.field.partition(".")[0] not in without:
            rows.append((group, control.full_label, control.in_words(value)))
    return rows


def _is_setting(control: controls.Input, value: Any) -> bool:
    """A menu of actions or an unused upload sets nothing, and a whole model's table is too long to list."""
    if isinstance(control, controls.Upload):
        return bool(value or control.empty)
    return not (control.action and (value is None or isinstance(control, controls.Grid)))


def origin_notes(answer: Answer) -> list[str]:
    notes = [tr("{label}: {text}", label=tr(ORIGIN_NAMES[kind]), text=text) for kind, text in answer.origins]
    return [*notes, answer.caveat] if answer.caveat else notes


def numbers_file(
    name: str, panels: Sequence[Panel], notes: Sequence[str], kind: Literal["csv", "xlsx"]
) -> Download:
    """A sheet for each chart and table; a CSV holds the first."""
    sheets = [sheet_of(panel, notes) for panel in panels if isinstance(panel, Chart | Table)]
    if not sheets:
        raise InputError("This view has no numbers to download.")
    file = write_csv(sheets[0], french=language() == "fr") if kind == "csv" else write_xlsx(sheets)
    return Download(f"{name}.{kind}", file)


def answer_json(answer: Answer) -> Json:
    origins = [{"kind": kind, "label": tr(ORIGIN_NAMES[kind]), "text": text} for kind, text in answer.origins]
    return _as_dict(answer) | {
        "sentence": answer.in_full,
        "headline": answer.sentence,
        "origins": origins,
        "badge": badge_of(answer),
        "notes": origin_notes(answer),
    }


def panels_json(panels: Sequence[Panel]) -> list[Json]:
    described = []
    for panel in panels:
        parts = _as_dict(panel) | {"kind": type(panel).__name__.lower(), "sheet": None}
        if isinstance(panel, Table):
            parts["rows"] = [[_cell(value) for value in row] for row in panel.rows]
        described.append(parts)
    return described


def _cell(value: Any) -> Json:
    if isinstance(value, Cell):
        return {"text": value.text, "tone": value.tone, "number": value.value is not None}
    if isinstance(value, str):
        return {"text": value, "number": False}
    return {"text": whole(value) if isinstance(value, int) else number(value, 4), "number": True}


def _as_dict(item: Any) -> Json:
    return {field.name: getattr(item, field.name) for field in fields(item)}


def to_json(value: object) -> bytes:
    return orjson.dumps(value, default=_encode, option=orjson.OPT_PASSTHROUGH_DATACLASS)


def _encode(value: Any) -> object:
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.ndim:
        # Seven digits are more than a chart shows, and half the bytes.
        with np.errstate(over="ignore"):
            short = np.ascontiguousarray(value, dtype=np.float32)
        return orjson.Fragment(orjson.dumps(short, option=orjson.OPT_SERIALIZE_NUMPY))
    if is_dataclass(value):
        return _as_dict(value)
    return list(value) if isinstance(value, range) else value.tolist()

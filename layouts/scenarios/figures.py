"""Charts that set a scenario against its baseline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.compiled import Floats
from engine.fleet.results.run import Output, Quantity, Run
from layouts import charts, theme
from layouts.fleet_words import quantity_name, unit_of
from layouts.language import number, percent, tr
from layouts.panels import Cell, Chart, Json, KeyFigure, tone_of
from layouts.scenarios.changes import Change


def change(before: float, after: float) -> float | None:
    """As a share of the baseline; None where that is nil, next to nil or a loss."""
    return Change(before, after).share


def change_cell(share: float | None) -> Cell:
    value = None if share is None else 100 * share
    return Cell(percent(share, 1, signed=True), value, tone_of(share, 0.0005))


def key_figure(label: str, run: Run, output: Output, before: float, after: float) -> KeyFigure:
    unit, scale = unit_of(run.model, Quantity(output.quantity), yearly=True)
    share = change(before, after)
    note = tr(
        "{before} → {after} {unit}", before=number(before / scale), after=number(after / scale), unit=unit
    )
    return KeyFigure(label, percent(share, 1, signed=True), note, tone_of(share, 0.0005))


@dataclass(frozen=True)
class Frame:
    """Two runs, and the times at which they are drawn."""

    baseline: Run
    run: Run
    events: Sequence[tuple[float, str]]  # the date and a short name of each
    yearly: bool
    since: int

    @cached_property
    def times(self) -> Floats:
        return self.cut(self.run.times(self.yearly))

    def cut(self, values: Floats) -> Floats:
        """[…, time] from the first year shown."""
        model = self.run.model
        return values[..., (self.since - model.first_year) * (1 if self.yearly else model.steps_per_year) :]

    def unit(self, output: Output) -> tuple[str, float]:
        return unit_of(self.run.model, Quantity(output.quantity), self.yearly)

    def values(self, run: Run, output: Output) -> Floats:
        """In the unit on screen. With no trips there is no catch a trip: a gap, not a zero."""
        values = run.series(output, self.yearly) / self.unit(output)[1]
        if output.quantity == Quantity.CPUE and not values.all():
            values[run.series(replace(output, quantity=Quantity.TRIPS), self.yearly) == 0] = np.nan
        return self.cut(values)

    def line(self, name: str, values: Floats, colour: str) -> Json:
        return charts.line(name, self.times, values, colour, width=2.3 if self.yearly else 1.2)

    def baseline_line(self, values: Floats) -> Json:
        dash, width = ("dash", 1.6) if self.yearly else ("solid", 1)
        return charts.line(tr("Baseline"), self.times, values, theme.BASELINE, dash=dash, width=width)

    def axes(self, y_title: str, shapes: Sequence[Json] = (), **layout: Any) -> Json:
        """With each event marked."""
        shown = [(date, name) for date, name in self.events if self.since <= date <= self.times[-1]]
        return charts.by_year(y_title, shapes=[*charts.event_lines(shown), *shapes], **layout)

    def chart(
        self,
        key: str,
        output: Output,
        *,
        of: str = "",
        colour: str = theme.MAIN,
        under: Sequence[Json] = (),
        over: Sequence[Json] = (),
        layout: Json | None = None,
        **panel: Any,
    ) -> Chart:
        """The scenario against the baseline. `of` goes in the title; `under` and `over` are more traces."""
        name = quantity_name(self.run.model, Quantity(output.quantity))
        before = self.baseline_line(self.values(self.baseline, output))
        after = self.line(tr("Scenario"), self.values(self.run, output), colour)
        title = tr("{label}: {text}", label=name, text=of) if of else name
        axes = self.axes(self.unit(output)[0], **(layout or {}))
        subject = f"{self.run.model.id} {self.since} {output}"
        return Chart(key, title, [*under, before, after, *over], axes, subject=subject, **panel)


def change_bars(
    key: str,
    title: str,
    changes: Sequence[tuple[str, float | None]],
    caption: str = "",
    ranges: Sequence[tuple[float, float] | None] = (),
) -> Chart:
    """A bar a fleet, gains to the right and losses to the left, on a scale that moves only by doubling."""
    names, shares = zip(*changes, strict=True)
    values = 100 * np.array(shares, dtype=float)
    spans = 100 * np.array([span or (np.nan, np.nan) for span in ranges]).reshape(-1, 2).T
    ends = np.nan_to_num([*values, *spans.flat])
    sides = np.array([-ends.min(), ends.max()]).clip(0)
    left, right = 5 * 2 ** np.ceil(np.log2(np.maximum((sides + 0.3 * sides.sum()) / 5, 1)))  # room for labels
    bars = charts.bars("", values, names, charts.signed_colours(values), orientation="h")
    texts = [percent(share, 1, signed=True) for share in shares]
    notes = []
    if ranges:  # a label at the end of its bar would be struck through
        whiskers = {"array": spans[1] - values, "arrayminus": values - spans[0], "color": theme.INK}
        bars["error_x"] = {"type": "data", "symmetric": False, "thickness": 1.2, "width": 3, **whiskers}
        notes = [_beyond(*parts) for parts in zip(texts, names, values, *spans, strict=True)]
    else:
        bars |= {"text": texts, "textposition": "outside", "cliponaxis": False, "constraintext": "none"}
    layout = charts.axes(
        tr("Change (%)"),
        tr("Fleet"),
        x={"range": [-left, right]},
        y={"autorange": "reversed"},
        hovermode=False,
        annotations=notes,
    )
    return Chart(
        key, title, [bars], layout, caption=caption, width="half", height=max(270, 90 + 30 * len(names))
    )


def _beyond(text: str, name: str, value: float, low: float, high: float) -> Json:
    """A bar's label, past the end of its range."""
    end = np.nan_to_num(np.fmin(low, value) if value < 0 else np.fmax(high, value))
    anchor = "right" if value < 0 else "left"
    return {"text": text, "x": float(end), "y": name, "xanchor": anchor, "showarrow": False}
